import { toOutcome } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { changesetOf } from '../../kernel/changesets';
import { beginEdit } from '../../kernel/edit';
import { selectConversations } from '../../model/conversation/read';
import { findKey, hiddenKeysOf, keyOf } from '../../model/memory/names';
import { eraseRecordsOf } from '../../model/memory/write';
import { checkpoint, inBatches, NOTHING_CHANGED } from '../../platform/batches';
import { oneOf } from '../../platform/db/sql';
import { removeQuietly } from '../../platform/remove-quietly';
import { tryScrub } from '../storage/scrub';
import { hasChangesToSend } from '../sync/outbox';
import { remotesOf } from '../sync/remotes';
import { runSync } from '../sync/run-sync';
import { scheduleOf } from '../sync/settings';
import { spoolFolder } from '../transfer/spool';
import { copiesHolding } from './copies';
import { conversationsQuoting } from './quoting';
import { previewErasure, unchangedOf } from './shown';

const KEPT = 'Those deleted until then are gone permanently, and the rest are as they were.';

/** A remote that cannot be reached holds up no erasure: what it has of others' words stays with them. */
export async function trySync(call: Call, label: string, pullOnly: boolean): Promise<void> {
  const { store, signal } = call;
  const remotes = remotesOf(store).filter(({ state }) => scheduleOf(store, state).autoSync);
  if (remotes.length === 0) return;
  call.emit({ type: 'progress', label, done: 0, total: null });
  await Promise.all(remotes.map((remote) => toOutcome(() => runSync(call, remote, { signal, pullOnly }))));
}

export async function eraseMemories(
  call: Call,
  input: ParsedInput<'erase_memories'>,
): Promise<Output<'erase_memories'>> {
  const { store } = call;
  const { db } = store;
  const { change, memories } = input.shown ?? previewErasure(db, { ...input, only_trashed: false });
  if (memories.length) await trySync(call, 'Looking for changes on the remote', true);
  await checkpoint(call, NOTHING_CHANGED);

  const erased = new Set<string>();
  const keys: string[] = [];
  const quoting = new Set<string>();
  let wiped: boolean;
  try {
    await inBatches(call, { label: 'Deleting', items: memories, kept: KEPT }, (page) => {
      const ids = unchangedOf(db, { change, memories: page });
      for (const id of ids) {
        erased.add(id);
        for (const conversation of conversationsQuoting(db, id)) quoting.add(conversation);
        keys.push(keyOf(db, id), ...hiddenKeysOf(db, id));
      }
      if (ids.length === 0) return;
      const edit = beginEdit(call);
      eraseRecordsOf(store, ids, edit.by);
      changesetOf(db, edit);
    });
  } finally {
    // An upload or a download that was abandoned may hold the text.
    if (erased.size) removeQuietly(spoolFolder(call));
    wiped = tryScrub(db);
  }
  if (erased.size) await trySync(call, 'Deleting from the remote', false);
  return {
    erased_ids: [...erased],
    kept_ids: memories.flatMap(([id]) => (!erased.has(id) && findKey(db, id) ? id : [])),
    wiped,
    awaits_sync: erased.size > 0 && remotesOf(store).some(({ state }) => hasChangesToSend(store, state)),
    backups: erased.size ? copiesHolding(db.path, 'memory', keys) : [],
    conversations: selectConversations(db, oneOf('id', [...quoting])),
  };
}

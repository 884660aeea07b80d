import { sep } from 'node:path';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { nextStamp } from '../../kernel/clock';
import { erasureMarker } from '../../kernel/erasure';
import { putRecords } from '../../kernel/put';
import type { Store } from '../../kernel/store';
import { heldIn, LAST_SAID_AT, noSuchConversation } from '../../model/conversation/read';
import { inBatches } from '../../platform/batches';
import type { Database } from '../../platform/db/database';
import { clause, oneOf, type Clause } from '../../platform/db/sql';
import { removeQuietly } from '../../platform/remove-quietly';
import { daysAgo } from '../../platform/runtime';
import { captureSettings } from '../../model/conversation/capture-settings';
import { findProject } from '../conversations/settings';
import { tryScrub } from '../storage/scrub';
import { Outbox } from '../sync/outbox';
import { remotesOf } from '../sync/remotes';
import { spoolFolder } from '../transfer/spool';
import { copiesHolding } from './copies';
import { trySync } from './erase';

/** Those of an import that was undone wait this long, in case it is redone. */
const TRASH_DAYS = 30;
const KEPT = 'Those deleted until then are gone, and the rest are as they were.';

const endedBefore = (store: Store, days: number): Clause =>
  clause(`${LAST_SAID_AT} < ?`, daysAgo(store, days));

function keysWhere(
  db: Database,
  conditions: readonly (Clause | false | 0 | '' | null | undefined)[],
): string[] {
  const keys = conditions.flatMap((where) =>
    where ? db.column<string>(`SELECT key FROM conversations WHERE ${where.sql}`, where.params) : [],
  );
  return [...new Set(keys)];
}

export function selectedKeys(
  { store }: Call,
  { conversation_ids, workspace, older_than_days, all }: ParsedInput<'erase_conversations'>,
): string[] {
  const { db } = store;
  const project = workspace && findProject(store, workspace);
  if (keysWhere(db, [oneOf('id', conversation_ids)]).length < new Set(conversation_ids).size)
    throw noSuchConversation();
  return keysWhere(db, [
    oneOf('id', conversation_ids),
    project && heldIn(db, project),
    project && clause('instr(folder || ?, ?) = 1', sep, project + sep),
    older_than_days && endedBefore(store, older_than_days),
    all && clause('TRUE'),
  ]);
}

async function eraseKeys(call: Call, keys: string[]): Promise<void> {
  const { store } = call;
  await inBatches(call, { label: 'Deleting', items: keys, pageSize: 1, kept: KEPT }, (page) =>
    putRecords(
      store,
      page.map((key) => erasureMarker(store, 'conversation', key, nextStamp(store))),
    ),
  );
}

export async function eraseConversations(
  call: Call,
  input: ParsedInput<'erase_conversations'>,
): Promise<Output<'erase_conversations'>> {
  const { store } = call;
  const { db } = store;
  const keys = selectedKeys(call, input);
  let wiped: boolean;
  try {
    await eraseKeys(call, keys);
  } finally {
    if (keys.length) removeQuietly(spoolFolder(call));
    wiped = tryScrub(db);
  }
  const awaitsSync = (): boolean =>
    keys.length > 0 &&
    remotesOf(store).some(({ state }) => new Outbox(store, state).count().has('conversation'));
  if (awaitsSync()) await trySync(call, 'Deleting from the remote', false);
  return {
    erased: keys.length,
    wiped,
    awaits_sync: awaitsSync(),
    backups: keys.length ? copiesHolding(db.path, 'conversation', keys) : [],
  };
}

/** The daily maintenance then wipes their traces. */
export async function eraseExpired(call: Call): Promise<void> {
  const { store } = call;
  const { keep_days } = captureSettings.read(store);
  await eraseKeys(
    call,
    keysWhere(store.db, [
      keep_days && endedBefore(store, keep_days),
      clause('trashed_at < ?', daysAgo(store, TRASH_DAYS)),
    ]),
  );
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Output, ParsedInput } from '../../shared/operations';
import type { Backup } from '../../shared/operations/backup';
import { listBackups, removeAbandonedCopies } from '../backup/folder';
import type { Call } from '../call';
import { withAttached } from '../db/attached';
import { oneOf } from '../db/sql';
import { logFailure } from '../log';
import { nextStamp } from '../records/clock';
import { putRecords } from '../records/put';
import type { Store } from '../store';
import { tryScrub } from './scrub';

const BATCH_SIZE = 200;

export function putErasureMarkers(store: Store, ids: readonly string[]): void {
  store.db.write(() => {
    const cells = { erased: [nextStamp(store), true] as const };
    putRecords(
      store,
      ids.map((id) => ({ kind: 'memory', id, cells })),
    );
  });
}

/** A file that cannot be read may still hold the text. */
function mayHold({ file, reason }: Backup, ids: readonly string[]): boolean {
  if (reason === 'damaged') return true;
  const { sql, params } = oneOf('id', ids);
  try {
    return withAttached(file, (db) => db.value(`SELECT 1 FROM memories WHERE ${sql}`, params) !== undefined);
  } catch (error) {
    logFailure('reading a backup', error);
    return true;
  }
}

export async function eraseMemories(
  { store, remark }: Call,
  { memory_ids, empty_trash }: ParsedInput<'erase_memories'>,
): Promise<Output<'erase_memories'>> {
  const { db } = store;
  const named = oneOf('id', memory_ids);
  const ids = db.column<string>(
    `SELECT id FROM memories WHERE ${named.sql} ${empty_trash ? 'OR trashed_at NOT NULL' : ''}`,
    named.params,
  );
  for (let done = 0; done < ids.length; done += BATCH_SIZE) {
    remark({ type: 'progress', label: 'Deleting', done, total: ids.length });
    putErasureMarkers(store, ids.slice(done, done + BATCH_SIZE));
    await nextTurn();
  }
  removeAbandonedCopies(db.path);
  return {
    erased_ids: ids,
    wiped: tryScrub(db),
    backups: ids.length ? listBackups(db.path).filter((backup) => mayHold(backup, ids)) : [],
  };
}

/** Brings what is derived from the texts up to date before an answer, where that is little work. */
import { LociError } from '../../../shared/errors';
import { lastChange } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { selectDocuments } from '../../model/memory/read';
import type { Database, Write } from '../../platform/db/database';
import { readLocalState } from '../../platform/db/local-state';
import { logFailure } from '../../platform/log';
import { defineService } from '../../platform/services';
import { indexPostponed } from '../../search/search-index';

export const EXAMINED_KEY = 'recall/examined';
/** A few seconds' work, once. More is left to the background and to `loci index`. */
const MAX_CHANGES = 5_000;
export const MAY_NEED_EXAMINING = "+kind NOT IN ('conversation', 'turn')";
const LOCK_WAIT_MS = 250;
const RETRY_AFTER_MS = 2_000;

const lastFailure = defineService(() => ({ atMs: -Infinity }));

export const examinedHere = defineService(() => ({ change: 0 }));

export const examinedUpTo = (store: Store): number =>
  Math.max(examinedHere(store).change, readLocalState<number>(store.db, EXAMINED_KEY) ?? 0);

export const changesToExamine = (store: Store): number => lastChange(store.db) - examinedUpTo(store);

/** Counting a backlog takes longer than a search, and it stays long until someone works on it. */
const longBacklog = defineService(() => ({ after: -1 }));

/** The turns of conversations are changes too, and cost nothing. */
function isLittleWork(store: Store, examined = examinedUpTo(store)): boolean {
  const known = longBacklog(store);
  if (known.after === examined) return false;
  const isLong =
    changesToExamine(store) > MAX_CHANGES &&
    store.db.value(
      `SELECT 1 FROM records WHERE change > ? AND ${MAY_NEED_EXAMINING} LIMIT 1 OFFSET ${MAX_CHANGES}`,
      [examined],
    );
  if (isLong) known.after = examined;
  return !isLong;
}

/** A full disk or a held lock must neither stop a search nor slow each one. */
export async function tryDeriving(store: Store, work: (write: Write) => unknown): Promise<void> {
  const { db } = store;
  if (performance.now() - lastFailure(store).atMs < RETRY_AFTER_MS) return;
  try {
    await work((writing) => db.waitingAtMost(LOCK_WAIT_MS, () => db.write(writing)));
  } catch (error) {
    if (!(error instanceof LociError)) throw error;
    lastFailure(store).atMs = performance.now();
    logFailure('bringing an index up to date', error);
  }
}

const BACKLOGS = `SELECT json_array(EXISTS (SELECT 1 FROM full_text_backlog), coalesce((SELECT max(change) FROM records), 0),
  max(?2, coalesce((SELECT value + 0 FROM local_state WHERE key = ?1), 0)))`;

export async function catchUp(store: Store): Promise<void> {
  const { db } = store;
  // One question, since it is asked before every search.
  const [postponed, last, examined] = JSON.parse(
    db.value<string>(BACKLOGS, [EXAMINED_KEY, examinedHere(store).change]) ?? '[]',
  ) as [number, number, number];
  if (!postponed && (last <= examined || !isLittleWork(store, examined))) return;
  // Words that are missing from the index are worth another try at once.
  if (postponed) lastFailure(store).atMs = -Infinity;
  await tryDeriving(store, async (write) => {
    if (postponed) write(() => indexPostponed(db, selectDocuments));
    if (changesToExamine(store) > 0 && isLittleWork(store))
      await (await import('./examine')).examineChanges(store, () => true, write);
  });
}

export function forgetExamined(db: Database, row: number): void {
  db.run('DELETE FROM lookalikes WHERE older = ?1 OR newer = ?1', [row]);
  db.run('DELETE FROM memory_dates WHERE row = ?', [row]);
  db.run('DELETE FROM examined WHERE row = ?', [row]);
}

/** A search looks up each word in every segment of the full-text index, and adding many documents leaves a dozen. */
import { LociError } from '../../shared/errors';
import { inBatches, type Task } from '../platform/batches';
import { logFailure } from '../platform/log';
import { lastDocumentRow, MEMORIES } from './document-rows';

/** Merging rewrites the whole index, so it waits for an addition that is a good part of it. */
const LEAST_ADDED = { documents: 1_000, share: 0.2 };
const PAGES_AT_ONCE = 200;

/** The index is sound after each step, so a cancelled call or a full disk only ends the merging. */
export async function mergeSegments(task: Task, added: number): Promise<void> {
  const { db } = task.store;
  if (added < Math.max(LEAST_ADDED.documents, LEAST_ADDED.share * lastDocumentRow(db, MEMORIES))) return;
  const changes = (): number => db.value<number>('SELECT total_changes()') ?? 0;
  let hasWorked = true;
  function* steps(): Generator<number> {
    // A negative count begins a merge of all, and a positive one goes on with it.
    for (let pages = -PAGES_AT_ONCE; hasWorked; pages = PAGES_AT_ONCE) yield pages;
  }
  try {
    await inBatches(task, { items: steps(), pageSize: 1 }, (pages) => {
      const before = changes();
      db.run("INSERT INTO memory_search (memory_search, rank) VALUES ('merge', ?)", pages);
      hasWorked = changes() - before > 1;
    });
  } catch (error) {
    if (!(error instanceof LociError)) throw error;
    logFailure('merging the index', error);
  }
}

/**
 * Keeps bookkeeping off the path of an answer. Such writes wait in memory, go in small batches when the
 * process is idle, skip the disk flush, and give way to any other writer. A crash loses the last moment.
 */
import type { Database } from './db/database';
import { hasCode } from './db/storage-errors';
import { logFailure } from './log';
import type { Runtime } from './runtime';
import { schedule, type ScheduledJob } from './scheduler';
import { defineService, Services } from './services';

const IDLE_MS = 200;
const BATCH_SIZE = 64;
/** A burst of calls that never pauses is written once this many wait. */
const WRITE_AT = 128;
const MAX_WAITING = 4_000;
const LAST_CHANCE_MS = 1_000;
const JOB_NAME = 'writing the call log';

/** One transaction. What its writes share are services of it. */
export interface WriteBatch {
  db: Database;
  services: Services;
  beforeCommit: (() => void)[];
}

type Work = (batch: WriteBatch) => void;

const queueOf = defineService(
  (runtime: Runtime): { waiting: Work[]; writer: ScheduledJob } => {
    const waiting: Work[] = [];
    const writer = schedule({
      name: JOB_NAME,
      run() {
        const isFree = waiting.length === 0 || writeWaiting(runtime, 0);
        if (waiting.length > 0) writer.runAfter(isFree ? 0 : IDLE_MS);
      },
    });
    return { waiting, writer };
  },
  ({ writer }, runtime) => {
    void writer.stop();
    flushWrites(runtime, LAST_CHANCE_MS);
  },
);

/** Runs `work` at once, in a transaction that is as durable as any edit. */
export function writeNow<Result>({ db }: Runtime, work: (batch: WriteBatch) => Result): Result {
  return db.write(() => {
    const batch: WriteBatch = { db, services: new Services(), beforeCommit: [] };
    const result = work(batch);
    for (const finish of batch.beforeCommit) finish();
    return result;
  });
}

/** In WAL mode `NORMAL` risks no damage, and the next edit's flush carries these commits to the disk too. */
function withoutDiskFlush(db: Database, timeoutMs: number, work: () => void): void {
  db.exec('PRAGMA synchronous = NORMAL');
  try {
    db.waitingAtMost(timeoutMs, work);
  } finally {
    db.exec('PRAGMA synchronous = FULL');
  }
}

/** False if another writer holds the file. A batch that fails in any other way is dropped. */
function writeWaiting(runtime: Runtime, timeoutMs: number): boolean {
  const { waiting } = queueOf(runtime);
  const taken = waiting.slice(0, BATCH_SIZE);
  try {
    withoutDiskFlush(runtime.db, timeoutMs, () =>
      writeNow(runtime, (batch) => taken.forEach((work) => work(batch))),
    );
  } catch (error) {
    if (hasCode(error, 'STORAGE_LOCKED')) return false;
    logFailure(JOB_NAME, error);
  }
  waiting.splice(0, taken.length);
  return true;
}

export function deferWrite(runtime: Runtime, work: Work): void {
  const { waiting, writer } = queueOf(runtime);
  if (waiting.length < MAX_WAITING) waiting.push(work);
  if (waiting.length <= WRITE_AT) writer.runAfter(waiting.length < WRITE_AT ? IDLE_MS : 0);
}

/** Writes all that waits, unless the file stays locked for `timeoutMs`. Never throws. */
export function flushWrites(runtime: Runtime, timeoutMs = 0): void {
  // They would go with its rollback, and SQLite refuses to change `synchronous` there.
  if (runtime.db.inTransaction) return;
  const { waiting } = queueOf(runtime);
  while (waiting.length > 0) if (!writeWaiting(runtime, timeoutMs)) return;
}

/** A thread that looks for a repair, takes a lock and closes a connection, over and over, beside others. */
import { writeFileSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { settleRepair } from '../../src/core/features/storage/replacement';
import { Database } from '../../src/core/platform/db/database';
import { tryLock } from '../../src/core/platform/file-lock';

const { file, rounds, counts } = workerData as { file: string; rounds: number; counts: Int32Array };
for (let round = 0; round < rounds; round++) {
  const lock = tryLock(`${file}-repair-lock`, 30_000)!;
  if (Atomics.add(counts, 0, 1) > 0) throw new Error('Two hold the lock.');
  writeFileSync(file, '');
  Atomics.sub(counts, 0, 1);
  Atomics.add(counts, 1, 1);
  lock.release();
  settleRepair(file);
  new Database(':memory:').close();
}

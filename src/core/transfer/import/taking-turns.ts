import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const WORK_MS = 1_000;
/** A process that waits for the write lock looks for it every 100 ms, and would miss a shorter gap. */
const GAP_MS = 110;

/** Gives the pause to make between transactions, so that a long run of them starves no other writer. */
export function takingTurns(): () => Promise<void> {
  let sinceMs = performance.now();
  return async () => {
    if (performance.now() - sinceMs < WORK_MS) return nextTurn();
    await sleep(GAP_MS);
    sinceMs = performance.now();
  };
}

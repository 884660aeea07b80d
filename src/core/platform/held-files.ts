/** Windows refuses a file while a virus scanner or an indexer reads it, and while its removal is under way. */
import { renameSync } from 'node:fs';

const USUAL_WAIT_MS = 3_000;
const RETRY_MS = 25;
const REFUSALS = /^(EBUSY|EPERM|EACCES|SQLITE_(CANTOPEN|READONLY)|ConnectionFailed)/;

export function sleepSync(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

function mayBeHeld(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code, syscall } = error as NodeJS.ErrnoException;
  // `access` opens nothing, so its refusal lasts.
  return (REFUSALS.test(code || error.message) && syscall !== 'access') || mayBeHeld(error.cause);
}

/** `work` must be safe to repeat. */
export function retryWhileHeld<Result>(work: () => Result, waitMs = USUAL_WAIT_MS): Result {
  for (const endMs = performance.now() + waitMs; ; sleepSync(RETRY_MS)) {
    try {
      return work();
    } catch (error) {
      if (process.platform !== 'win32' || !mayBeHeld(error) || performance.now() > endMs) throw error;
    }
  }
}

/** A file that was just written is the one that a scanner reads. */
export const renameWhenFree = (from: string, to: string): void => retryWhileHeld(() => renameSync(from, to));

/**
 * Replacing the database while other processes hold it open.
 *
 * - While the repair lock is held, no process opens the file and no write to it is acknowledged. So the
 *   repair sees every acknowledged write.
 * - The path always names the old file or the whole new one. If the repair is killed once the new one
 *   is ready, the next process finishes the swap.
 * - Windows replaces no open file, so there each process closes the old one when it sees that the new one is ready.
 * - Afterwards each process sees that the inode has changed, and opens the new file.
 *
 * Every `path` here is the real one, with no link in it.
 */
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LociError } from '../../../shared/errors';
import { releaseClosedFiles, type Database, type FileGuard } from '../../platform/db/database';
import { hasCode } from '../../platform/db/storage-errors';
import { inodeOf, tryLock, type FileLock } from '../../platform/file-lock';
import { removeQuietly } from '../../platform/remove-quietly';
import { schedule } from '../../platform/scheduler';
import { flush } from '../../platform/flush';
import { writingCopy } from './snapshot';

const LOCK_WAIT_MS = 2_000;
const LOOK_EVERY_MS = 500;
const SWAP_ATTEMPTS = 12;

const lockOf = (path: string): string => `${path}-repair-lock`;
const readyOf = (path: string): string => `${path}-repaired`;
const tempFolderOf = (path: string): string => `${path}-repairing`;

const underRepair = (file: string): LociError =>
  new LociError({
    code: 'STORAGE_LOCKED',
    message: 'The database is being repaired.',
    remediation: 'Try again in a moment.',
    context: { file },
  });

function swapInIfReady(path: string): void {
  if (!existsSync(readyOf(path))) return;
  try {
    for (const suffix of ['-wal', '-shm', '-journal']) rmSync(path + suffix, { force: true });
    renameSync(readyOf(path), path);
    flush(dirname(path));
  } catch (cause) {
    throw new LociError(
      {
        code: 'STORAGE_LOCKED',
        message: 'The repaired database is ready, but the damaged one is still in use.',
        remediation:
          'Close the program that has it open, such as a database tool or an older Loci. Then run the repair or the restore again.',
        context: { file: path },
      },
      { cause },
    );
  }
}

function finish(path: string, lock: FileLock): void {
  try {
    swapInIfReady(path);
  } finally {
    removeQuietly(tempFolderOf(path));
    lock.release({ keepFile: existsSync(readyOf(path)) });
  }
}

/** Throws while a repair runs, and clears up after one that was killed. */
export function settleRepair(path: string): void {
  if (!existsSync(lockOf(path))) return;
  // Without a repair's folder, the holder is only another process that looks, or a repair that is ending.
  const lock = tryLock(lockOf(path), existsSync(tempFolderOf(path)) ? 0 : LOCK_WAIT_MS);
  if (!lock) throw underRepair(path);
  finish(path, lock);
}

/** On Windows, closes the store once a repaired file waits to take its place. */
export function yieldToRepair(db: Database, path: string): void {
  if (process.platform !== 'win32') return;
  const job = schedule({
    name: 'giving way to a repair',
    everyMs: LOOK_EVERY_MS,
    async run() {
      if (db.isOpen && !existsSync(readyOf(path))) return;
      void job.stop();
      if (!db.isOpen) return;
      db.close();
      await releaseClosedFiles();
    },
  });
}

async function waitForSwap(path: string): Promise<void> {
  for (let attempt = 1; attempt < SWAP_ATTEMPTS; attempt++) {
    await releaseClosedFiles();
    try {
      return swapInIfReady(path);
    } catch (error) {
      if (process.platform !== 'win32' || !hasCode(error, 'STORAGE_LOCKED')) return;
    }
    await sleep(LOOK_EVERY_MS);
  }
}

/** Call before opening the file. */
export function guardFile(path: string): FileGuard {
  const inode = inodeOf(path);
  const isReplaced = (): boolean => inodeOf(path) !== inode;
  return {
    isReplaced,
    assertInPlace() {
      settleRepair(path);
      if (isReplaced()) throw underRepair(path);
    },
  };
}

/** `build` gets an empty folder to work in. It writes the new database to `ready` in one step, or throws. */
export async function replaceDatabase<Result>(
  path: string,
  build: (places: { tempFolder: string; ready: string }) => Promise<Result>,
): Promise<Result> {
  settleRepair(path);
  const lock = tryLock(lockOf(path), LOCK_WAIT_MS);
  if (!lock) throw underRepair(path);
  try {
    writingCopy(path, () => {
      removeQuietly(tempFolderOf(path));
      mkdirSync(tempFolderOf(path), { recursive: true, mode: 0o700 });
    });
    return await build({ tempFolder: tempFolderOf(path), ready: readyOf(path) });
  } finally {
    await waitForSwap(path);
    finish(path, lock);
  }
}

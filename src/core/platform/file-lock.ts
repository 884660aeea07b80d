import {
  accessSync,
  constants,
  existsSync,
  realpathSync,
  statSync,
  writeFileSync,
  type BigIntStats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attachForWriting } from './db/attached';
import { hasCode, toStorageError } from './db/storage-errors';
import { retryWhileHeld } from './held-files';
import { removeQuietly } from './remove-quietly';

export interface FileLock {
  /** Removes the lock's file, unless it should stay as a sign of unfinished work. */
  release: (options?: { keepFile: boolean }) => void;
}

/** SQLite follows links, and keeps the WAL beside the real file. */
export function realPath(file: string): string {
  if (existsSync(file)) return realpathSync.native(file);
  return existsSync(dirname(file)) ? join(realpathSync.native(dirname(file)), basename(file)) : file;
}

function statsOf(file: string): BigIntStats | undefined {
  try {
    return statSync(file, { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    throw toStorageError(error, file);
  }
}

export const inodeOf = (file: string): bigint | undefined => statsOf(file)?.ino;

/** The inode of a file that nobody has open may go to the next one. */
function identityOf(file: string): string | undefined {
  const stats = statsOf(file);
  return stats && `${stats.ino} ${stats.birthtimeNs}`;
}

function createIfMissing(file: string): void {
  try {
    // Never opens an existing file: closing it would drop the lock that another thread holds.
    writeFileSync(file, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw toStorageError(error, file);
  }
}

/** Returns the way to unlock it. */
function lockFile(file: string, waitMs: number): () => void {
  createIfMissing(file);
  const identity = identityOf(file);
  const { db, detach } = attachForWriting(file, waitMs);
  try {
    // SQLite opens for reading what it cannot write, and then shares the lock. The write, never committed, shows that.
    db.exec('PRAGMA other.journal_mode = OFF; BEGIN EXCLUSIVE; PRAGMA other.user_version = 1');
    if (identity !== undefined && identityOf(file) === identity) return detach;
  } catch (error) {
    detach();
    throw error;
  }
  // The last holder removed the file while this one waited.
  detach();
  return lockFile(file, waitMs);
}

/**
 * Takes a lock across processes and threads, or returns undefined if another holds it. It is SQLite's
 * lock on an empty file, so the system frees it when its holder is killed.
 */
export function tryLock(file: string, waitMs = 0): FileLock | undefined {
  let unlock: (() => void) | undefined;
  try {
    unlock = retryWhileHeld(() => lockFile(file, waitMs));
  } catch (error) {
    if (hasCode(error, 'STORAGE_LOCKED')) return undefined;
    throw error;
  }
  return {
    release({ keepFile } = { keepFile: false }) {
      if (!unlock) return;
      // Windows cannot remove an open file. Elsewhere it must go while it is still locked.
      if (process.platform === 'win32') unlock();
      if (!keepFile) removeQuietly(file);
      if (process.platform !== 'win32') unlock();
      unlock = undefined;
    },
  };
}

export function isLocked(file: string): boolean {
  try {
    // Nobody works in a folder that is not there, or cannot be written.
    accessSync(file, constants.W_OK);
  } catch {
    return false;
  }
  const lock = tryLock(file);
  lock?.release();
  return !lock;
}

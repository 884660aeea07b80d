import { closeSync, existsSync, fsyncSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { backupFolder, newBackupPath, removeDatabaseFiles } from '../storage/backup-folder';
import { Database } from '../../platform/db/database';
import { realPath } from '../../platform/file-lock';
import { writingCopy } from '../storage/snapshot';
import { hasCode } from '../../platform/db/storage-errors';

const CHUNK_BYTES = 1024 * 1024;

/** `keepOpen` is given the descriptor: closing one on a database drops the locks that this process holds on it. */
function copyFile(from: string, to: string, keepOpen: (descriptor: number) => void): void {
  const source = openSync(from, 'r');
  keepOpen(source);
  const target = openSync(to, 'w', 0o600);
  try {
    const chunk = Buffer.alloc(CHUNK_BYTES);
    for (let length; (length = readSync(source, chunk)) > 0;)
      writeFileSync(target, chunk.subarray(0, length));
    fsyncSync(target);
  } finally {
    closeSync(target);
  }
}

/** Waits for writes that are under way, if the file is whole enough to be locked. */
function holdWriteLock(path: string): Database | undefined {
  if (statSync(path).size <= 1) return undefined;
  const db = new Database(path);
  try {
    db.exec('BEGIN IMMEDIATE');
  } catch (error) {
    if (!hasCode(error, 'STORAGE_LOCKED')) return db;
    db.close();
    throw error;
  }
  return db;
}

/** Copies the database and its WAL, byte for byte, into the backup folder. */
export function quarantine(
  databasePath: string,
  nowMs: number,
  keepOpen: (descriptor: number) => void,
): string {
  const path = realPath(databasePath);
  const copy = newBackupPath(backupFolder(databasePath), 'damaged', nowMs);
  const lock = holdWriteLock(path);
  try {
    writingCopy(copy, () => {
      // So that a copy which a kill cuts short is listed.
      writeFileSync(copy, '', { mode: 0o600 });
      // The WAL goes first: a checkpoint meanwhile only moves its pages into the file.
      for (const suffix of ['-wal', '']) {
        if (existsSync(path + suffix) && (!suffix || statSync(path + suffix).size > 0))
          copyFile(path + suffix, copy + suffix, keepOpen);
      }
    });
    return copy;
  } catch (error) {
    removeDatabaseFiles(copy);
    throw error;
  } finally {
    lock?.close();
  }
}

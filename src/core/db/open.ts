import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { LociError } from '../../shared/errors';
import { Database } from './database';
import { checkFormat, migrate } from './migrate';
import { toStorageError } from './storage-errors';

const WAL_ATTEMPTS = 200;
const WAL_RETRY_MS = 25;

function createPrivateFile(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const existing = statSync(path, { throwIfNoEntry: false });
    // Only a new file is touched: closing any handle on a database drops this process's locks on it.
    if (!existing) writeFileSync(path, '', { flag: 'a', mode: 0o600 });
    if (existing?.isDirectory()) {
      throw new LociError({
        code: 'STORAGE_NOT_FOUND',
        message: 'The path of the database names a folder.',
        remediation: 'Set MEMORY_TURSO_PATH to a file, or name the folder in LOCI_HOME.',
        context: { file: path },
      });
    }
  } catch (error) {
    throw toStorageError(error, path);
  }
}

/** Switching to WAL ignores the busy timeout, so processes that start together take turns. */
function switchToWal(db: Database): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return db.exec('PRAGMA journal_mode = WAL');
    } catch (error) {
      if (attempt === WAL_ATTEMPTS || !(error instanceof LociError) || error.code !== 'STORAGE_LOCKED')
        throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WAL_RETRY_MS);
    }
  }
}

export function openDatabase(path: string): Database {
  createPrivateFile(path);
  const db = new Database(path);
  try {
    checkFormat(db);
    switchToWal(db);
    db.exec('PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 16777216');
    migrate(db);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

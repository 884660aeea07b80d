import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { LociError } from '../../../shared/errors';
import { Database, releaseClosedFiles, type FileGuard } from '../../platform/db/database';
import { damagedFile, hasCode, toStorageError } from '../../platform/db/storage-errors';
import { realPath } from '../../platform/file-lock';
import { logFailure } from '../../platform/log';
import { markOf } from './header';
import { checkFormat, migrate } from './migrate';
import { MIGRATIONS, type Report } from './migrations';
import { guardFile, settleRepair, yieldToRepair } from './replacement';
import { sleepSync } from '../../platform/held-files';

const WAL_ATTEMPTS = 200;
const WAL_RETRY_MS = 25;

/** SQLite would take an emptied file for a new one, and delete its WAL. */
function refuseEmptied(path: string): void {
  const isEmpty = (): boolean => statSync(path).size <= 1;
  // Asked twice, since another process may just be making the file and then its mark.
  if (isEmpty() && existsSync(markOf(path)) && isEmpty()) throw damagedFile(path);
}

function leaveMark(path: string): void {
  try {
    if (!existsSync(markOf(path))) writeFileSync(markOf(path), '', { mode: 0o600 });
  } catch (error) {
    logFailure('marking the store', toStorageError(error, path));
  }
}

function createPrivateFile(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing) {
      rmSync(markOf(path), { force: true });
      // Only a new file is touched: closing any handle on a database drops this process's locks on it.
      writeFileSync(path, '', { flag: 'a', mode: 0o600 });
    }
    if (existing?.isDirectory()) {
      throw new LociError({
        code: 'STORAGE_NOT_FOUND',
        message: 'The path of the database names a folder.',
        remediation: 'Set MEMORY_TURSO_PATH to a file, or name the folder in LOCI_HOME.',
        context: { file: path },
      });
    }
    refuseEmptied(path);
    // SQLite would open it for reading, and leave a read-only `-shm` that blocks writes once the file is mended.
    accessSync(path, constants.W_OK);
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
      if (attempt === WAL_ATTEMPTS || !hasCode(error, 'STORAGE_LOCKED')) throw error;
      sleepSync(WAL_RETRY_MS);
    }
  }
}

/** On Windows, SQLite would open a file that a scanner holds for reading alone, and keep it so. */
function connect(path: string, guard: FileGuard): Database {
  let writable: number | undefined;
  try {
    if (process.platform === 'win32') writable = openSync(path, 'r+');
    return new Database(path, path, guard);
  } catch (error) {
    throw toStorageError(error, path);
  } finally {
    if (writable !== undefined) closeSync(writable);
  }
}

export function openDatabase(
  path: string,
  migrations = MIGRATIONS,
  report?: Report,
  hurryMs?: number,
): Database {
  const file = realPath(path);
  settleRepair(file);
  createPrivateFile(path);
  const guard = guardFile(file);
  const db = connect(path, guard);
  try {
    if (hurryMs) db.exec(`PRAGMA busy_timeout = ${hurryMs}`);
    if (checkFormat(db, migrations.length) < migrations.length && hurryMs) {
      throw new LociError({
        code: 'STORAGE_LOCKED',
        message: 'The store has yet to be upgraded.',
        remediation: 'Open the app, or run `loci status`.',
      });
    }
    guard.assertInPlace();
    switchToWal(db);
    db.exec('PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 16777216');
    migrate(db, migrations, report);
    leaveMark(path);
    yieldToRepair(db, file);
    return db;
  } catch (error) {
    // Closing checkpoints, which must not move the new file's WAL into the old file.
    if (!guard.isReplaced()) db.close();
    // The file may be damaged, and a repair about to replace it.
    void releaseClosedFiles();
    throw error;
  }
}

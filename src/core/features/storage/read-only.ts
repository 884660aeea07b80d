/** A store that cannot be written, as on a disk that the system has remounted, can still be read and backed up. */
import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { LociError } from '../../../shared/errors';
import { Database } from '../../platform/db/database';
import { realPath } from '../../platform/file-lock';
import { checkFormat, FORMAT_VERSION } from './migrate';
import { hasCode } from '../../platform/db/storage-errors';
import { sqliteUri } from '../../platform/db/attached';

/** How long a disk that was made writable again may go unnoticed. */
const REOPEN_AFTER_MS = 10_000;

/** Moves with every write and every change of permissions. */
const changeMarks = (file: string): string =>
  [dirname(file), file, `${file}-wal`]
    .map((path) => statSync(path, { bigint: true, throwIfNoEntry: false })?.ctimeNs)
    .join();

const LOCKLESS = `mode=ro&vfs=${process.platform === 'win32' ? 'win32' : 'unix'}-none`;

/** `immutable` needs no file beside the database, but would leave out what a WAL holds. */
function modeFor(file: string): string {
  if (!statSync(`${file}-wal`, { throwIfNoEntry: false })?.size) return 'immutable=1';
  // Without a -shm no process has the file open, and none can be made here.
  return existsSync(`${file}-shm`) ? 'mode=ro' : LOCKLESS;
}

/** Every write fails with `refusal`, which is also thrown if the file cannot be read either. */
export function openReadOnly(path: string, refusal: LociError): Database {
  let db: Database | undefined;
  try {
    const file = realPath(path);
    const [marks, openedAtMs] = [changeMarks(file), performance.now()];
    const mode = modeFor(file);
    db = new Database(path, sqliteUri(pathToFileURL(file), mode), {
      isReplaced: () => performance.now() - openedAtMs > REOPEN_AFTER_MS || changeMarks(file) !== marks,
      assertInPlace() {
        throw refusal;
      },
    });
    // This keeps the WAL's index in memory.
    if (mode === LOCKLESS) db.exec('PRAGMA locking_mode = EXCLUSIVE');
    if (checkFormat(db, FORMAT_VERSION) === FORMAT_VERSION) return db;
  } catch (error) {
    if (hasCode(error, 'FORMAT_TOO_NEW')) throw error;
  }
  db?.close();
  throw refusal;
}

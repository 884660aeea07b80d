import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Database } from './database';

interface Attached {
  db: Database;
  detach: () => void;
}

/** SQLite takes no host in a URI, so a network share's goes into the path. */
export const sqliteUri = (url: URL, query: string): string =>
  `file://${url.host && `//${url.host}`}${url.pathname}?${query}`;

/** Unlike closing a libSQL connection, detaching lets go of the file at once. */
function attachAs(file: string, name: string, waitMs?: number): Attached {
  const db = new Database(file, ':memory:');
  try {
    if (waitMs !== undefined) db.exec(`PRAGMA busy_timeout = ${waitMs}`);
    db.run('ATTACH ? AS other', [name]);
  } catch (error) {
    db.close();
    throw error;
  }
  return {
    db,
    detach() {
      try {
        if (db.inTransaction) db.exec('ROLLBACK');
        db.exec('DETACH other');
      } finally {
        db.close();
      }
    },
  };
}

/** Opens another database file for reading, as the schema `other` of an empty one, so its tables go by their own names. */
export function attach(file: string): Attached {
  // Without a WAL to read, `immutable` keeps SQLite from leaving one beside the file.
  return attachAs(
    file,
    sqliteUri(pathToFileURL(file), existsSync(`${file}-wal`) ? 'mode=ro' : 'immutable=1'),
  );
}

export const attachForWriting = (file: string, waitMs?: number): Attached => attachAs(file, file, waitMs);

export function withAttached<Result>(file: string, work: (db: Database) => Result): Result {
  const { db, detach } = attach(file);
  try {
    return work(db);
  } finally {
    detach();
  }
}

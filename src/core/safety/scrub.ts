import { pruneJournal } from '../backup/journal';
import type { Database } from '../db/database';
import { readLocalState } from '../db/local-state';
import { addToLedger } from './ledger';

export const needsScrub = (db: Database): boolean => readLocalState(db, 'scrub') !== undefined;

export const fullTextTables = (db: Database): string[] =>
  db.column<string>("SELECT name FROM sqlite_schema WHERE sql LIKE 'CREATE VIRTUAL TABLE%USING fts5(%'");

/**
 * Wipes what deleted rows leave behind: words in old full-text segments, copies in the unused parts of
 * pages (`secure_delete` misses those that a page split left), and frames in the WAL. FTS5's own
 * `secure-delete` would tax every edit instead. False if a reader kept the WAL from being emptied.
 */
export function scrub(db: Database): boolean {
  const mark = readLocalState<number>(db, 'scrub');
  if (mark === undefined) return true;
  const erased = db.column<string>(
    "SELECT id FROM records WHERE kind = 'memory' AND id NOT IN (SELECT id FROM memories) AND cells -> 'erased' NOT NULL",
  );
  addToLedger(db.path, 'memory', erased);
  pruneJournal(db);
  for (const name of fullTextTables(db)) db.exec(`INSERT INTO "${name}" ("${name}") VALUES ('optimize')`);
  // By default libSQL would build the new file in memory.
  db.exec('PRAGMA temp_store = FILE; VACUUM; PRAGMA temp_store = DEFAULT');
  if (db.value('PRAGMA wal_checkpoint(TRUNCATE)') !== 0) return false;
  // A different mark is another erasure, made meanwhile.
  db.run("DELETE FROM local_state WHERE key = 'scrub' AND value = ?", [String(mark)]);
  return true;
}

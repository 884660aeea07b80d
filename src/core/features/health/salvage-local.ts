/** What belongs to this device alone: settings, keys, logs. What cannot be read stays as the backup has it. */
import { rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Database } from '../../platform/db/database';
import { oneOf } from '../../platform/db/sql';
import { damagedFile, hasCode } from '../../platform/db/storage-errors';
import { debug } from '../../platform/log';
import { syncSettingChanges } from '../storage/migrations/v2/sync';
import type { DamagedFile } from './damaged-file';
import { holdsInvalidText, ordinaryTables } from './integrity';

/** Salvaged page by page, or derived from what is. */
const NOT_COPIED = new Set(
  `records local_state open_revisions memories memory_groups memory_tags memory_names revisions merged_texts relationships
  map_memories map_topics wiki_links link_names workspace_moves workspace_follows passages embedding_backlog full_text_backlog
  examined lookalikes memory_dates conversations turns conversation_memories turn_vectors turn_backlog`.split(
    /\s+/,
  ),
);
/** They go by the numbers of rows and changes, which the new file gives out anew. A transcript is read again for what the damage took. */
const EMPTIED = ['transcripts', 'reads', 'seen_news', 'episode_memories', 'sync_outbox', 'format1_unsent'];
/** Format 1 had none of these, or others of the same name. */
const SINCE_FORMAT_2 = /^(changes|changesets|reverts|import_changes|sync_.*)$/;
/** These describe the new file, not the old one. */
const OWN_STATE = ['device', 'clock', 'last_backup', 'recall/vectors', 'recall/examined'];

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Returns the keys that were found. `device` is among them if the table was. */
export function salvageSettings(db: Database, { raw, isFormat1 }: DamagedFile): string[] {
  const found = new Map<string, string>();
  for (const {
    values: [key, value],
  } of raw.rows('index', 2))
    if (typeof key === 'string' && typeof value === 'string' && isJson(value)) found.set(key, value);
  db.write(() => {
    const own = oneOf('key', OWN_STATE);
    // The table was found, so what it lacks was removed after the backup: a remote that was disconnected, say.
    if (found.has('device')) db.run(`DELETE FROM local_state WHERE NOT ${own.sql}`, own.params);
    for (const entry of found)
      if (!OWN_STATE.includes(entry[0])) db.run('INSERT OR REPLACE INTO local_state VALUES (?, ?)', entry);
    if (isFormat1 && found.has('device')) db.exec(syncSettingChanges);
  });
  return [...found.keys()];
}

function tryReading(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (hasCode(error, 'STORAGE_FULL')) throw error;
    debug('a table of the damaged file cannot be read');
  }
}

/** Copies each table that SQLite can still read whole, and returns the others. */
export function salvageLocalTables(db: Database, damaged: string, isFormat1: boolean): string[] {
  const tables = ordinaryTables(db).filter(
    (table) =>
      !NOT_COPIED.has(table) && !EMPTIED.includes(table) && !(isFormat1 && SINCE_FORMAT_2.test(table)),
  );
  const unread = new Set(tables);
  // Without this SQLite refuses a file that is shorter than its header says.
  db.exec('PRAGMA writable_schema = ON');
  tryReading(() => {
    db.run('ATTACH ? AS damaged', [`${pathToFileURL(damaged).href}?mode=ro`]);
    for (const table of tables) {
      tryReading(() => {
        db.write(() => {
          const columns = db.column<string>("SELECT quote(name) FROM pragma_table_info(?, 'damaged')", [
            table,
          ]);
          // The WHERE makes SQLite parse each row and build its indexes anew, where it would copy their bytes.
          db.exec(
            `DELETE FROM main."${table}"; INSERT INTO main."${table}" (${columns.join()}) SELECT * FROM damaged."${table}" NOT INDEXED WHERE 1`,
          );
          if (holdsInvalidText(db, table)) throw damagedFile(damaged);
        });
        unread.delete(table);
      });
    }
    db.exec('DETACH damaged');
  });
  db.exec('PRAGMA writable_schema = OFF');
  // Memories get new row numbers, so an erasure could no longer find the calls that quote one.
  for (const table of EMPTIED) db.exec(`DELETE FROM ${table}`);
  db.exec('UPDATE calls SET arguments = NULL, query = NULL, comment = NULL');
  rmSync(`${damaged}-shm`, { force: true });
  return [...unread];
}

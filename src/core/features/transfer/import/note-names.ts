/** Which note of a source a link means. The names lie in the import's temporary database. */
import { posix } from 'node:path';
import { NOTE_FILE } from '../../../../shared/note-files';
import { linkName } from '../../../../shared/wiki-links';
import type { Database } from '../../../platform/db/database';
import { jsonRows } from '../../../platform/db/json-rows';
import type { End, MemoryDraft } from '../draft';

const RANKS = { file: 0, title: 1, alias: 2 };

export const NOTE_NAMES_SCHEMA =
  'CREATE TABLE stage.names (name TEXT, rank INTEGER, path TEXT, wanted TEXT, PRIMARY KEY (name, rank, path)) WITHOUT ROWID;';

export class NoteNames {
  constructor(private readonly db: Database) {}

  add({ note, names = [] }: MemoryDraft, wanted: string): void {
    if (note === undefined) return;
    // A link may give the whole path, or any end of it.
    const endings = [...new Set([note, note.replace(NOTE_FILE, '')])].flatMap((path) =>
      `/${path}`.split('/').map((_, at, parts) => parts.slice(at).join('/')),
    );
    const ranked = [
      ...endings.map((name) => [name, RANKS.file] as const),
      ...names.map((name, at) => [name, at === 0 ? RANKS.title : RANKS.alias] as const),
    ];
    this.db.insertAll(
      'INSERT OR IGNORE INTO names',
      ranked.filter(([name]) => name).map(([name, rank]) => [linkName(name), rank, note, wanted]),
    );
  }

  /** The id that the note asked for. A file's name counts before a title, and that before an alias; of equals, the nearest. */
  find({ value, near = '.', path }: End): string | undefined {
    const { db } = this;
    const atPath =
      path &&
      db.value<string>('SELECT wanted FROM names WHERE name = ? ORDER BY rank', [linkName(`/${path}`)]);
    if (atPath) return atPath;
    const name = linkName(value);
    const [first, second] = jsonRows<{ rank: number; wanted: string }>(
      db,
      "SELECT json_object('rank', rank, 'wanted', wanted) AS json FROM names WHERE name = ? ORDER BY rank LIMIT 2",
      [name],
    );
    if (!first || second?.rank !== first.rank) return first?.wanted;
    for (let folder = near; ; folder = posix.dirname(folder)) {
      const isTop = folder === posix.dirname(folder);
      const nearest = db.value<string>(
        `SELECT wanted FROM names WHERE name = ? AND rank = ? ${isTop ? '' : "AND path > ?3 || '/' AND path < ?3 || '0'"}
         ORDER BY length(path) - length(replace(path, '/', '')), path LIMIT 1`,
        [name, first.rank, ...(isTop ? [] : [folder])],
      );
      if (nearest !== undefined || isTop) return nearest;
    }
  }
}

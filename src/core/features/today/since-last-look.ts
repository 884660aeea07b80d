/** All that was done to a memory since the person last knew it. The latest change alone could hide a rewrite behind a tag. */
import type { News, NewsSource } from '../../../shared/operations/today';
import type { Author } from '../../../shared/values';
import type { CellChanges, ChangesetRow } from '../../kernel/changesets';
import { idInKey } from '../../kernel/keys';
import { colleagueOf, readPeople } from '../../kernel/people';
import { readCells } from '../../kernel/read';
import { isBookkeeping } from '../../model/memory/fields';
import { loadRevisionGraph, readRevision } from '../../model/text/revisions';
import type { Database } from '../../platform/db/database';
import { oneOf } from '../../platform/db/sql';
import { fieldsOf } from '../undo/cell-differences';

const MAX_TEXT_EDITS = 100;

export interface Known {
  key: string;
  /** What was done up to this time is no news. */
  known_at: string;
}

type Change = Pick<ChangesetRow, 'row' | 'id' | 'at' | 'role' | 'colleague'> & {
  key: string;
  kind: string;
  cells: string | null;
};

const sourceOf = (colleague: string | null | undefined, role: string | undefined): NewsSource | undefined =>
  colleague ? 'colleagues' : role === 'client' ? 'clients' : undefined;

/** How many of the latest revisions are news, and whether anyone else wrote the one before them. */
export function textEditsOf(
  db: Database,
  { key, known_at }: Known,
  source: NewsSource,
): { text_edits: number; followsOthers: boolean } {
  const people = readPeople(db);
  const isTheirs = (by: Author): boolean => sourceOf(colleagueOf(people, by), by.role) === source;
  const nodes = loadRevisionGraph(db, key).nodes.slice(0, MAX_TEXT_EDITS);
  for (const [text_edits, { id }] of nodes.entries()) {
    const { at, by } = readRevision(db, key, id);
    if (at <= known_at || !isTheirs(by)) return { text_edits, followsOthers: !isTheirs(by) };
  }
  return { text_edits: nodes.length, followsOthers: false };
}

/** By key: the latest changesets of the source, back to one that the person knows or that someone else made. */
export function changesetsOf(
  db: Database,
  memories: readonly Known[],
  source: NewsSource,
): Map<string, News['changesets']> {
  const [earliest] = memories.map(({ known_at }) => known_at).sort();
  if (!earliest) return new Map();
  const wanted = oneOf(
    'key',
    memories.map(({ key }) => key),
  );
  const changes = db.all<Change>(
    `SELECT changesets.row, changesets.id, at, role, colleague, kind, cells,
       iif(kind = 'memory', changes.id, rtrim(rtrim(changes.id, replace(changes.id, '@', '')), '@')) AS key
     FROM changesets CROSS JOIN changes ON changeset = changesets.row
     WHERE at > ? AND rank = 'edit' AND kind IN ('memory', 'revision') AND ${wanted.sql}
     ORDER BY at DESC, changesets.row DESC`,
    [earliest, ...wanted.params],
  );

  function newsOf({ key, known_at }: Known): News['changesets'] {
    const own = changes.filter((change) => change.key === key);
    const birth = own.find(({ kind, cells }) => kind === 'memory' && cells === null)?.row;
    // A move makes a record too, and is a change like any other.
    const isMovedIn = !!readCells(db, 'memory', key)?.moved_in;
    const end = own.findIndex(
      ({ row, at, colleague, role }) =>
        at <= known_at || sourceOf(colleague, role) !== source || (row === birth && !isMovedIn),
    );
    const news = end < 0 ? own : own.slice(0, end);
    if (news.length === 0) return null;
    const cells = news.flatMap((change) => Object.keys(JSON.parse(change.cells ?? '{}') as CellChanges));
    const rows = oneOf('changeset', [...new Set(news.map(({ row }) => row))]);
    return {
      ids: [...new Set(news.map(({ id }) => id))],
      fields: fieldsOf([
        ...cells.filter((name) => !isBookkeeping(name) && name !== 'trashed'),
        ...(news.some(({ row }) => row === birth) ? ['scope'] : []),
      ]),
      changed_others: !!db.value(
        `SELECT 1 FROM changes WHERE ${rows.sql} AND kind IN ('memory', 'revision') AND instr(id, ?) != 1`,
        [...rows.params, `${idInKey(key)}~`],
      ),
    };
  }
  return new Map(memories.map((memory) => [memory.key, newsOf(memory)]));
}

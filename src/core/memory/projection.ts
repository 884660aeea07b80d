/** Derives the row, tags and search entry of a memory from its record and revisions. */
import { isDeepStrictEqual } from 'node:util';
import type { Memory } from '../../shared/memory';
import { titleFromContent } from '../../shared/title';
import type { Database } from '../db/database';
import { indexMemory, unindexMemory } from '../recall/search-index';
import type { Cells } from '../records/cells';
import { isEdit } from '../records/clock';
import type { RevisionGraph } from '../text/revision-graph';
import { deleteRevision, loadRevisionGraph, toRevisionToken } from '../text/revisions';
import { currentWorkspaceId } from '../workspace/aliases';
import { MEMORY_DEFAULTS, readFields, tagIdentity, type MemoryFields } from './fields';
import { toColumns, toMemory, type MemoryRow } from './rows';

const UNKNOWN_MOMENT = { at: new Date(0).toISOString(), by: { client: 'unknown', device: 'unknown' } };

/** An edit of the text that the move to the trash did not see survives it. An import does not. */
function trashedAt(trashed: MemoryFields['trashed'], graph: RevisionGraph): string | null {
  if (!trashed) return null;
  const hasAllSeen = trashed.heads.every((id) => graph.find(id));
  const editedSince =
    hasAllSeen && graph.heads().some(({ id, stamp }) => isEdit(stamp) && !trashed.heads.includes(id));
  return editedSince ? null : trashed.at;
}

/** Undefined until a revision has arrived. */
function deriveMemory(db: Database, id: string, cells: Cells): Memory | undefined {
  const { created = UNKNOWN_MOMENT, updated = created, trashed, workspace, ...fields } = readFields(cells);
  const graph = loadRevisionGraph(db, id);
  const derived = graph.derive(fields.type === 'entity');
  if (!derived) return undefined;
  const { title, content, summary } = derived.text;
  return {
    ...MEMORY_DEFAULTS,
    last_used: created.at,
    ...fields,
    id,
    revision: toRevisionToken(derived.combined),
    title: title ?? titleFromContent(content),
    content,
    summary,
    workspace: workspace ? currentWorkspaceId(db, workspace) : null,
    trashed_at: trashedAt(trashed, graph),
    conflicted: derived.conflicting.length > 0,
    created_at: created.at,
    created_by: created.by,
    updated_at: updated.at,
    updated_by: updated.by,
  };
}

const findRow = (db: Database, id: string): MemoryRow | undefined =>
  db.get<MemoryRow>('SELECT * FROM memories WHERE id = ?', [id]);

const searchable = ({
  title,
  content,
  summary,
  tags,
  entities,
  entity_type,
  trashed_at,
}: Memory): unknown[] => [title, content, summary, tags, entities, entity_type, trashed_at];

function unindex(db: Database, row: MemoryRow): void {
  for (const tag of toMemory(row).tags) {
    db.run('DELETE FROM memory_tags WHERE tag = ? AND row = ?', [tagIdentity(tag), row.row]);
  }
  unindexMemory(db, row.row);
}

function saveRow(db: Database, memory: Memory, held: MemoryRow | undefined): number {
  const columns = toColumns(memory);
  const [names, values] = [Object.keys(columns).join(', '), Object.values(columns)];
  const marks = values.map(() => '?').join(', ');
  if (!held) return db.run(`INSERT INTO memories (${names}) VALUES (${marks})`, values).rowid;
  db.run(`UPDATE memories SET (${names}) = (${marks}) WHERE row = ?`, [...values, held.row]);
  return held.row;
}

export function projectMemory(db: Database, id: string, cells: Cells): void {
  const memory = deriveMemory(db, id, cells);
  if (!memory) return;
  const held = findRow(db, id);
  const row = saveRow(db, memory, held);
  if (held && isDeepStrictEqual(searchable(toMemory(held)), searchable(memory))) return;
  if (held) unindex(db, held);
  for (const tag of memory.tags)
    db.run('INSERT OR IGNORE INTO memory_tags VALUES (?, ?)', [tagIdentity(tag), row]);
  if (!memory.trashed_at) indexMemory(db, row, memory);
}

/** Removes all that hangs on a memory that was deleted for good. Only its marker stays. */
export function removeMemory(db: Database, id: string): void {
  const held = findRow(db, id);
  if (held) unindex(db, held);
  for (const revision of loadRevisionGraph(db, id).nodes) deleteRevision(db, id, revision.id);
  const links = 'FROM relationships WHERE from_memory_id = ?1 OR to_memory_id = ?1';
  for (const sql of [
    `DELETE FROM records WHERE kind = 'relationship' AND id IN (SELECT id ${links})`,
    `DELETE ${links}`,
    "DELETE FROM records WHERE kind = 'position' AND id = ?1",
    'DELETE FROM open_revisions WHERE memory_id = ?1',
    'DELETE FROM memories WHERE id = ?1',
  ]) {
    db.run(sql, [id]);
  }
}

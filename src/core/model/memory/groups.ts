/**
 * Memories that are alike in workspace, type and state form a group. There are few groups however many
 * memories there are, so a count adds up theirs, and a list reads the first of each from an index.
 */
import type { Memory } from '../../../shared/memory';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { isPlaceholder } from './placeholders';
import { WORDED_LENGTH, wordingsOf } from './wording';

const PAGE_ROWS = 5_000;
const COLUMNS = 'workspace, type, status, pinned, fields, wordings';

type Member = Pick<
  Memory,
  | 'workspace'
  | 'type'
  | 'status'
  | 'pinned'
  | 'done'
  | 'trashed_at'
  | 'title'
  | 'content'
  | 'context'
  | 'meta'
> & { created_by: Pick<Memory['created_by'], 'clone'> };

type Traits = [
  workspace: string | null,
  type: string,
  status: string,
  pinned: number,
  fields: string,
  wordings: string,
];

function traitsOf(memory: Member): Traits | undefined {
  if (memory.trashed_at !== null || isPlaceholder(memory)) return undefined;
  const { workspace, type, status, pinned, done, created_by } = memory;
  const fields = JSON.stringify({
    done: Boolean(done),
    created_by: { clone: created_by.clone ?? undefined },
  });
  return [workspace, type, status, Number(pinned), fields, wordingsOf(memory).join(' ')];
}

const findOrAdd = (db: Database, traits: Traits): number =>
  db.value<number>(`SELECT id FROM memory_groups WHERE (${COLUMNS}) IS (?, ?, ?, ?, ?, ?)`, traits) ??
  db.run(`INSERT INTO memory_groups (${COLUMNS}, total) VALUES (?, ?, ?, ?, ?, ?, 0)`, traits).rowid;

/** Counts the memories in, and returns the group of each. */
export function joinGroups(db: Database, memories: readonly Member[]): (number | null)[] {
  const joined = new Map<string, { id: number; count: number }>();
  const ids = memories.map(traitsOf).map((traits) => {
    if (!traits) return null;
    const name = JSON.stringify(traits);
    const group = joined.get(name) ?? { id: findOrAdd(db, traits), count: 0 };
    joined.set(name, group);
    group.count++;
    return group.id;
  });
  for (const { id, count } of joined.values())
    db.run('UPDATE memory_groups SET total = total + ? WHERE id = ?', [count, id]);
  return ids;
}

/** An empty group goes, since it names a workspace. */
export function leaveGroup(db: Database, id: number | null): void {
  if (id === null) return;
  db.run('UPDATE memory_groups SET total = total - 1 WHERE id = ?', [id]);
  db.run('DELETE FROM memory_groups WHERE id = ? AND total <= 0', [id]);
}

const MEMBER_JSON = `json_object('row', row, 'group_id', group_id, 'workspace', workspace, 'type', type, 'status', status,
  'pinned', pinned, 'done', fields -> '$.done', 'trashed_at', trashed_at, 'title', title,
  'content', substr(content, 1, ${WORDED_LENGTH}), 'context', json_object('session_id', session),
  'meta', json_object('placeholder', fields -> '$.meta.placeholder'),
  'created_by', json_object('clone', fields ->> '$.created_by.clone'))`;

/** Derives all groups anew from the memories' rows. */
export function regroup(db: Database): void {
  db.write(() => {
    db.run('UPDATE memory_groups SET total = 0');
    for (let after: number | undefined = 0; after !== undefined;) {
      const page: (Member & { row: number; group_id: number | null })[] = jsonRows(
        db,
        `SELECT ${MEMBER_JSON} AS json FROM memories WHERE row > ? ORDER BY row LIMIT ?`,
        [after, PAGE_ROWS],
      );
      const ids = joinGroups(db, page);
      const moved = page.flatMap(({ row, group_id }, at) => (group_id === ids[at] ? [] : [[row, ids[at]]]));
      db.run('UPDATE memories SET group_id = value ->> 1 FROM json_each(?) WHERE row = value ->> 0', [
        JSON.stringify(moved),
      ]);
      after = page.at(-1)?.row;
    }
    db.run('DELETE FROM memory_groups WHERE total = 0');
  });
}

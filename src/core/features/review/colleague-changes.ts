/** What other people changed, from the changesets that sync noted. */
import type { Memory, Scope } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { ColleagueChange } from '../../../shared/operations/review';
import { DAY_MS } from '../../../shared/time';
import type { Call } from '../../kernel/call';
import { isUndone, revertOutcomes, type CellChanges, type ChangesetRow } from '../../kernel/changesets';
import { ownerInId } from '../../kernel/kinds';
import { readPeople } from '../../kernel/people';
import { readCells } from '../../kernel/read';
import { namesOf } from '../../model/memory/names';
import { relationshipEnds } from '../../model/relationship/projection';
import { scopeClause } from '../../model/workspace/scope';
import type { Database } from '../../platform/db/database';
import { allOf, clause, oneOf } from '../../platform/db/sql';
import { markedStanding } from '../undo/memory-state';

const MAX_NAMED = 3;
/** An import may have changed any number. */
const CHANGES_READ = 40;
const PAGE_ROWS = 200;
const GONE: Record<string, ColleagueChange['action']> = { take_back: 'took_back', erase_memories: 'deleted' };

type Row = ChangesetRow & { colleague: string; rule_in: string | null };
type Change = { kind: string; id: string; cells: string | null };
type Request = Scope & Partial<ParsedInput<'list_colleague_changes'>> & { days: number; limit: number };

function actionOf(changes: readonly Change[]): ColleagueChange['action'] {
  const ofMemories = changes.filter(({ kind }) => kind === 'memory');
  const marks = ofMemories.flatMap(({ cells }) => {
    const { trashed } = JSON.parse(cells ?? '{}') as CellChanges;
    return trashed ? markedStanding({ trashed: trashed[1] }) : [];
  });
  if (marks.includes('retired')) return 'moved';
  if (ofMemories.some(({ cells }) => cells === null)) return 'added';
  if (marks.length) return marks.includes('trashed') ? 'trashed' : 'restored';
  return changes.every(({ kind }) => kind === 'relationship') ? 'linked' : 'changed';
}

function keysIn(db: Database, { kind, id }: Change): string[] {
  if (kind !== 'relationship') return [ownerInId(id)];
  const ends = relationshipEnds(readCells(db, kind, id) ?? {});
  return ends ? [ends.from_memory_id, ends.to_memory_id] : [];
}

/** Undefined if the request sees none of its memories. */
function describe(call: Call, row: Row, request: Request): Omit<ColleagueChange, 'undo'> | undefined {
  const { db } = call.store;
  const about = {
    changeset_id: row.id,
    at: row.at,
    author: row.colleague,
    client: row.role === 'client' ? row.client : null,
    is_rule: row.rule_in !== null,
  };
  if (Object.hasOwn(GONE, row.operation)) {
    // Of what is gone, no more is known than the workspace of a rule.
    const { sql, params } = scopeClause(call, request, 'gone');
    const isSeen =
      row.rule_in === null
        ? call.caller.kind === 'person'
        : db.value(`SELECT 1 FROM (SELECT nullif(?, '') AS workspace, '{}' AS fields) AS gone WHERE ${sql}`, [
            row.rule_in,
            ...params,
          ]);
    return isSeen
      ? { ...about, action: GONE[row.operation] ?? 'deleted', memories: [], total: 1 }
      : undefined;
  }
  const changes = db.all<Change>('SELECT kind, id, cells FROM changes WHERE changeset = ? LIMIT ?', [
    row.row,
    CHANGES_READ,
  ]);
  const keys = changes.flatMap((change) => keysIn(db, change));
  const { sql, params } = allOf(oneOf('id', [...namesOf(db, keys).values()]), scopeClause(call, request));
  const memories = db
    .all<Pick<Memory, 'id' | 'title' | 'type' | 'trashed_at'>>(
      `SELECT id, title, type, trashed_at FROM memories WHERE ${sql}`,
      params,
    )
    .map(({ trashed_at, ...memory }) => ({ ...memory, trashed: trashed_at !== null }));
  if (memories.length === 0) return undefined;
  const all =
    changes.length < CHANGES_READ
      ? 0
      : db.value<number>("SELECT count(*) FROM changes WHERE changeset = ? AND kind = 'memory'", [row.row]);
  return {
    ...about,
    action: actionOf(changes),
    memories: memories.slice(0, MAX_NAMED),
    total: Math.max(memories.length, all ?? 0),
  };
}

export function colleagueChanges(call: Call, request: Request): Output<'list_colleague_changes'> {
  const { db, nowMs } = call.store;
  const { days, only_rules, limit, offset = 0 } = request;
  const { here, elsewhere } = readPeople(db);
  const { sql, params } = allOf(
    clause('colleague NOT NULL AND at >= ?', new Date(nowMs() - days * DAY_MS).toISOString()),
    // A name may have turned out since to be the person's own.
    clause('colleague NOT IN (SELECT value FROM json_each(?))', JSON.stringify([...here, ...elsewhere])),
    only_rules && clause('rule_in NOT NULL'),
  );
  const found: [Row, Omit<ColleagueChange, 'undo'>][] = [];
  for (let from = 0, rows; found.length <= offset + limit; from += PAGE_ROWS) {
    rows = db.all<Row>(`SELECT * FROM changesets WHERE ${sql} ORDER BY at DESC, row DESC LIMIT ? OFFSET ?`, [
      ...params,
      PAGE_ROWS,
      from,
    ]);
    for (const row of rows) {
      const change = found.length <= offset + limit && describe(call, row, request);
      if (change) found.push([row, change]);
    }
    if (rows.length < PAGE_ROWS) break;
  }
  const outcomes = found.length ? revertOutcomes(db) : undefined;
  const changes = found.slice(offset, offset + limit).map(([{ row }, change]): ColleagueChange => {
    if (change.memories.length === 0) return { ...change, undo: 'none' };
    return { ...change, undo: isUndone(outcomes?.get(row)) ? 'done' : 'possible' };
  });
  return { changes, has_more: found.length > offset + limit };
}

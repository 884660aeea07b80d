/** Lists and counts that take about as long in a large store as in a small one. They go by `groups.ts`. */
import type { MemoryFilter, Scope } from '../../../shared/memory';
import type { Call } from '../../kernel/call';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { filterClause, groupsClause, hasRowFilter, tagsFor } from './filter';

/** Up to this many memories are sorted whole. */
const FEW = 1_000;
const LATEST = 'updated_at DESC, row DESC';
const ORDERS = { update: LATEST, importance: `importance DESC, ${LATEST}` };

/** The memories that `where` lets through. All of them are in the `groups`. */
export interface Selection {
  groups: Clause;
  where: Clause;
}

export interface Listing {
  groups: Clause;
  /** Conditions on groups. Those that meet an earlier one come first. */
  first?: readonly string[];
  by: keyof typeof ORDERS;
}

export const selectionOf = (call: Call, filter: MemoryFilter): Selection => ({
  groups: groupsClause(call, filter),
  where: filterClause(call, filter),
});

const inGroups = ({ sql, params }: Clause): Clause =>
  clause(`group_id IN (SELECT id FROM memory_groups AS memories WHERE ${sql})`, ...params);

const selectRows = (db: Database, from: string, where: Clause, order: string, count: number): number[] =>
  jsonRows(db, `SELECT row AS json FROM ${from} WHERE ${where.sql} ORDER BY ${order} LIMIT ?`, [
    ...where.params,
    count,
  ]);

/** SQLite leaves a group as soon as one of its memories is too far down for the list. */
export function firstRows(
  db: Database,
  { groups, first = [], by }: Listing,
  where: Clause,
  count: number,
): number[] {
  const tier = first.map((condition) => `(${condition}) || `).join('') + "''";
  const tiers = jsonRows<number[]>(
    db,
    `SELECT json_group_array(id) AS json FROM memory_groups AS memories WHERE ${groups.sql} GROUP BY ${tier} ORDER BY ${tier} DESC`,
    groups.params,
  );
  const from = `memories INDEXED BY group_members_by_${by}`;
  let rows: number[] = [];
  for (const ids of tiers)
    if (rows.length < count)
      rows = rows.concat(
        selectRows(db, from, allOf(oneOf('group_id', ids), where), ORDERS[by], count - rows.length),
      );
  return rows;
}

function latestTagged(
  db: Database,
  tags: readonly string[],
  period: Period,
  where: Clause,
  count: number,
): number[] {
  const { sql, params } = allOf(oneOf('tag', tags), within('tagged_update', period));
  return jsonRows(
    db,
    `SELECT DISTINCT row AS json FROM memory_tags WHERE ${sql}
       AND EXISTS (SELECT 1 FROM memories WHERE memories.row = memory_tags.row AND ${where.sql})
     ORDER BY tagged_update DESC, row DESC LIMIT ?`,
    [...params, ...where.params, count],
  );
}

interface Period {
  from?: string | undefined;
  to?: string | undefined;
}

const within = (column: string, { from, to }: Period): Clause =>
  allOf(from && clause(`${column} >= ?`, from), to && clause(`${column} <= ?`, to));

function hasFewAsImportant(db: Database, groups: Clause, least: number): boolean {
  const { sql, params } = inGroups(groups);
  return !db.value(
    `SELECT 1 FROM memories INDEXED BY group_members_by_importance WHERE ${sql} AND importance >= ? LIMIT 1 OFFSET ${FEW}`,
    [...params, least],
  );
}

/** The latest memories that a filter lets through, of those that were written by `as_of` and meet `also`. */
export function latestRows(
  call: Call,
  filter: MemoryFilter & { as_of?: string | undefined },
  count: number,
  also?: Clause,
): number[] {
  const { db } = call.store;
  const { as_of, created_after, created_before, min_importance } = filter;
  const written = {
    from: created_after,
    to: as_of && !(created_before && created_before < as_of) ? as_of : created_before,
  };
  const whereOf = (asked: MemoryFilter): Clause =>
    allOf(filterClause(call, asked), within('created_at', { to: as_of }), also);
  const groups = groupsClause(call, filter);
  const where = whereOf(filter);
  if (filter.memory_ids?.some((id) => id.trim())) return selectRows(db, 'memories', where, LATEST, count);
  if (min_importance && hasFewAsImportant(db, groups, min_importance)) {
    const from = 'memories INDEXED BY group_members_by_importance';
    return selectRows(db, from, allOf(inGroups(groups), where), LATEST, count);
  }

  function changedIn(period: Period): number[] {
    const tags = tagsFor(db, filter);
    if (tags) return latestTagged(db, tags, period, whereOf({ ...filter, tags: undefined }), count);
    const changed = allOf(within('updated_at', period), where);
    // A group in which nothing passes would be read to its end, long after the list is full.
    return hasRowFilter(filter)
      ? selectRows(db, 'memories INDEXED BY memories_by_update', changed, LATEST, count)
      : firstRows(db, { groups, by: 'update' }, changed, count);
  }
  if (!written.from && !written.to) return changedIn({});
  // What was written in a period was last changed in it, unless it is among the edited.
  const isEdited = allOf(clause('updated_at != created_at'), where);
  const edited = selectRows(db, 'memories INDEXED BY memories_edited', isEdited, LATEST, count);
  return selectRows(
    db,
    'memories NOT INDEXED',
    oneOf('row', [...changedIn(written), ...edited]),
    LATEST,
    count,
  );
}

/** A large group with nothing older counts whole, as after an import. */
const CHANGED_SINCE = `iif(total <= ${FEW} OR EXISTS (SELECT 1 FROM memories AS member WHERE group_id = memories.id AND updated_at < ?1),
  (SELECT count(*) FROM memories AS member WHERE group_id = memories.id AND updated_at >= ?1), total)`;

/** How many memories of each type a request sees, the commonest first. */
export function countByType(
  call: Call,
  filter: Scope & Pick<MemoryFilter, 'memory_types' | 'project_path' | 'updated_after'>,
): Map<string, number> {
  const { updated_after: since } = filter;
  const groups = groupsClause(call, filter);
  const parts: Clause[] = [];
  if (hasRowFilter(filter)) {
    const { sql, params } = filterClause(call, filter);
    parts.push(clause(`SELECT type, 1 AS part FROM memories WHERE ${sql}`, ...params));
  } else {
    const counted = since ? clause(CHANGED_SINCE, since) : clause('total');
    const withheld = allOf(
      oneOf('id', call.withheld ?? []),
      clause('group_id NOT NULL'),
      groups,
      within('+updated_at', { from: since }),
    );
    parts.push(
      clause(
        `SELECT type, ${counted.sql} AS part FROM memory_groups AS memories WHERE ${groups.sql}`,
        ...counted.params,
        ...groups.params,
      ),
      clause(`SELECT type, -1 FROM memories WHERE ${withheld.sql}`, ...withheld.params),
    );
  }
  return new Map(
    jsonRows<[string, number]>(
      call.store.db,
      `SELECT json_array(type, sum(part)) AS json FROM (${parts.map(({ sql }) => sql).join(' UNION ALL ')})
       GROUP BY type HAVING sum(part) > 0 ORDER BY sum(part) DESC, type`,
      parts.flatMap(({ params }) => params),
    ),
  );
}

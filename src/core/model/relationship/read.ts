import { LociError } from '../../../shared/errors';
import type { Memory, Scope } from '../../../shared/memory';
import type { Link, Relationship } from '../../../shared/relationship';
import type { Call } from '../../kernel/call';
import type { Database } from '../../platform/db/database';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { scopeClause } from '../workspace/scope';
import { toRelationship, type RelationshipRow } from './projection';

const MAX_LINKS_SHOWN = 500;

/** Relationships with their ends, `source` and `target`. One whose end has not arrived yet is left out. */
export const WITH_ENDS = `relationships
  CROSS JOIN memories AS source ON source.id = relationships.from_memory_id
  CROSS JOIN memories AS target ON target.id = relationships.to_memory_id`;

export const IS_LIVE = clause(
  'NOT relationships.unlinked AND source.trashed_at IS NULL AND target.trashed_at IS NULL',
);

/** The condition on `WITH_ENDS` for what a request sees: both ends in its scope, or the memory it asked about. */
export function visibleClause(call: Call, scope: Scope, askedAboutId = ''): Clause {
  const sees = (end: string): Clause => {
    const { sql, params } = scopeClause(call, scope, end);
    return { sql: `${sql} OR ${end}.id = ?`, params: [...params, askedAboutId] };
  };
  return allOf(IS_LIVE, sees('source'), sees('target'));
}

export function touchesAny(ids: readonly string[]): Clause {
  const from = oneOf('relationships.from_memory_id', ids);
  const to = oneOf('relationships.to_memory_id', ids);
  return clause(`${from.sql} OR ${to.sql}`, ...from.params, ...to.params);
}

export type RowWithEnds = RelationshipRow &
  Record<'from_title' | 'to_title', string> &
  Record<'from_type' | 'to_type', Memory['type']>;

/** `order` is a constant of the caller's, never user input. A limit of -1 is none. */
export function selectRelationships(
  db: Database,
  where: Clause,
  order: string,
  limit = -1,
  offset = 0,
): RowWithEnds[] {
  return db.all<RowWithEnds>(
    `SELECT relationships.*, source.title AS from_title, source.type AS from_type,
            target.title AS to_title, target.type AS to_type
     FROM ${WITH_ENDS} WHERE ${where.sql} ORDER BY ${order} LIMIT ? OFFSET ?`,
    [...where.params, limit, offset],
  );
}

export const countRelationships = (db: Database, where: Clause): number =>
  db.value<number>(`SELECT count(*) FROM ${WITH_ENDS} WHERE ${where.sql}`, where.params) ?? 0;

export function requireRelationship(call: Call, id: string, { includeUnlinked = false } = {}): Relationship {
  const reachable = { scope: 'all' } as const;
  const where = allOf(
    clause('relationships.id = ?', id),
    !includeUnlinked && clause('NOT relationships.unlinked'),
    scopeClause(call, reachable, 'source'),
    scopeClause(call, reachable, 'target'),
  );
  const [row] = selectRelationships(call.store.db, where, 'NULL');
  if (row) return toRelationship(row);
  throw new LociError({
    code: 'RELATION_NOT_FOUND',
    message: `There is no relationship with the id ${id}.`,
    remediation: 'Read one of its memories to see the ids of its relationships.',
    context: { parameter: 'relationship_id' },
  });
}

/** A memory's relationships in both directions, strongest first. */
export function linksOf(call: Call, { id }: Pick<Memory, 'id'>): { links: Link[]; total_links: number } {
  const { db } = call.store;
  const touches = clause('relationships.from_memory_id = ? OR relationships.to_memory_id = ?', id, id);
  const where = allOf(touches, visibleClause(call, {}, id));
  const rows = selectRelationships(
    db,
    where,
    'relationships.strength DESC, relationships.row',
    MAX_LINKS_SHOWN,
  );
  const links = rows.map((row): Link => {
    const relationship = toRelationship(row);
    return row.from_memory_id === id
      ? {
          relationship,
          direction: 'outgoing',
          memory: { id: row.to_memory_id, title: row.to_title, type: row.to_type },
        }
      : {
          relationship,
          direction: 'incoming',
          memory: { id: row.from_memory_id, title: row.from_title, type: row.from_type },
        };
  });
  return { links, total_links: rows.length < MAX_LINKS_SHOWN ? rows.length : countRelationships(db, where) };
}

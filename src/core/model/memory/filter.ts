import type { MemoryFilter } from '../../../shared/memory';
import { checkPeriod } from '../../../shared/periods';
import { normalizeRelationshipType } from '../../../shared/relationship-types';
import type { Call } from '../../kernel/call';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { resolveWorkspace } from '../workspace/identity';
import { scopeClause } from '../workspace/scope';
import { tagIdentity } from './fields';
import { NO_PLACEHOLDER } from './placeholders';

/** The tags that a filter asks for, if any: `client` also finds `client/ida`. */
export function tagsFor(db: Database, { tags }: MemoryFilter): string[] | undefined {
  const wanted = filled(tags)
    ?.map(tagIdentity)
    .flatMap((tag) => [tag, tag.replace(/^#|\/$/g, '')]);
  return (
    wanted &&
    jsonRows(
      db,
      `WITH RECURSIVE found (parent, name) AS (
         SELECT value, value FROM json_each(?) UNION
         SELECT parent, (SELECT min(tag) FROM memory_tags WHERE tag > max(name, parent || '/') AND tag < parent || '0')
         FROM found WHERE name NOT NULL)
       SELECT json_quote(name) AS json FROM found WHERE name NOT NULL`,
      [JSON.stringify(wanted)],
    )
  );
}

function hasAnyTag(tags: readonly string[]): Clause {
  const { sql, params } = oneOf('tag', tags);
  return clause(`memories.row IN (SELECT row FROM memory_tags WHERE ${sql})`, ...params);
}

/** Undefined for a list with nothing in it but blanks, which filters nothing. */
function filled(labels: readonly string[] | undefined): string[] | undefined {
  const given = labels?.filter((label) => label.trim());
  return given?.length ? given : undefined;
}

function namesAnyEntity(entities: readonly string[]): Clause {
  return clause(
    `EXISTS (SELECT 1 FROM json_each(memories.fields, '$.entities') AS held, json_each(?) AS wanted
             WHERE held.value = wanted.value COLLATE NOCASE)`,
    JSON.stringify(entities),
  );
}

function hasLinkOfType(types: readonly string[]): Clause {
  const { sql, params } = oneOf('known_type', types.map(normalizeRelationshipType));
  return clause(
    `EXISTS (SELECT 1 FROM relationships CROSS JOIN memories AS other
               ON other.id = iif(from_memory_id = memories.id, to_memory_id, from_memory_id)
             WHERE (from_memory_id = memories.id OR to_memory_id = memories.id)
               AND NOT unlinked AND other.trashed_at IS NULL AND ${sql})`,
    ...params,
  );
}

function hasMeta(wanted: Record<string, string>): Clause {
  return clause(
    `(SELECT count(*) FROM json_each(memories.fields, '$.meta') AS held, json_each(?) AS wanted
      WHERE held.key = wanted.key AND held.value = wanted.value) = ?`,
    JSON.stringify(wanted),
    Object.keys(wanted).length,
  );
}

function belongsToProject(call: Call, path: string): Clause {
  return clause(
    "memories.fields ->> '$.context.project_path' = ? OR memories.workspace = ?",
    path,
    call.caller.confined ? null : resolveWorkspace(call.store, path),
  );
}

/** The part of a filter that all memories of a group meet alike. It is a condition on `memory_groups AS memories` too. */
export function groupsClause(call: Call, filter: MemoryFilter): Clause {
  const { memory_types, statuses, pinned, done, project_path } = filter;
  return allOf(
    // Naming a project looks beyond the caller's own workspace.
    scopeClause(call, { ...filter, scope: filter.scope ?? (project_path?.trim() ? 'all' : undefined) }),
    memory_types?.length && oneOf('memories.type', memory_types),
    statuses?.length && oneOf('memories.status', statuses),
    pinned !== undefined && clause('memories.pinned = ?', Number(pinned)),
    done !== undefined && clause(`memories.fields ->> '$.done' IS ${done ? '' : 'NOT '}1`),
  );
}

/** Whether it asks for something that no index has in the order of a list. */
export const hasRowFilter = (filter: MemoryFilter): boolean =>
  [
    filled(filter.entities),
    filled(filter.relationship_filter),
    filter.meta_filter,
    filter.project_path?.trim(),
    filter.min_importance,
    filter.used_after,
  ].some(Boolean);

/** The condition on the `memories` table for a caller's filter, its scope included. */
export function filterClause(
  call: Call,
  filter: MemoryFilter,
  { trashed = false, placeholders = false } = {},
): Clause {
  const { min_importance } = filter;
  const tags = tagsFor(call.store.db, filter);
  const [entities, linkTypes] = [filter.entities, filter.relationship_filter].map(filled);
  const project_path = filter.project_path?.trim();
  // In the window an empty selection is nothing. A model means by it that it has none to give.
  const ids = call.caller.kind === 'client' ? filled(filter.memory_ids) : filter.memory_ids;
  checkPeriod(['created_after', filter.created_after], ['created_before', filter.created_before]);
  return allOf(
    clause(`memories.trashed_at IS ${trashed ? 'NOT NULL' : 'NULL'}`),
    !placeholders && !trashed && NO_PLACEHOLDER,
    groupsClause(call, filter),
    ids && oneOf('memories.id', ids),
    linkTypes && hasLinkOfType(linkTypes),
    call.withheld?.length &&
      clause('memories.id NOT IN (SELECT value FROM json_each(?))', JSON.stringify(call.withheld)),
    filter.meta_filter && hasMeta(filter.meta_filter),
    tags && hasAnyTag(tags),
    entities && namesAnyEntity(entities),
    project_path && belongsToProject(call, project_path),
    min_importance && clause('memories.importance >= ?', min_importance),
    filter.created_after && clause('memories.created_at >= ?', filter.created_after),
    filter.created_before && clause('memories.created_at < ?', filter.created_before),
    filter.updated_after && clause('memories.updated_at >= ?', filter.updated_after),
    filter.used_after && clause('memories.last_used >= ?', filter.used_after),
  );
}

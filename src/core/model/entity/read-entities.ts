import type { Memory } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Entity, Relation } from '../../../shared/operations/entity';
import type { Call } from '../../kernel/call';
import type { Database } from '../../platform/db/database';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { IS_LIVE, selectRelationships, touchesAny } from '../relationship/read';
import { entityFinder, graphScope, toEntity } from './entities';
import { NO_PLACEHOLDER } from '../memory/placeholders';

const RANKED_MATCHES = 10;
const SCAN_PAGE_SIZE = 500;
/** More than this would not fit any answer. */
const MAX_PAGE_LENGTH = 4_000_000;
const ENTITY_TYPE = "memories.fields ->> '$.entity_type'";

type EntityRow = Pick<Memory, 'id' | 'revision' | 'title' | 'entity_type' | 'content'>;

/** An archived entity gives way to a current one of its name, as after a merge. */
const inGraph = (call: Call, table: string): Clause =>
  clause(
    `${table}.type = 'entity' AND +${table}.workspace IS ? AND ${table}.trashed_at IS NULL
     AND (${table}.status != 'archived' OR NOT EXISTS (
       SELECT 1 FROM memories AS merged WHERE merged.type = 'entity' AND merged.title = ${table}.title
       AND +merged.workspace IS ${table}.workspace AND merged.trashed_at IS NULL AND +merged.status != 'archived'))`,
    graphScope(call),
  );

/** In the order in which they were made. */
function selectIds(call: Call, condition?: Clause): string[] {
  const { sql, params } = allOf(inGraph(call, 'memories'), NO_PLACEHOLDER, condition);
  return call.store.db.column<string>(`SELECT id FROM memories WHERE ${sql} ORDER BY row`, params);
}

function* readRows(db: Database, ids: readonly string[]): Generator<EntityRow> {
  for (let start = 0; start < ids.length; start += SCAN_PAGE_SIZE) {
    yield* db.all<EntityRow>(
      `SELECT memories.id, revision, title, ${ENTITY_TYPE} AS entity_type, content
       FROM json_each(?) AS wanted CROSS JOIN memories ON memories.id = wanted.value ORDER BY wanted.key`,
      [JSON.stringify(ids.slice(start, start + SCAN_PAGE_SIZE))],
    );
  }
}

/** SQLite folds the case of ASCII only, so it narrows the search and JavaScript decides. */
function idsContaining(call: Call, query: string): string[] {
  const wanted = query.toLowerCase();
  // Without i and k, which are also what İ and the Kelvin sign fold to.
  const [longest = ''] = (wanted.match(/[ -hjl-~]{1,200}/g) ?? []).sort((a, b) => b.length - a.length);
  const pattern = `%${longest.replace(/[%_]/g, '_')}%`;
  const candidates = selectIds(
    call,
    clause(`title LIKE ? OR ${ENTITY_TYPE} LIKE ? OR content LIKE ?`, pattern, pattern, pattern),
  );
  const contains = ({ name, entityType, observations }: Entity): boolean =>
    [name, entityType, ...observations].some((text) => text.toLowerCase().includes(wanted));
  const found: string[] = [];
  for (const row of readRows(call.store.db, candidates)) if (contains(toEntity(row))) found.push(row.id);
  return found;
}

/** Whatever holds the query as written comes first, best first. Recall's other matches follow. */
async function search(call: Call, query: string): Promise<string[]> {
  if (!query.trim()) return idsContaining(call, query);
  const scope = call.caller.confined ? 'workspace' : 'global';
  const { memories } = await call.run('recall_memories', {
    query,
    scope,
    memory_types: ['entity'],
    limit: RANKED_MATCHES,
  });
  const hits = memories.map(({ id }) => id);
  const shown = new Set(selectIds(call, oneOf('id', hits)));
  const literal = new Set(idsContaining(call, query));
  return [
    ...new Set([...hits.filter((id) => literal.has(id)), ...literal, ...hits.filter((id) => shown.has(id))]),
  ];
}

function relationsOf(call: Call, ids: readonly string[]): Relation[] {
  const where = allOf(touchesAny(ids), IS_LIVE, inGraph(call, 'source'), inGraph(call, 'target'));
  return selectRelationships(call.store.db, where, 'relationships.row').map((row) => ({
    from: row.from_title,
    to: row.to_title,
    relationType: row.type,
  }));
}

export async function readEntities(
  call: Call,
  { names, query, limit, offset }: ParsedInput<'read_entities'>,
): Promise<Output<'read_entities'>> {
  const { db } = call.store;
  const find = entityFinder(call);
  const named = names?.flatMap((name) => find(name)?.id ?? []);
  const ids = query === undefined ? selectIds(call, named && oneOf('id', named)) : await search(call, query);
  return db.read(() => {
    const rows: EntityRow[] = [];
    let length = 0;
    for (const row of readRows(db, ids.slice(offset, offset + limit))) {
      rows.push(row);
      if ((length += row.content.length) > MAX_PAGE_LENGTH) break;
    }
    const memory_ids = rows.map(({ id }) => id);
    return {
      entities: rows.map(toEntity),
      relations: relationsOf(call, memory_ids),
      total: ids.length,
      memory_ids,
      read: rows.map(({ id, revision }) => ({ id, revision })),
    };
  });
}

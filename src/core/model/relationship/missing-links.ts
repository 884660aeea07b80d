/** The names that links lead to and no memory has. The graph draws them as ghosts. */
import type { Output, ParsedInput } from '../../../shared/operations';
import { linkName, linkTarget, mayNameNote } from '../../../shared/wiki-links';
import type { Call } from '../../kernel/call';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import type { Clause } from '../../platform/db/sql';
import { filterClause } from '../memory/filter';
import { PLACEHOLDER_ROWS } from '../memory/placeholders';

type Missing = Output<'list_missing_links'>['missing'][number];

const IS_NAMED = (text: string, name: string): string => `(
  EXISTS (SELECT 1 FROM memories AS other WHERE other.title = ${text} COLLATE NOCASE AND other.trashed_at IS NULL)
  OR EXISTS (SELECT 1 FROM link_names CROSS JOIN memories AS other USING (row) WHERE link_names.name = ${name} AND other.trashed_at IS NULL))`;

/** In a note of Bear's, what follows a slash is a heading. */
function unwrittenNotes(db: Database, { sql, params }: Clause): Missing[] {
  const links = jsonRows<[from: string, text: string, name: string]>(
    db,
    `SELECT json_array(memories.id, text, name) AS json FROM wiki_links CROSS JOIN memories USING (row)
     WHERE ${sql} AND NOT ${IS_NAMED('text', 'wiki_links.name')} AND NOT (instr(text, '/') AND instr(coalesce(memories.fields ->> '$.source', ''), '.textbundle/')) AND NOT EXISTS (
       SELECT 1 FROM relationships CROSS JOIN memories AS other ON other.id = to_memory_id
       WHERE from_memory_id = memories.id AND other.trashed_at IS NULL AND relationships.fields ->> '$.metadata.wiki_link' = text)`,
    params,
  );
  const byName = new Map<string, { name: string; ids: Set<string> } | undefined>();
  for (const [from, text, name] of links) {
    if (!byName.has(name)) {
      const target = linkTarget(text);
      const isMissing = mayNameNote(target) && !db.value(`SELECT ${IS_NAMED('?', '?')}`, [target, name]);
      byName.set(name, isMissing ? { name: target, ids: new Set() } : undefined);
    }
    byName.get(name)?.ids.add(from);
  }
  return [...byName.values()].flatMap((each) =>
    each ? { name: each.name, memory_id: null, linked_ids: [...each.ids] } : [],
  );
}

const placeholders = (db: Database, { sql, params }: Clause): Missing[] =>
  jsonRows<Missing>(
    db,
    `SELECT json_object('name', ghost.title, 'memory_id', ghost.id, 'linked_ids', json_group_array(DISTINCT memories.id)) AS json
     FROM (${PLACEHOLDER_ROWS}) CROSS JOIN memories AS ghost USING (row)
     CROSS JOIN relationships ON from_memory_id = ghost.id OR to_memory_id = ghost.id
     CROSS JOIN memories ON memories.id = iif(from_memory_id = ghost.id, to_memory_id, from_memory_id)
     WHERE ghost.trashed_at IS NULL AND NOT unlinked AND ${sql} GROUP BY ghost.row`,
    params,
  );

export function listMissingLinks(
  call: Call,
  { limit, ...filter }: ParsedInput<'list_missing_links'>,
): Output<'list_missing_links'> {
  const { db } = call.store;
  const where = filterClause(call, filter);
  // Format 1 also left one for a note that was there under an alias.
  const isUnwritten = ({ name }: Missing): boolean =>
    !db.value(`SELECT ${IS_NAMED('NULL', '?')}`, [linkName(name)]);
  const all = db.read(() => [...unwrittenNotes(db, where), ...placeholders(db, where).filter(isUnwritten)]);
  all.sort((a, b) => b.linked_ids.length - a.linked_ids.length || (a.name < b.name ? -1 : 1));
  return { missing: all.slice(0, limit), total: all.length };
}

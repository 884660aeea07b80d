/**
 * A `[[link]]` in a text is a relationship, derived here on each device. It has a row with no key, and leads to
 * the memory of that title or alias. A record that names the link's text pins it to one memory, as after a rename, and
 * shows only while the text has the link.
 */
import type { Memory } from '../../../shared/memory';
import type { Output } from '../../../shared/operations';
import type { Relationship } from '../../../shared/relationship';
import { linkName, linkTarget } from '../../../shared/wiki-links';
import { jsonRows } from '../../platform/db/json-rows';

import { linkNamesOf, linkTextsOf } from './link-names';
import type { Cells } from '../../kernel/cells';
import { readCells } from '../../kernel/read';
import type { Database } from '../../platform/db/database';
import { mayLink } from '../workspace/scope';
import { linkKey, writeRow, type RelationshipRow } from './projection';

export const WIKI_LINK_TYPE = 'REFERENCES';

export type WikiLink = Output<'resolve_wiki_links'>['wiki_links'][number];
type Source = Pick<Memory, 'id' | 'workspace'>;

type Outgoing = Pick<RelationshipRow, 'row' | 'key' | 'type' | 'to_memory_id' | 'unlinked' | 'fields'>;

const outgoingRows = (db: Database, id: string): Outgoing[] =>
  jsonRows(
    db,
    `SELECT json_object('row', row, 'key', key, 'type', type, 'to_memory_id', to_memory_id, 'unlinked', unlinked, 'fields', fields) AS json
     FROM relationships WHERE from_memory_id = ? AND id != key`,
    [id],
  );

export function wikiTextOf({ fields }: Pick<RelationshipRow, 'fields'>): string | undefined {
  const text = (JSON.parse(fields) as Partial<Relationship>).metadata?.wiki_link;
  return typeof text === 'string' ? text : undefined;
}

/** Of several that go by a name: any before a placeholder, one in the same scope, then one with that very title, the nearest note, the oldest. */
function withTitle(db: Database, from: Source, text: string): Source[] {
  const target = linkTarget(text);
  return jsonRows<Source>(
    db,
    `SELECT json_object('id', id, 'workspace', workspace) AS json FROM (
       SELECT row FROM memories WHERE title COLLATE NOCASE IN (?1, ?2) UNION SELECT row FROM link_names WHERE name = ?3
     ) CROSS JOIN memories USING (row) WHERE trashed_at IS NULL AND id != ?4
     ORDER BY content = '' AND fields ->> '$.meta.placeholder' IS 1, workspace IS ?5 DESC, workspace IS NULL DESC, title = ?1 COLLATE NOCASE DESC, title = ?2 COLLATE NOCASE DESC,
       coalesce(instr(fields ->> '$.source', (
         SELECT nullif(rtrim(path, replace(path, '/', '')), '') FROM (SELECT fields ->> '$.source' AS path FROM memories WHERE id = ?4)
       )) = 1, FALSE) DESC, status = 'archived', created_at, id LIMIT 20`,
    [text, target, linkName(target), from.id, from.workspace],
  );
}

const findByTitle = (db: Database, from: Source, text: string): string | undefined =>
  withTitle(db, from, text).find(({ workspace }) => mayLink(db, from.workspace, workspace))?.id;

/** A link to another workspace opens, though it is no relationship. */

export function resolveWikiLinks(db: Database, from: Source, texts: readonly string[]): WikiLink[] {
  const linked = outgoingRows(db, from.id).filter(({ unlinked }) => !unlinked);
  return texts.flatMap((text) => {
    const memory_id =
      linked.find((row) => wikiTextOf(row) === text)?.to_memory_id ??
      findByTitle(db, from, text) ??
      withTitle(db, from, text)[0]?.id;
    return memory_id === undefined ? [] : { text, memory_id };
  });
}

/** Returns the ids of the memories that have links. */
export function indexWikiLinks(db: Database, entries: readonly { row: number; memory: Memory }[]): string[] {
  const linking = entries
    .map(({ row, memory }) => ({ row, id: memory.id, texts: linkTextsOf(memory) }))
    .filter(({ texts }) => texts.length > 0);
  db.insertAll(
    'INSERT OR IGNORE INTO wiki_links',
    linking.flatMap(({ row, texts }) => texts.map((text) => [row, text, linkName(linkTarget(text))])),
  );
  db.insertAll(
    'INSERT OR IGNORE INTO link_names',
    entries.flatMap(({ row, memory }) => linkNamesOf(memory).map((name) => [name, row])),
  );
  return linking.map(({ id }) => id);
}

/** Returns whether the memory had links. */
export function unindexWikiLinks(db: Database, row: number, memory: Memory): boolean {
  for (const name of linkNamesOf(memory))
    db.run('DELETE FROM link_names WHERE name = ? AND row = ?', [name, row]);
  return db.run('DELETE FROM wiki_links WHERE row = ?', [row]).changes > 0;
}

/** The ids of the memories whose links name any of the titles or aliases. */
export const memoriesLinkingTo = (db: Database, titles: readonly string[]): string[] =>
  titles.length && db.value('SELECT 1 FROM wiki_links')
    ? db.column(
        `SELECT DISTINCT memories.id FROM json_each(?) CROSS JOIN wiki_links ON name = value
         CROSS JOIN memories USING (row)`,
        [JSON.stringify([...new Set(titles.map((title) => linkName(linkTarget(title))))])],
      )
    : [];

function deriveLinksOf(db: Database, from: Source & { row: number; created_at: string }): void {
  const texts = new Set(
    jsonRows<string>(db, 'SELECT json_quote(text) AS json FROM wiki_links WHERE row = ?', [from.row]),
  );
  const rows = outgoingRows(db, from.id);
  const pinned = new Set<string>();
  /** A link of any type stands for the text's, and so does one that the person removed. */
  const taken = new Set<string>();
  for (const row of rows.filter(({ key }) => key !== '')) {
    const text = wikiTextOf(row);
    const isUnlinked = readCells(db, 'relationship', row.key)?.unlinked?.[1] === true;
    if (!isUnlinked || row.type === WIKI_LINK_TYPE) taken.add(row.to_memory_id);
    if (text === undefined) continue;
    if (!isUnlinked) pinned.add(text);
    const isHidden = Number(isUnlinked || !texts.has(text));
    if (isHidden !== row.unlinked)
      db.run('UPDATE relationships SET unlinked = ? WHERE row = ?', [isHidden, row.row]);
    // It is pinned to a text that is gone, and another text leads to the same memory.
    if (
      isHidden &&
      !isUnlinked &&
      [...texts].some((other) => findByTitle(db, from, other) === row.to_memory_id)
    )
      db.run('UPDATE relationships SET unlinked = FALSE WHERE row = ?', [row.row]);
  }
  const wanted = new Map<string, string>();
  for (const text of texts) {
    const to = pinned.has(text) ? undefined : findByTitle(db, from, text);
    if (to !== undefined && !taken.has(to) && !wanted.has(to)) wanted.set(to, text);
  }
  for (const row of rows.filter(({ key }) => key === '')) {
    if (wanted.get(row.to_memory_id) === wikiTextOf(row)) wanted.delete(row.to_memory_id);
    else db.run('DELETE FROM relationships WHERE row = ?', [row.row]);
  }
  for (const [to, text] of wanted) {
    const ends = { from_memory_id: from.id, to_memory_id: to, type: WIKI_LINK_TYPE };
    const cells: Cells = {
      created_at: ['', from.created_at],
      'evidence_count/start': ['', 1],
      'metadata/wiki_link': ['', [text]],
    };
    writeRow(db, { ...ends, id: linkKey(ends), key: '' }, cells);
  }
}

export function deriveWikiLinks(db: Database, memoryIds: readonly string[]): void {
  if (memoryIds.length === 0) return;
  const sources = db.all<Parameters<typeof deriveLinksOf>[1]>(
    `SELECT row, memories.id, workspace, created_at FROM json_each(?) CROSS JOIN memories ON memories.id = value
     WHERE EXISTS (SELECT 1 FROM wiki_links WHERE wiki_links.row = memories.row)
       OR EXISTS (SELECT 1 FROM relationships WHERE from_memory_id = memories.id AND instr(relationships.fields, '"wiki_link"'))`,
    [JSON.stringify([...new Set(memoryIds)])],
  );
  for (const source of sources) deriveLinksOf(db, source);
}

export function dropDerivedLinksOf(db: Database, id: string): void {
  db.run("DELETE FROM relationships WHERE (from_memory_id = ?1 OR to_memory_id = ?1) AND key = ''", [id]);
}

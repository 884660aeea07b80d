import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { lastChange } from '../../kernel/read';
import { filterClause } from '../../model/memory/filter';
import { cardsOf, countMemories } from '../../model/memory/read';
import { jsonRows } from '../../platform/db/json-rows';
import { allOf, oneOf, type Clause } from '../../platform/db/sql';
import { defineService } from '../../platform/services';
import { textClause } from '../../search/search-index';
import { fold } from '../../search/words';

type Listing = ParsedInput<'list_memories'>;

export const folded = (text: string): string => fold(text).toLowerCase();

/** The trash is not in the search index, so it is read through. */
function trashedWithWords({ store: { db } }: Call, query: string): Clause | undefined {
  const words = folded(query).match(/\S+/g);
  if (!words) return undefined;
  const trashed = db.all<{ row: number; text: string }>(
    `SELECT row, concat_ws(' ', title, content, fields ->> '$.summary', fields ->> '$.tags', fields ->> '$.entities') AS text
     FROM memories WHERE trashed_at NOT NULL`,
  );
  const rows = trashed.flatMap(({ row, text }) => {
    const held = folded(text);
    return words.every((word) => held.includes(word)) ? row : [];
  });
  return oneOf('memories.row', rows);
}

const listed = (call: Call, listing: Listing): Clause =>
  allOf(
    filterClause(call, listing, { trashed: listing.trashed }),
    listing.trashed ? trashedWithWords(call, listing.query) : textClause(listing.query),
  );

/** Scrolling asks for one page after another of the same order. */
const latestOrder = defineService(() => ({ key: '', ids: [] as string[] }));

/** SQLite knows the order of ASCII alone, which puts "Éclair" after "Zebra". */
function idsByTitle({ store }: Call, { query, order }: Listing, where: Clause): string[] {
  const latest = latestOrder(store);
  const key = JSON.stringify([lastChange(store.db), where, order]);
  if (latest.key === key) return latest.ids;
  const { compare } = new Intl.Collator(undefined, { numeric: true, sensitivity: 'accent' });
  const rows = jsonRows<[id: string, title: string]>(
    store.db,
    `SELECT json_array(id, title) AS json FROM memories WHERE ${where.sql} ORDER BY title COLLATE NOCASE, row`,
    where.params,
  ).sort(([, a], [, b]) => compare(a, b));
  if (order === 'desc') rows.reverse();
  const exact = query.trim() ? rows.filter(([, title]) => compare(title, query.trim()) === 0) : [];
  return Object.assign(latest, { key, ids: [...new Set([...exact, ...rows])].map(([id]) => id) }).ids;
}

export function listMemoryIds(call: Call, listing: Listing, where = listed(call, listing)): string[] {
  const { sort, order, limit, offset } = listing;
  if (sort === 'title') return idsByTitle(call, listing, where).slice(offset, offset + limit);
  const exact = listing.query.trim() ? [listing.query.trim()] : [];

  return call.store.db.column<string>(
    `SELECT id FROM memories WHERE ${where.sql} ORDER BY ${exact.length ? 'title = ? COLLATE NOCASE DESC, ' : ''}${sort} ${order}, row ${order} LIMIT ? OFFSET ?`,
    [...where.params, ...exact, limit, offset],
  );
}

/** Only the ids are sorted, so a page far down costs little more than the first. */
export function listMemories(call: Call, listing: Listing): Output<'list_memories'> {
  const { db } = call.store;
  const where = listed(call, listing);
  return db.read(() => ({
    memories: cardsOf(db, listMemoryIds(call, listing, where)),
    total: countMemories(db, where),
  }));
}

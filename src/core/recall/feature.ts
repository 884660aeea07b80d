import type { Output, ParsedInput } from '../../shared/operations';
import type { Hit, recallOperations } from '../../shared/operations/recall';
import type { Call, Feature } from '../call';
import { filterClause } from '../memory/filter';
import { noteRead } from '../memory/last-read';
import { selectCards } from '../memory/read';
import { CARD_COLUMNS, toCard, type MemoryRow } from '../memory/rows';
import { toQueryTerms } from './words';

function search(call: Call, input: ParsedInput<'search_memories'>): Output<'search_memories'> {
  const { db } = call.store;
  const { limit, offset } = input;
  const query = [input.query, ...(input.terms ?? [])].join(' ').trim();
  const terms = toQueryTerms(query);
  const where = filterClause(call, input);
  let hits: Hit[] = [];
  if (!query) {
    hits = selectCards(db, where, 'updated_at DESC, row DESC', limit + 1, offset).map((card) => ({
      ...card,
      score: 0,
    }));
  } else if (terms.length) {
    hits = db
      .all<MemoryRow & { score: number }>(
        `SELECT ${CARD_COLUMNS}, -bm25(memory_search, 3, 1, 2, 2) AS score
         FROM memory_search CROSS JOIN memories ON memories.row = memory_search.rowid
         WHERE memory_search MATCH ? AND ${where.sql} ORDER BY score DESC LIMIT ? OFFSET ?`,
        [terms.join(input.match_mode === 'all' ? ' AND ' : ' OR '), ...where.params, limit + 1, offset],
      )
      .map((row) => ({ ...toCard(row), score: row.score }));
  }
  const memories = hits.slice(0, limit);
  noteRead(
    call,
    memories.filter(({ truncated }) => !truncated),
  );
  return { memories, has_more: hits.length > limit };
}

export const recallFeature: Feature<typeof recallOperations> = {
  handlers: {
    recall_memories: (call, input) => search(call, { ...input, match_mode: 'any' }),
    search_memories: search,
  },
};

import type { Output, ParsedInput } from '../../shared/operations';
import type { Call } from '../call';
import { oneOf } from '../db/sql';
import { filterClause } from '../memory/filter';
import { noteRead } from '../memory/last-read';
import { selectCards } from '../memory/read';
import { bestMatches } from './full-text';
import { termsOf, toMatch } from './words';

export function searchMemories(call: Call, input: ParsedInput<'search_memories'>): Output<'search_memories'> {
  const { db } = call.store;
  const { limit, offset } = input;
  const query = [input.query, ...(input.terms ?? [])].join(' ').trim();
  const terms = termsOf(query, { typing: call.caller.kind === 'person' });
  const where = filterClause(call, input);
  const matches = terms.length
    ? bestMatches(db, toMatch(terms, input.match_mode), where, offset + limit + 1)
    : [];
  const hits = query
    ? matches
        .slice(offset)
        .flatMap(({ row, score }) =>
          selectCards(db, oneOf('row', [row]), 'NULL', 1).map((card) => ({ ...card, score, why: [] })),
        )
    : selectCards(db, where, 'updated_at DESC, row DESC', limit + 1, offset).map((card) => ({
        ...card,
        score: 0,
        why: [],
      }));
  const memories = hits.slice(0, limit);
  noteRead(
    call,
    memories.filter(({ truncated }) => !truncated),
  );
  return { memories, has_more: hits.length > limit };
}

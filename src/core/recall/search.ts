import type { Output, ParsedInput } from '../../shared/operations';
import type { Call } from '../call';
import { oneOf } from '../db/sql';
import { filterClause } from '../memory/filter';
import { bestMatches } from './full-text';
import { toAnswer, toFound, type Found } from './hits';
import { arrange } from './links';
import { phrasesOf, termsOf, toMatch, withParts, type Term } from './words';

type Request = ParsedInput<'recall_memories'>;

export function listLatest(call: Call, request: Request): Output<'recall_memories'> {
  const { limit, offset } = request;
  const where = filterClause(call, request);
  const latest = call.store.db.all<Pick<Found, 'row' | 'id' | 'title'>>(
    `SELECT row, id, title FROM memories WHERE ${where.sql} ORDER BY updated_at DESC, row DESC LIMIT ? OFFSET ?`,
    [...where.params, limit + 1, offset],
  );
  const page = latest.slice(0, limit).map((memory) => ({ ...memory, score: 0, words: [], why: [] }));
  return toAnswer(call, page, latest.length > limit, request);
}

/** Phrases add to the score of what has the words anyway, so they change the order and never the set. */
export function matchFor(query: string, terms: readonly Term[], mode: 'any' | 'all'): string {
  const match = toMatch(terms, mode);
  const phrases = phrasesOf(query);
  if (!phrases.length) return match;
  return mode === 'any'
    ? [match, ...phrases].join(' OR ')
    : `${match} AND (${[toMatch(terms, 'any'), ...phrases].join(' OR ')})`;
}

/** By words and filters alone, and quick enough for every keystroke. */
export function searchMemories(
  call: Call,
  request: ParsedInput<'search_memories'>,
): Output<'search_memories'> {
  const { store, caller } = call;
  const { limit, offset } = request;
  const query = [request.query, ...(request.terms ?? [])].join(' ');
  if (!query.trim()) return listLatest(call, request);
  const where = filterClause(call, request);

  const search = (typing: boolean): Output<'search_memories'> | undefined => {
    const terms = termsOf(query, { typing });
    if (!terms.length) return undefined;
    const matches = bestMatches(
      store.db,
      matchFor(query, terms, request.match_mode),
      where,
      offset + limit + 1,
    );
    if (!matches.length) return undefined;
    const page = toFound(store.db, matches.slice(offset, offset + limit), withParts(terms));
    const onPage = oneOf(
      '+memories.row',
      page.map(({ row }) => row),
    );
    return toAnswer(call, arrange(store, page, onPage), matches.length > offset + limit, request);
  };
  // A person may be in the middle of a word. A client means the whole word, unless no memory has it.
  return (
    (caller.kind === 'person' ? undefined : search(false)) ??
    search(true) ?? { memories: [], has_more: false }
  );
}

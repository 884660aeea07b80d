import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { filterClause } from '../../model/memory/filter';
import { latestRows } from '../../model/memory/listing';
import { WordSearch } from '../../search/full-text';
import { languageOf } from '../../search/store-languages';
import { arrange, leadWith, withExactTitle } from './arrange';
import { standingsFor, toAnswer, toFound, type Asking } from './hits';

type Answer = Promise<Output<'search_memories'>>;

export function listLatest(call: Call, request: Asking & Record<'limit' | 'offset', number>): Answer {
  const { limit, offset, as_of: asOf } = request;
  const latest = latestRows(call, request, offset + limit + 1).slice(offset);
  const found = toFound(
    call.store.db,
    latest.slice(0, limit).map((row) => ({ row, score: 0 })),
  );
  return toAnswer(call, {
    found,
    hasMore: latest.length > limit,
    standings: standingsFor(call, request),
    asOf,
  });
}

/** By words and filters alone, and quick enough for every keystroke. */
export async function searchMemories(call: Call, request: ParsedInput<'search_memories'>): Answer {
  const { store, caller } = call;
  const { db } = store;
  const { limit, offset } = request;
  const query = [request.query, ...(request.terms ?? [])].join(' ');
  if (!query.trim()) return listLatest(call, request);
  const where = filterClause(call, request);
  const language = await languageOf(db, query);
  const exact = withExactTitle(db, query, where);
  const standings = standingsFor(call, request);
  // A person may be in the middle of a word. A client means the whole word, unless no memory has it.
  for (const typing of caller.kind === 'person' ? [true] : [false, true]) {
    const words = new WordSearch(db, query, { mode: request.match_mode, typing, language });
    const matches = words.best(where, offset + limit + 1);
    if (matches.length + exact.length === 0) continue;
    const skipped = exact.length ? 0 : offset;
    const all = leadWith(exact, toFound(db, matches.slice(skipped), words)).slice(offset - skipped);
    const page = arrange(all.slice(0, limit), standings, { mayBring: false });
    return toAnswer(call, {
      found: offset ? page : leadWith(exact.slice(0, limit), page),
      hasMore: all.length > limit,
      standings,
    });
  }
  return { memories: [], has_more: false };
}

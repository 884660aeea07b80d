/** Answers a question: with what is relevant, or with as many of the best matches as were asked for. */
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { groupsClause } from '../../model/memory/filter';
import { jsonRows } from '../../platform/db/json-rows';
import { allOf, oneOf } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import { languageOf, updateLanguages } from '../../search/store-languages';
import type { Language } from '../../search/words';
import { rankingAdvice } from '../learning/ranking-advice';
import { arrange, leadWith, withExactTitle, withoutCopies } from './arrange';
import { changesToExamine, tryDeriving } from './catch-up';
import { namedTimes, type NamedTime } from './dates';
import { newerFirst } from './doubts/newer-first';
import type { Found } from './found';
import { findable, standingsFor, toFound, toRecalled, type Asking } from './hits';
import { recallPassages, wantsPassages } from './passages';
import { readForeignQuestion, readQuestion } from './questions';
import { rank, type Query } from './rank';
import { relevantIn } from './relevance';
import { listLatest } from './search';
import { Standings } from './standings';
import { listTopic } from './topics';

/** Without a limit. What they bring along comes on top. */
const PAGE_SIZE = 10;
const LATEST_SIZE = 20;
const RECENT_SIZE = 6;
const MAX_UNKNOWN_WORDS = 8;
const EXAMINED_AT_ONCE = 20;

type Answer = Output<'recall_memories'>;

async function timesIn(query: string, nowMs: number, language: Language | undefined): Promise<NamedTime[]> {
  const english = namedTimes(query, nowMs);
  return english.length || !language
    ? english
    : (await import('./text-dates')).datesIn(query, () => nowMs, language.code);
}

/** Undefined where the query asks for no kind of memory, or names a subject that none of that kind is about. */
async function answerByKind(call: Call, request: Asking, query: Query): Promise<Found[] | undefined> {
  const { db } = call.store;
  const asked =
    readQuestion(query.text, query.times) ??
    (query.language && (await readForeignQuestion(call.store, query.text)));
  if (!asked) return undefined;
  const period = query.times[0]?.periods[0];
  const within = { groups: groupsClause(call, request), where: query.where };
  const cards = listTopic(db, asked.topic, within, standingsFor(call, request), period);
  const ids = cards
    .slice(0, asked.topic === 'recent' && !period && !asked.subject ? RECENT_SIZE : undefined)
    .map(({ id }) => id);
  if (ids.length === 0)
    return asked.subject || ['person', 'rules', 'preferences'].includes(asked.topic) ? undefined : [];
  const { sql, params } = oneOf('id', ids);
  if (!asked.subject) {
    const rows = new Map(
      jsonRows<[string, number]>(db, `SELECT json_array(id, row) AS json FROM memories WHERE ${sql}`, params),
    );
    return cards
      .slice(0, ids.length)
      .map(({ id, title }) => ({ id, title, row: rows.get(id) ?? 0, score: 1, words: [], why: [asked.why] }));
  }
  // "When is the report due?" asks for one fact, which need not be of that kind.
  if (!['work', 'problems'].includes(asked.topic)) return undefined;
  const narrowed = {
    ...query,
    text: asked.subject,
    where: allOf(query.where, oneOf('memories.id', ids)),
    advice: undefined,
  };
  const { found } = relevantIn(call, await rank(call, narrowed), narrowed);
  return found.length ? found : undefined;
}

export async function readQuery(call: Call, request: Asking & { query: string }): Promise<Query> {
  const { store } = call;
  const { db } = store;
  const { query: text } = request;
  await tryDeriving(store, (write) => updateLanguages(db, write));
  const at = request.as_of ?? now(store);
  const language = await languageOf(db, text);
  const times = await timesIn(text, Date.parse(at), language);
  return { text, where: findable(call, request), at, language, times, advice: undefined };
}

/** The quality benchmark passes advice of its own, to see what each signal adds. */
export async function recallMemories(
  call: Call,
  request: ParsedInput<'recall_memories'>,
  advise = rankingAdvice,
): Promise<Answer> {
  if (!request.query.trim()) return listLatest(call, { ...request, limit: request.limit ?? LATEST_SIZE });
  const query = { ...(await readQuery(call, request)), advice: advise(call, request.query) };
  if (!wantsPassages(call, request)) return answerWithMemories(call, request, query);
  // While the models work for one, the indexes are searched for the other.
  const [answer, passages] = await Promise.all([
    answerWithMemories(call, request, query),
    recallPassages(call, request, query),
  ]);
  return passages.length ? { ...answer, passages } : answer;
}

async function answerWithMemories(
  call: Call,
  request: ParsedInput<'recall_memories'>,
  query: Query,
): Promise<Answer> {
  const { store } = call;
  const { db } = store;
  const { limit, offset, as_of: asOf } = request;
  const { text, where, at } = query;
  const exact = withExactTitle(db, text, where);
  const ofKind = await answerByKind(call, request, query);
  const end = offset + (limit ?? PAGE_SIZE);
  if (ofKind && limit === undefined) {
    const all = leadWith(exact, ofKind);
    return toRecalled(call, {
      found: all.slice(offset, end),
      hasMore: all.length > end,
      standings: standingsFor(call, request),
      asOf,
    });
  }

  const ranking = await rank(call, query);
  const { found, unknown } =
    limit === undefined ? relevantIn(call, ranking, query) : { found: ranking.ranked, unknown: [] };
  // After a large import the background has not come to every memory yet.
  const head = found.slice(0, EXAMINED_AT_ONCE).map(({ row }) => row);
  if (changesToExamine(store) > 0)
    await tryDeriving(store, async (write) =>
      (await import('./examine')).examine(db, oneOf('row', head), write),
    );

  const ordered = leadWith([...exact, ...(ofKind ?? [])], await newerFirst(db, found));
  const arranged = arrange(withoutCopies(db, ordered, where), new Standings(db, () => where, at), {
    count: end + 1,
  });
  const page = arranged.slice(offset, end);
  let hasMore = arranged.length > end;
  if (limit !== undefined && ranking.hasTail && !hasMore) {
    const seen = new Set([...arranged, ...ranking.ranked].map(({ row }) => row));
    const tail = ranking.search.best(where, end + 1 + seen.size).filter(({ row }) => !seen.has(row));
    const onPage = tail.slice(Math.max(0, offset - arranged.length), end - arranged.length);
    page.push(...toFound(db, onPage, ranking.search).map((each) => ({ ...each, score: 0 })));
    hasMore = arranged.length + tail.length > end;
  }
  const answer = await toRecalled(call, {
    found: page,
    hasMore,
    standings: standingsFor(call, request),
    asOf,
    isFew: limit === undefined,
  });
  if (arranged.length > 0) return answer;
  const missing = limit === undefined ? unknown : ranking.search.unknownTerms(where);
  return {
    ...answer,
    unknown_words: missing.flatMap(({ written }) => written ?? []).slice(0, MAX_UNKNOWN_WORDS),
  };
}

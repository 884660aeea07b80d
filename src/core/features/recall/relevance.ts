/** Whether a match answers the query at all. Scores only order, so this goes by evidence that has a fixed scale. */
import type { Call } from '../../kernel/call';
import type { WordSearch } from '../../search/full-text';
import { storeLanguages } from '../../search/store-languages';
import type { Term } from '../../search/words';
import type { Candidate } from './candidates';
import { HELPED_BEFORE, type Query, type Ranking } from './rank';
import { SURE_LOGIT, UNREAD_LOGIT } from './rerank';

/** Beside a match that has every word of the query, one that lacks some must score higher to count. */
const SHARE_OF_BEST = { usual: 0.6, besideWhole: 0.75 };
/** With no model: the coverage that answers, without and with a name that no memory has. */
const LEAST_COVERAGE = { usual: 0.4, lackingName: 0.65 };
/** With one: the nearness that answers alone, and the weighted sum of all the evidence that does. */
const LEAST = { nearness: 0.03, sum: 0.08 };
const WEIGHTS = { coverage: 0.3, logit: 0.015, lackingName: 0.2 };

/** A long query, such as a pasted error, is answered by this many of its words. */
const MANY_WORDS = 4;
/** A statement that says who someone is leads on to what is known of them. */
const INTRODUCES =
  /\b(?:son|daughter|child(?:ren)?|kids?|wife|husband|partner|mother|father|sister|brother|boss|manager|colleague|friend|dog|cat|named|called|codename)\b/i;

/** `unknown` are the query's words that no memory has. */
function answers(candidate: Candidate, search: WordSearch, unknown: readonly Term[]): boolean {
  const lacksName = unknown.some(({ isName }) => isName);
  const { words: own, nearness, logit = UNREAD_LOGIT, reachedFrom, signals } = candidate;
  const words = own.length && reachedFrom ? [...own, ...reachedFrom.seed.words] : own;
  // The words of a date are matched by time.
  const coverage = signals.date > 0.5 ? search.shareOf(words) : search.coverageOf(words);
  if (nearness === undefined) {
    const hasMany = own.length >= MANY_WORDS && search.shareOf(own) >= LEAST_COVERAGE.lackingName;
    return hasMany || coverage >= LEAST_COVERAGE[lacksName ? 'lackingName' : 'usual'];
  }
  // To share a name, or all but the name, makes two texts near. Only the reranker can then tell an answer.
  const sharesOnlyNames =
    own.length > 0 && own.every((word) => search.terms.find((term) => term.word === word)?.isName);
  const isSuspect = lacksName ? coverage < LEAST_COVERAGE.lackingName : unknown.length > 0 && sharesOnlyNames;
  if (isSuspect && logit < SURE_LOGIT) return false;
  const near = nearness - (lacksName ? WEIGHTS.lackingName : 0);
  return (
    (near >= LEAST.nearness && (candidate.isSurelyNear || (candidate.logit ?? -Infinity) >= UNREAD_LOGIT)) ||
    near + WEIGHTS.coverage * coverage + WEIGHTS.logit * logit >= LEAST.sum ||
    coverage > 0.99
  );
}

/** Those that answer, and are not far behind the best that does. */
function relevantOf(ranked: readonly Candidate[], search: WordSearch, unknown: readonly Term[]): Set<string> {
  const answering = ranked.filter(
    (candidate) => candidate.isAboutFile || answers(candidate, search, unknown),
  );
  const [best] = answering;
  const isWhole = ({ words }: Candidate): boolean => search.lacking(words).length === 0;
  const leastFor = (candidate: Candidate): number =>
    best ? best.score * SHARE_OF_BEST[isWhole(best) && !isWhole(candidate) ? 'besideWhole' : 'usual'] : 0;
  const relevant = new Set(
    answering.filter((candidate) => candidate.isAboutFile || candidate.score >= leastFor(candidate)),
  );
  for (const candidate of ranked) {
    if (candidate.question && relevant.has(candidate.question)) relevant.add(candidate);
    const { seed, text = '' } = candidate.reachedFrom ?? {};
    if (seed && relevant.has(candidate) && candidate.words.length <= seed.words.length) relevant.add(seed);
    else if (seed && seed === best && INTRODUCES.test(text)) relevant.add(candidate);
  }
  return new Set([...relevant].map(({ id }) => id));
}

/** Asked in another language than the store's, every word is unknown, and that tells nothing. */
function isForeign({ store }: Call, { language }: Query): boolean {
  return !language && storeLanguages(store.db).codes.some((code) => code !== 'en');
}

export function relevantIn(
  call: Call,
  { ranked, search }: Ranking,
  query: Query,
): { found: Candidate[]; unknown: Term[] } {
  const unknown = search.unknownTerms(query.where);
  const relevant = relevantOf(ranked, search, isForeign(call, query) ? [] : unknown);
  return { found: ranked.filter(({ id, why }) => relevant.has(id) || why.includes(HELPED_BEFORE)), unknown };
}

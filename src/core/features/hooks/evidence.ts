/** Nobody asked, so a reminder needs far better grounds than a hit of a recall does. */
import { REMINDER } from '../../../shared/operations/hooks';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import type { WordSearch } from '../../search/full-text';
import type { Candidate } from '../recall/candidates';
import type { Ranking } from '../recall/rank';
import { UNREAD_LOGIT } from '../recall/rerank';

const LEAST = { sum: 0.14, coverage: 0.55, rareWords: 1.75, shareOfBest: 0.7 };
const WEIGHTS = { coverage: 0.3, logit: 0.025 };
/** Where the reranker is off, or skipped source code. */
const UNRERANKED_LOGIT = -2;
/** A longer text has rare words by chance, and needs this many more each time that its length doubles. */
const LENGTH = { shortBytes: 150, perDoubling: 0.8 };
/** What each thumb adds to the evidence, or takes from it. */
const PER_THUMB = 0.1;
const SILENCED_AT = -2;

/** The thumbs that a memory's reminders got in Activity: those up, less those down. */
export function thumbsOf(db: Database): Map<string, number> {
  return new Map(
    jsonRows<[string, number]>(
      db,
      `SELECT json_array(key, sum(sign(value - 3))) AS json FROM calls, json_each(trace, '$.ratings') WHERE tool = '${REMINDER}' GROUP BY key`,
      [],
    ),
  );
}

export const isSilenced = (thumbs: ReadonlyMap<string, number>, id: string): boolean =>
  (thumbs.get(id) ?? 0) <= SILENCED_AT;

export const ERROR_CODE = /\bE[A-Z_]{4,}\b/;

/** "read ECONNRESET" says little but its code, so that one word is enough. */
const isItsCode = (words: readonly string[], { terms }: WordSearch): boolean =>
  terms.length <= 2 &&
  terms.some(({ word, written = '' }) => ERROR_CODE.test(written) && words.includes(word));

function isStrong(
  { words, nearness, bytes }: Candidate,
  logit: number,
  search: WordSearch,
  thumbs: number,
): boolean {
  const coverage = search.coverageOf(words);
  const taught = PER_THUMB * thumbs;
  if (nearness !== undefined)
    return nearness + WEIGHTS.coverage * coverage + WEIGHTS.logit * logit + taught >= LEAST.sum;
  if (isItsCode(words, search)) return true;
  // A prompt says much besides its subject, so a few rare words count however many others it has.
  const rareWords =
    search.weightOf(words) - LENGTH.perDoubling * Math.log2(Math.max(1, bytes / LENGTH.shortBytes));
  return (
    words.length > 1 && (coverage + taught >= LEAST.coverage || rareWords + 4 * taught >= LEAST.rareWords)
  );
}

export function withStrongEvidence(
  { ranked, search }: Ranking,
  thumbs: ReadonlyMap<string, number>,
): Candidate[] {
  const unread = Math.min(
    UNRERANKED_LOGIT,
    ...ranked.flatMap(({ logit }) => (logit === undefined ? [] : [logit, UNREAD_LOGIT])),
  );
  const taught = ({ id }: Candidate): number => thumbs.get(id) ?? 0;
  const strong = ranked.filter((each) => isStrong(each, each.logit ?? unread, search, taught(each)));
  const best = ranked.find((each) => each.isAboutFile || each === strong[0]);
  const near = best ? ranked.filter(({ score }) => score >= best.score * LEAST.shareOfBest) : [];
  const weakest = strong.findLast((each) => near.includes(each));
  // Evidence says whether to speak, and the ranking what answers best: it knows of dates and neighbours, and
  // the reranker stops before it has read them all.
  const isVouchedFor = (each: Candidate): boolean =>
    each.nearness !== undefined &&
    taught(each) >= 0 &&
    (each.score > (weakest?.score ?? Infinity) || (!!each.question && strong.includes(each.question)));
  return near.filter((each) => each.isAboutFile || strong.includes(each) || isVouchedFor(each));
}

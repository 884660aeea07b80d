/** The stage of recall that goes by words: those of the text, and those of tags and names. */
import type { Candidate, Candidates } from './candidates';
import type { WordMatch, WordSearch } from '../../search/full-text';

/** BM25 favours one rare word in a short text. The rest of the signal favours having all of the words. */
const BM25_SHARE = 0.6;
/** `Dana: …` in a transcript, `Decision: …` in a note. */
const LEADING_LABEL = /^([\p{L}\p{N} ]{1,30}):\s/u;

/** A match's score, as a share of the best, is the signal for now. */
export function admitByWords(candidates: Candidates, matches: readonly WordMatch[]): void {
  candidates.admitRows(matches.map(({ row }) => row));
  const best = Math.max(...matches.map(({ score }) => score));
  for (const { row, score } of matches) {
    const candidate = candidates.get(row);
    if (candidate) candidate.signals.words = score / best;
  }
}

/** Notes the words that each candidate has, and completes the signal. */
export function scoreWords(all: readonly Candidate[], search: WordSearch): void {
  // One that was not among the best by BM25 scored no more than the last that was.
  const cutoff = Math.min(1, ...all.map(({ signals }) => signals.words || 1));
  for (const candidate of all) {
    candidate.words = search.wordsIn(candidate.row);
    const covered = search.shareOf(candidate.words);
    const bm25 = candidate.signals.words || Math.min(cutoff, covered);
    candidate.signals.words = Math.min(1, BM25_SHARE * bm25 + (1 - BM25_SHARE) * covered);
  }
}

const spaced = (text: string): string =>
  ` ${text
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}+#]+/gu, ' ')
    .trim()} `;

/** Whether the query names one of a memory's tags or entities, its title, or the label that it begins with. */
export function scoreLabels(candidates: readonly Candidate[], query: string): void {
  const asked = spaced(query);
  for (const candidate of candidates.filter(({ words }) => words.length)) {
    const { tags, entities, title } = candidate;
    const label = [...(tags ?? []), ...(entities ?? []), title, LEADING_LABEL.exec(title)?.[1] ?? ''].find(
      (each) => each && each.length <= query.length && asked.includes(spaced(each)),
    );
    if (!label) continue;
    candidate.signals.labels = 1;
    candidate.why.push(`named: ${label}`);
  }
}

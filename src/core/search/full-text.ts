/** Searches the full-text index for one query. */
import { sum } from '../../shared/sum';
import type { Database } from '../platform/db/database';
import { jsonRows } from '../platform/db/json-rows';
import { allOf, clause, oneOf, type Clause } from '../platform/db/sql';
import { allowedRows, isAllowed, MEMORIES } from './document-rows';
import { includes, Postings, type Posting } from './postings';
import { phrasesOf, termsOf, toMatch, withParts, type Language, type Term } from './words';

const SPARE_FACTOR = 4;

/**
 * BM25 costs ten times what listing a match does. Where a query has more matches than `SCORED_WHOLE`, its
 * first `HEAD_SIZE` are chosen from the few hundred that have the most and the rarest of its words.
 */
export const HEAD_SIZE = 100;
const SCORED_WHOLE = 3_000;
const CONTENDERS = 500;
const SAMPLE_STRIDE = 50;
/** Scores leave SQLite as integers, which it writes several times as fast. */
const SCORE_UNIT = 1e12;

export interface WordMatch {
  row: number;
  score: number;
}

/** FTS5's BM25 for a word that a document of usual length has once. */
const bm25OfOne = (count: number, total: number): number =>
  Math.max(0, Math.log((total - count + 0.5) / (count + 0.5)));

const bestFirst = (a: WordMatch, b: WordMatch): number => b.score - a.score || b.row - a.row;
const rowsOf = (matches: readonly WordMatch[]): number[] => matches.map(({ row }) => row);

export class WordSearch {
  readonly terms: Term[];
  private readonly match: string;
  private readonly phrases: string[];
  private readonly postings: Postings;
  /** Of each word that some document has. */
  private readonly rarities: Map<string, number>;

  constructor(
    private readonly db: Database,
    query: string,
    private readonly options: {
      mode?: 'any' | 'all';
      typing?: boolean;
      language?: Language | undefined;
    } = {},
    private readonly corpus = MEMORIES,
  ) {
    const terms = (this.terms = termsOf(query, options));
    // Phrases add to the score of what has their words anyway, so they change the order alone.
    this.phrases = phrasesOf(query);
    const any = [toMatch(terms, 'any'), ...this.phrases].join(' OR ');
    this.match = options.mode === 'all' ? `${toMatch(terms, 'all')} AND (${any})` : any;
    const postings = (this.postings = new Postings(db, withParts(terms), corpus));
    this.rarities = new Map(postings.all.map(({ word, count }) => [word, postings.rarityOf(count)]));
  }

  /** The query's words that a document has. */
  wordsIn(row: number): string[] {
    const { postings } = this;
    return postings.all.filter((posting) => postings.has(posting, row)).map(({ word }) => word);
  }

  /** How much of the query these words are, from 0 to 1. A rare word is more. */
  shareOf(words: Iterable<string>): number {
    const wanted = new Set(words);
    let held = 0;
    let all = 0;
    for (const [word, rarity] of this.rarities) {
      all += rarity;
      if (wanted.has(word)) held += rarity;
    }
    return all && held / all;
  }

  /** How many words, each in one document alone, these are worth. */
  weightOf(words: readonly string[]): number {
    return sum([...new Set(words)].map((word) => this.rarities.get(word) ?? 0)) / this.postings.rarityOf(1);
  }

  /** The terms that these words leave out. An identifier is there if all its parts are: "graph" is not "GraphQL". */
  lacking(words: readonly string[]): Term[] {
    return this.terms.filter(
      ({ word, parts }) =>
        !words.includes(word) && !(parts.length > 0 && parts.every((part) => words.includes(part))),
    );
  }

  /** Like `shareOf`, but the words that no document has count too, as the rarest. */
  coverageOf(words: readonly string[]): number {
    const weigh = (terms: Term[]): number =>
      sum(terms.map(({ word }) => this.rarities.get(word) ?? this.postings.rarityOf(1)));
    return 1 - weigh(this.lacking(words)) / (weigh(this.terms) || 1);
  }

  /** The terms that no document has, of those that `where` lets through. */
  unknownTerms(where: Clause): Term[] {
    const { sql, params } = isAllowed(where, this.corpus);
    const { fullText } = this.corpus;
    return this.terms.filter(
      (term) =>
        !this.db.value(`SELECT 1 FROM ${fullText} WHERE ${fullText} MATCH ? AND ${sql} LIMIT 1`, [
          toMatch([term], 'all'),
          ...params,
        ]),
    );
  }

  /** The best matches among the documents that `where` lets through. A larger count only adds to the end. */
  best(where: Clause, count: number): WordMatch[] {
    const { all, horizon } = this.postings;
    if (!all.length) return [];
    const isFew = sum(all.map((posting) => posting.count)) <= SCORED_WHOLE;
    if (isFew || (all.length === 1 && !horizon) || this.options.mode === 'all')
      return this.scoreAll(where, count);
    const head = this.headOf(where, Math.min(count, HEAD_SIZE));
    if (count <= head.length || head.length < HEAD_SIZE) return head;
    const inHead = new Set(rowsOf(head));
    const rest = this.scoreAll(where, count + HEAD_SIZE).filter(({ row }) => !inHead.has(row));
    return [...head, ...rest].slice(0, count);
  }

  /** Of these documents, those with the most and the rarest of the words, and the newer of two equals. */
  mostCovered(count: number, among: ReadonlySet<number>): number[] {
    const { postings } = this;
    if (postings.horizon && [...among].some((row) => row <= postings.horizon)) postings.listAll();
    return postings.mostCovered(count, among);
  }

  private headOf(where: Clause, count: number): WordMatch[] {
    const { postings } = this;
    const isOneWord = postings.all.length === 1;
    if (postings.horizon) {
      const head = isOneWord ? this.scoreAll(where, HEAD_SIZE, postings.horizon) : this.headByLatest(where);
      if (head.length === HEAD_SIZE) return head.slice(0, count);
      // The filter lets few of the latest through.
      postings.listAll();
    }
    if (isOneWord) return this.scoreAll(where, count);
    const rows = postings.mostCovered(CONTENDERS);
    if (this.areMostAllowed(where, rows)) {
      const head = this.scoreAllowed(this.isAmong(rows), where, count);
      if (head.length === count) return head;
      const inHead = new Set(rowsOf(head));
      return [
        ...head,
        ...this.scoreAll(where, count + head.length).filter(({ row }) => !inHead.has(row)),
      ].slice(0, count);
    }
    return this.score(this.isAmong(this.contenders(where)), count);
  }

  /** Most filters let nearly all through, and then only those that are shown need be looked up. */
  private areMostAllowed(where: Clause, rows: readonly number[]): boolean {
    const sample = rows.filter((_, at) => at % SAMPLE_STRIDE === 0);
    return (
      rows.length === CONTENDERS && allowedRows(this.db, where, sample, this.corpus).size === sample.length
    );
  }

  /** An older document takes part if it has a rare word or all the common ones. Those then count once each. */
  private headByLatest(where: Clause): WordMatch[] {
    const { postings } = this;
    const { common, rare, horizon, lastRow } = postings;
    const commonIn = (row: number): Posting[] => common.filter(({ rows }) => includes(rows, row));
    let rows = this.contenders(where);
    if (rows.filter((row) => commonIn(row).length === common.length).length < HEAD_SIZE) {
      postings.listOlderWithAll();
      rows = this.contenders(where);
    }
    const older = rows.filter((row) => row <= horizon);
    const ofRare = [...rare.map(({ match }) => match), ...this.phrases].join(' OR ');
    const scored = ofRare && older.length ? this.score(this.isAmong(older), older.length, 0, ofRare) : [];
    const scores = new Map(scored.map(({ row, score }) => [row, score]));
    const estimated = older.map((row) => ({
      row,
      score: (scores.get(row) ?? 0) + sum(commonIn(row).map(({ count }) => bm25OfOne(count, lastRow))),
    }));
    return [...this.score(this.isAmong(rows), HEAD_SIZE, horizon), ...estimated]
      .sort(bestFirst)
      .slice(0, HEAD_SIZE);
  }

  private contenders(where: Clause): number[] {
    const allowed: number[] = [];
    for (let checked = 0, count = CONTENDERS; ; checked = count, count *= SPARE_FACTOR) {
      const rows = this.postings.mostCovered(count);
      for (const row of allowedRows(this.db, where, rows.slice(checked), this.corpus)) allowed.push(row);
      if (rows.length < count || allowed.length >= CONTENDERS / 2) return allowed;
    }
  }

  private isAmong(rows: readonly number[]): Clause {
    return oneOf(`+${this.corpus.fullText}.rowid`, rows);
  }

  private firstAllowed(where: Clause, matches: readonly WordMatch[], count: number): WordMatch[] {
    const allowedOf = (some: WordMatch[]): WordMatch[] => {
      const allowed = some.length ? allowedRows(this.db, where, rowsOf(some), this.corpus) : undefined;
      return some.filter(({ row }) => allowed?.has(row));
    };
    const first = allowedOf(matches.slice(0, count));
    return first.length === count ? first : [...first, ...allowedOf(matches.slice(count))].slice(0, count);
  }

  private scoreAll(where: Clause, count: number, after = 0): WordMatch[] {
    return this.scoreAllowed(clause('TRUE'), where, count, after);
  }

  private scoreAllowed(among: Clause, where: Clause, count: number, after = 0): WordMatch[] {
    // Looking up the document of every match costs more than scoring it, and most filters let most through.
    const unfiltered = this.score(among, count * SPARE_FACTOR, after);
    const allowed = this.firstAllowed(where, unfiltered, count);
    if (allowed.length === count || unfiltered.length < count * SPARE_FACTOR) return allowed;
    return this.score(allOf(among, isAllowed(where, this.corpus)), count, after);
  }

  private score(condition: Clause, count: number, after = 0, match = this.match): WordMatch[] {
    const { fullText, weights } = this.corpus;
    return jsonRows<[row: number, score: number]>(
      this.db,
      `SELECT json_array(row, CAST(score * ${SCORE_UNIT} AS INTEGER)) AS json FROM (
         SELECT rowid AS row, -bm25(${fullText}, ${weights}) AS score FROM ${fullText}
         WHERE ${fullText} MATCH ? AND rowid > ? AND ${condition.sql} ORDER BY score DESC, rowid DESC LIMIT ?)`,
      [match, after, ...condition.params, count],
    )
      .map(([row, score]) => ({ row, score: score / SCORE_UNIT }))
      .sort(bestFirst);
  }
}

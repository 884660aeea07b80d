/** Which documents have each word of a query. */
import type { Database } from '../platform/db/database';
import { type Corpus, lastDocumentRow } from './document-rows';
import { TopScores } from './top-scores';
import type { Term } from './words';

/** In a larger store, a word that many of the latest documents have is listed for those alone. */
const COMMON = { amongLatest: 100_000, least: 2_000 };
/** Leaving out fewer documents than these saves less than the further questions cost. */
const LEAST_OLDER = 20_000;

export interface Posting {
  word: string;
  /** An FTS5 expression. */
  match: string;
  /** How many documents have it. For a common word, by its share of the latest. */
  count: number;
  /** In rising order. */
  rows: Int32Array;
  /** Up to the horizon, `rows` holds only some of its documents. */
  isCommon: boolean;
}

const ANY_ROW = Number.MAX_SAFE_INTEGER;

/** By row, and all zero between searches. It is kept, since memory outside the heap is given back late. */
let sums = new Float32Array(0);

export function includes(rows: Int32Array, row: number): boolean {
  let low = 0;
  let high = rows.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rows[middle] as number) < row) low = middle + 1;
    else high = middle;
  }
  return rows[low] === row;
}

function joined(first: Int32Array, second: Int32Array): Int32Array {
  const rows = new Int32Array(first.length + second.length);
  rows.set(first);
  rows.set(second, first.length);
  return rows;
}

const anyWordOf = (postings: readonly Posting[]): string => postings.map(({ match }) => match).join(' OR ');

export class Postings {
  /** Of the words that some document has. */
  readonly all: Posting[];
  /** It stands in for the count of documents, which would read a whole index. */
  readonly lastRow: number;
  /** The last row before the latest documents. Zero if all lists are whole. */
  horizon: number;

  constructor(
    private readonly db: Database,
    terms: readonly Term[],
    private readonly corpus: Corpus,
  ) {
    const lastRow = lastDocumentRow(db, corpus);
    this.horizon = lastRow < COMMON.amongLatest + LEAST_OLDER ? 0 : lastRow - COMMON.amongLatest;
    this.all = terms.map((term) => this.list(term, lastRow)).filter(({ count }) => count > 0);
    this.lastRow = Math.max(lastRow, ...this.all.map(({ rows }) => rows.at(-1) ?? 0));
    if (this.common.length === 0) this.horizon = 0;
    else if (this.rare.length) this.listOlder(({ match }) => `${match} AND (${anyWordOf(this.rare)})`);
  }

  get common(): Posting[] {
    return this.all.filter(({ isCommon }) => isCommon);
  }

  get rare(): Posting[] {
    return this.all.filter(({ isCommon }) => !isCommon);
  }

  has({ rows, isCommon, match }: Posting, row: number): boolean {
    return (
      includes(rows, row) || (isCommon && row <= this.horizon && this.read(match, row - 1, row).length > 0)
    );
  }

  /** The documents with the most and the rarest of the words, and the newer of two equals. */
  mostCovered(count: number, among?: ReadonlySet<number>): number[] {
    const lists = this.all
      .map(({ rows, count: documents }) => ({ rows, rarity: this.rarityOf(documents) }))
      .sort((a, b) => b.rarity - a.rarity);
    if (sums.length <= this.lastRow) sums = new Float32Array(2 * (this.lastRow + 1));
    for (const { rows, rarity } of lists)
      for (let at = 0; at < rows.length; at++) (sums[rows[at] as number] as number) += rarity;
    // A document is taken from the list of its rarest word, so equals come from one list, the newer first.
    const kept = new TopScores(sums, count, 0);
    const added = new Set<number>();
    for (const { rows } of lists)
      for (let at = rows.length - 1; at >= 0; at--) {
        const row = rows[at] as number;
        if ((sums[row] as number) <= kept.least || added.has(row) || among?.has(row) === false) continue;
        added.add(row);
        kept.add(row);
      }
    const best = kept.best();
    for (const { rows } of lists) for (let at = 0; at < rows.length; at++) sums[rows[at] as number] = 0;
    return best;
  }

  rarityOf(documents: number): number {
    return Math.log(1 + (Math.max(0, this.lastRow - documents) + 0.5) / (documents + 0.5));
  }

  /** Adds the older documents that have every common word. */
  listOlderWithAll(): void {
    const rows = this.read(this.common.map(({ match }) => match).join(' AND '), 0, this.horizon);
    for (const posting of this.common)
      posting.rows = joined(
        posting.rows,
        rows.filter((row) => !includes(posting.rows, row)),
      ).sort();
  }

  /** Makes every list whole, at a cost that grows with the store. */
  listAll(): void {
    this.listOlder(({ match }) => match);
    for (const posting of this.common) posting.isCommon = false;
    this.horizon = 0;
  }

  private listOlder(matchOf: (posting: Posting) => string): void {
    for (const posting of this.common) {
      const latest = posting.rows.subarray(posting.rows.findIndex((row) => row > this.horizon));
      posting.rows = joined(this.read(matchOf(posting), 0, this.horizon), latest);
    }
  }

  private list({ word, match }: Term, lastRow: number): Posting {
    // FTS5 gathers all the words with a prefix each time, whatever rows are asked for.
    const from = match.includes('*') ? 0 : this.horizon;
    const latest = this.read(match, from, ANY_ROW);
    if (from > 0 && latest.length >= COMMON.least)
      return {
        word,
        match,
        rows: latest,
        count: (latest.length * lastRow) / COMMON.amongLatest,
        isCommon: true,
      };
    const rows = from > 0 ? joined(this.read(match, 0, from), latest) : latest;
    return { word, match, rows, count: rows.length, isCommon: false };
  }

  private read(match: string, after: number, upTo: number): Int32Array {
    const { fullText } = this.corpus;
    const { count = 0, list = '' } =
      this.db.get<{ count: number; list: string }>(
        `SELECT count(*) AS count, coalesce(group_concat(rowid), '') AS list FROM ${fullText}
         WHERE ${fullText} MATCH ? AND rowid > ? AND rowid <= ?`,
        [match, after, upTo],
      ) ?? {};
    // Parsed by hand, since an array of 50,000 numbers for every word would grow the heap.
    const rows = new Int32Array(count);
    for (let at = 0, index = 0; at < list.length; at++) {
      const digit = list.charCodeAt(at) - 48;
      if (digit < 0) index++;
      else rows[index] = (rows[index] as number) * 10 + digit;
    }
    return rows;
  }
}

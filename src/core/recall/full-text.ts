import type { Database } from '../db/database';
import { oneOf, type Clause } from '../db/sql';
import type { Term } from './words';

/** Title, content, summary, tags. */
const SCORE = '-bm25(memory_search, 3, 1, 2, 2)';
const SPARE_FACTOR = 4;

export interface WordMatch {
  row: number;
  score: number;
}

/** The best `count` matches by BM25 among the memories that `where` lets through. */
export function bestMatches(db: Database, match: string, where: Clause, count: number): WordMatch[] {
  // Looking up the memory of every match costs more than scoring it, and most filters let most through.
  const scored = db.get<{ scored: number; kept: string }>(
    `SELECT count(*) AS scored, json_group_array(json_array(best.row, best.score)) FILTER (WHERE ${where.sql}) AS kept
     FROM (SELECT rowid AS row, ${SCORE} AS score FROM memory_search WHERE memory_search MATCH ?
           ORDER BY score DESC, rowid DESC LIMIT ?) AS best
     CROSS JOIN memories ON memories.row = best.row`,
    [...where.params, match, count * SPARE_FACTOR],
  );
  const kept = JSON.parse(scored?.kept ?? '[]') as [number, number][];
  if (kept.length >= count || (scored?.scored ?? 0) < count * SPARE_FACTOR) {
    const matches = kept.map(([row, score]) => ({ row, score }));
    return matches.sort((a, b) => b.score - a.score || b.row - a.row).slice(0, count);
  }
  return db.all<WordMatch>(
    `SELECT memories.row, ${SCORE} AS score FROM memory_search CROSS JOIN memories ON memories.row = memory_search.rowid
     WHERE memory_search MATCH ? AND ${where.sql} ORDER BY score DESC, memories.row DESC LIMIT ?`,
    [match, ...where.params, count],
  );
}

export interface TermHolders {
  term: Term;
  /** How many memories in the store have it. */
  frequency: number;
  rows: Set<number>;
}

/** Which of the given memories have each term. */
export function holdersOf(db: Database, terms: readonly Term[], rows: readonly number[]): TermHolders[] {
  const wanted = oneOf('rowid', rows);
  return terms.map((term) => {
    const found = db.get<{ frequency: number; rows: string }>(
      `SELECT count(*) AS frequency, json_group_array(rowid) FILTER (WHERE ${wanted.sql}) AS rows
       FROM memory_search WHERE memory_search MATCH ?`,
      [...wanted.params, term.match],
    );
    return {
      term,
      frequency: found?.frequency ?? 0,
      rows: new Set(JSON.parse(found?.rows ?? '[]') as number[]),
    };
  });
}

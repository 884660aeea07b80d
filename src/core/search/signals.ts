/** What recall measures of a candidate, and the way in which learning may change the ranking. */

export const SIGNAL_LABELS = {
  words: 'Shared words',
  meaning: 'Similar meaning',
  reranker: 'Reranker',
  neighbours: 'Neighbours in the session',
  smallTalk: 'Small talk in a conversation',
  links: 'Linked memories',
  date: 'Dates in the query',
  labels: 'Tags and names',
  place: 'Files and package',
  importance: 'Importance',
  freshness: 'Recent use',
} as const;

export type Signal = keyof typeof SIGNAL_LABELS;
export const SIGNALS = Object.keys(SIGNAL_LABELS) as Signal[];

/** Each is from 0 to 1. A score is their weighted sum. */
export type Signals = Record<Signal, number>;

/**
 * Fitted on part of the evaluation sets and rounded; see docs/benchmarks.md. The last two only break ties.
 * Neighbours weigh less than words, so that a match comes before what stands beside it.
 */
export const DEFAULT_WEIGHTS: Signals = {
  words: 6,
  meaning: 10,
  reranker: 5,
  neighbours: 5.5,
  smallTalk: -12,
  links: 1.5,
  date: 4,
  labels: 2.5,
  place: 5,
  importance: 0.4,
  freshness: 0.05,
};

export interface Ranked {
  id: string;
  score: number;
  signals: Signals;
}

export interface RankingAdvice {
  /** Multiplies the default weight of a signal. */
  weights?: Partial<Signals>;
  /** Memories that join the candidates though no retriever found them. Scope and filters still apply. */
  include?: readonly string[];
  /**
   * Gets every candidate, best first, after reranking and before paging, and returns the new scores of those
   * that it moves, by id. A superseded memory still ends up below its successor.
   */
  adjust?: (ranked: readonly Ranked[]) => ReadonlyMap<string, number>;
}

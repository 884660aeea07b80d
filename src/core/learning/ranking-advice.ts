import type { Call } from '../call';
import type { RankingAdvice } from '../recall/signals';

/** Without advice, recall ranks by its default weights. */
export function rankingAdvice(_call: Call, _query: string): RankingAdvice | undefined {
  return undefined;
}

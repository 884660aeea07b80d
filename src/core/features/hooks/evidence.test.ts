import { expect, test } from 'vitest';
import type { Ranking } from '../recall/rank';
import { withStrongEvidence } from './evidence';

const candidate = (id: string, score: number, nearness: number, more = {}) => ({
  id,
  score,
  nearness,
  words: [],
  ...more,
});
const chosen = (ranked: object[], thumbs = new Map<string, number>()) =>
  withStrongEvidence({ ranked, search: { coverageOf: () => 0 } } as unknown as Ranking, thumbs).map(
    ({ id }) => id,
  );

test('a strong candidate brings what ranks above it and its reply, though the reranker read neither', () => {
  const strong = candidate('strong', 9, 0.2, { logit: 1 });
  const above = candidate('above', 10, 0.2);
  const below = candidate('below', 8.5, 0.2);
  const ranked = [above, strong, below, candidate('reply', 8, 0, { question: strong })];
  expect(chosen(ranked)).toEqual(['above', 'strong', 'reply']);
  expect(chosen(ranked, new Map([['above', -1]]))).toEqual(['strong', 'reply']);
  expect(chosen([candidate('weak', 10, 0.1), candidate('weaker', 9, 0)])).toEqual([]);
});

import { expect, test } from 'vitest';
import { DAY_MS } from './time';
import { decayScore, reviewPriority, withDueMatches } from './decay';

const last_used = new Date(0).toISOString();

test.each([
  [0, 1, 6, 0.2502, 0.3279, 0.1657, 1],
  [1, 1, 0, 1.5157, 1.5157, 1.5157, 0],
  [1, 1, 3, 0.7581, 0.7579, 0.3544, 0],
  [1, 1, 7, 0.301, 0.4448, 0.2273, 0.7402],
  [1, 1, 30, 0.0015, 0.1234, 0.0233, 0],
  [5, 1.5, 14, 0.1733, 0.7328, 0.3293, 0.4117],
])(
  "%i uses at strength %d after %i days score as CortexGraph's formulas do",
  (use_count, strength, days, exponential, power, two, priority) => {
    const usage = { use_count, strength, last_used };
    expect(decayScore(usage, days * DAY_MS, 'exponential')).toBeCloseTo(exponential, 4);
    expect(decayScore(usage, days * DAY_MS)).toBeCloseTo(power, 4);
    expect(decayScore(usage, days * DAY_MS, 'two_component')).toBeCloseTo(two, 4);
    expect(reviewPriority(decayScore(usage, days * DAY_MS, 'exponential'))).toBeCloseTo(priority, 4);
  },
);

test('a use dated in the future counts as now', () => {
  expect(decayScore({ use_count: 0, strength: 1, last_used }, -DAY_MS)).toBe(1);
});

test('due matches from further down take up to 30% of the places', () => {
  const ranked = [0, 1, 0, 0, 0, 0, 0, 0, 0.29, 0.3, 1].map((review_priority, rank) => ({
    review_priority,
    rank,
  }));
  const ranks = (count) => withDueMatches(ranked, count).map(({ rank }) => rank);
  expect(ranks(7)).toEqual([0, 1, 2, 3, 4, 5, 9]);
  expect(ranks(1)).toEqual([0]);
});

import type { Memory } from './memory';

export const DECAY_MODELS = ['power_law', 'exponential', 'two_component'] as const;
export type DecayModel = (typeof DECAY_MODELS)[number];
export const DEFAULT_DECAY_MODEL: DecayModel = 'power_law';

/** Under this score a memory is fading. Decay only ever suggests: it deletes and hides nothing. */
export const FADING_SCORE = 0.05;
export const PROMOTION_SCORE = 0.65;
export const DUE_PRIORITY = 0.3;
export const MAX_STRENGTH = 2;

const HALF_LIFE_SECONDS = 3 * 86_400;
const POWER_LAW_EXPONENT = 1.1;
const POWER_LAW_SCALE_SECONDS = HALF_LIFE_SECONDS / (2 ** (1 / POWER_LAW_EXPONENT) - 1);

const RETENTION: Record<DecayModel, (seconds: number) => number> = {
  power_law: (seconds) => (1 + seconds / POWER_LAW_SCALE_SECONDS) ** -POWER_LAW_EXPONENT,
  exponential: (seconds) => Math.exp(-2.673e-6 * seconds),
  two_component: (seconds) => 0.7 * Math.exp(-1.603e-5 * seconds) + 0.3 * Math.exp(-1.147e-6 * seconds),
};

export type Usage = Pick<Memory, 'use_count' | 'strength' | 'last_used'>;

/** Can exceed 1. */
export function decayScore(usage: Usage, nowMs: number, model: DecayModel = DEFAULT_DECAY_MODEL): number {
  const seconds = Math.max(0, (nowMs - Date.parse(usage.last_used)) / 1000);
  return (usage.use_count + 1) ** 0.6 * RETENTION[model](seconds) * usage.strength;
}

/** Peaks when a memory is about to fade, which is when a review does the most good. */
export const reviewPriority = (score: number): number => Math.max(0, 1 - ((score - 0.25) / 0.1) ** 2);

const DUE_SHARE = 0.3;

/** The best `count` of ranked matches, where due ones from further down take the last places, up to 30%. */
export function withDueMatches<Match extends { review_priority: number }>(
  ranked: readonly Match[],
  count: number,
): Match[] {
  const due = ranked.filter((match) => match.review_priority >= DUE_PRIORITY);
  const chosen = new Set(due.slice(0, Math.floor(count * DUE_SHARE)));
  for (const match of ranked) if (chosen.size < count) chosen.add(match);
  return ranked.filter((match) => chosen.has(match));
}

/** How far past verdicts move each memory for one query, as a share of the best score. */
import { group } from 'd3-array';
import { DAY_MS } from '../../../shared/time';
import { oneOf } from '../../platform/db/sql';
import type { Ranked } from '../../search/signals';
import type { Store } from '../../kernel/store';
import type { Verdict } from './experience';

const MAX_BOOST = 0.75;
/** One top rating gives 45% of the most; three give 85%. */
const EVIDENCE_SCALE = 2.1;
/** What each later verdict on a memory leaves of the earlier ones, so that a change of mind shows soon. */
const SUPERSEDED = 0.85;
const HALF_LIFE_MS = 180 * DAY_MS;
const MIN_BOOST = 0.01;
/** However many memories have helped, the rest of the answer is left to the ranking. */
const MAX_LIFTED = 3;

export interface Boost {
  amount: number;
  judgedAtMs: number;
}

function boostOf(verdicts: [Verdict, number][], textHash: number, nowMs: number): Boost {
  let evidence = 0;
  let judgedAtMs = 0;
  for (const [{ worth, at_ms, text_hash }, likeness] of verdicts.sort(([a], [b]) => a.row - b.row)) {
    // A memory that was corrected since is no longer the one that was wrong.
    if (worth === 0 || (worth < 0 && text_hash !== textHash)) continue;
    const strength = likeness * 0.5 ** (Math.max(0, nowMs - at_ms) / HALF_LIFE_MS);
    evidence = evidence * SUPERSEDED ** (strength * Math.abs(worth)) + strength * worth;
    judgedAtMs = at_ms;
  }
  return { amount: MAX_BOOST * Math.tanh(evidence / EVIDENCE_SCALE), judgedAtMs };
}

export function boostsFrom(store: Store, verdicts: [Verdict, number][]): Map<string, Boost> {
  if (verdicts.length === 0) return new Map();
  const byMemory = group(verdicts, ([{ memory_id }]) => memory_id);
  const { sql, params } = oneOf('id', [...byMemory.keys()]);
  const boosts = store.db
    .all<{ id: string; text_hash: number }>(
      `SELECT id, text_hash FROM memories WHERE ${sql} AND trashed_at IS NULL`,
      params,
    )
    .map(({ id, text_hash }) => [id, boostOf(byMemory.get(id) ?? [], text_hash, store.nowMs())] as const)
    .filter(([, { amount }]) => Math.abs(amount) >= MIN_BOOST)
    .sort(([, a], [, b]) => b.amount - a.amount);
  return new Map(boosts.filter(([, { amount }], rank) => amount < 0 || rank < MAX_LIFTED));
}

/** A memory that is newer than the verdicts on a lifted one, and ranks above it, has had no chance to lose. */
function newcomerBoosts(
  store: Store,
  ranked: readonly Ranked[],
  boosts: Map<string, Boost>,
): Map<string, number> {
  const lifts = ranked
    .map(({ id }) => boosts.get(id))
    .map((boost) => (boost && boost.amount > 0 ? boost : undefined));
  const above = ranked.slice(0, Math.max(0, lifts.findLastIndex(Boolean))).map(({ id }) => id);
  if (above.length === 0) return new Map();
  const { sql, params } = oneOf('id', above);
  const oldest = Math.min(...lifts.map((lift) => lift?.judgedAtMs ?? Infinity));
  const newcomers = store.db.all<{ id: string; created_at: string }>(
    `SELECT id, created_at FROM memories WHERE ${sql} AND created_at >= ?`,
    [...params, new Date(oldest).toISOString()],
  );
  return new Map(
    newcomers.map(({ id, created_at }) => {
      const below = lifts.slice(above.indexOf(id) + 1);
      const amounts = below.map((lift) =>
        lift && lift.judgedAtMs <= Date.parse(created_at) ? lift.amount : 0,
      );
      return [id, Math.max(0, ...amounts)];
    }),
  );
}

export function applyBoosts(
  store: Store,
  ranked: readonly Ranked[],
  boosts: Map<string, Boost>,
): Map<string, number> {
  const scores = new Map<string, number>();
  if (boosts.size === 0) return scores;
  const best = ranked[0]?.score || 1;
  const shared = newcomerBoosts(store, ranked, boosts);
  for (const { id, score } of ranked) {
    const own = boosts.get(id)?.amount ?? 0;
    const lift = Math.max(own, shared.get(id) ?? 0);
    // Sinking scales the score, so that it stays positive and a memory is never hidden.
    if (own < 0) scores.set(id, score * (1 + own));
    else if (lift > 0) scores.set(id, score + best * lift);
  }
  return scores;
}

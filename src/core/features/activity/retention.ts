import { learningSettingsSchema } from '../../../shared/operations/learning';
import { MINUTE_MS } from '../../../shared/time';
import type { Store } from '../../kernel/store';
import { deferWrite } from '../../platform/deferred-writes';
import { daysAgo } from '../../platform/runtime';
import { defineService } from '../../platform/services';
import { defineSetting } from '../../platform/setting';

export const PRUNE_INTERVAL_MS = 10 * MINUTE_MS;
export const DEFAULT_RETENTION_DAYS = 90;
/** In a helper a client may be waiting. */
const CALLS_DELETED_AT_ONCE = 300;
const MAX_CALLS = 10_000;

/** It is set with learning's settings. */
const retention = defineSetting({
  key: 'learning/settings',
  schema: learningSettingsSchema.pick({ retention_days: true }),
  default: { retention_days: DEFAULT_RETENTION_DAYS },
});

const lastPrune = defineService(() => ({ atMs: -Infinity }));

export const keptSince = (store: Store): string => daysAgo(store, retention.read(store).retention_days);

export function pruneCalls(store: Store, maxDeleted = Infinity): void {
  const { db } = store;
  const edge = (sql: string, ...params: string[]): number | undefined =>
    db.value<number | null>(sql, params) ?? undefined;
  const first = edge('SELECT min(row) FROM calls') ?? 0;
  const last = edge('SELECT max(row) FROM calls') ?? 0;
  const firstRecent = edge('SELECT row FROM calls WHERE at >= ? ORDER BY row LIMIT 1', keptSince(store));
  const keptFrom = Math.max(firstRecent ?? last + 1, last + 1 - MAX_CALLS);
  const { changes } = db.run('DELETE FROM calls WHERE row < ?', [Math.min(keptFrom, first + maxDeleted)]);
  if (keptFrom > first + maxDeleted) return;
  if (changes > 0)
    db.run('DELETE FROM episode_memories WHERE episode < coalesce((SELECT min(episode) FROM calls), 1e18)');
  lastPrune(store).atMs = store.nowMs();
}

export function pruneCallsWhenDue(store: Store): void {
  if (store.nowMs() - lastPrune(store).atMs >= PRUNE_INTERVAL_MS / 2)
    deferWrite(store, () => pruneCalls(store, CALLS_DELETED_AT_ONCE));
}

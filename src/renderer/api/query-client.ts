import { QueryClient, type Query } from '@tanstack/react-query';
import type { Changes } from '../../shared/events';
import { localDay, MINUTE_MS } from '../../shared/time';
import { subscribe, touchesRecords } from './client';

/** Which commits ask again: any, those that change a memory or a relationship, or none. */
export type Refresh = 'any' | 'records' | 'never' | ((changes: Changes) => boolean);

declare module '@tanstack/react-query' {
  interface Register {
    queryMeta: { refresh: Refresh };
  }
}

/** A stream of changes, such as an import, asks again no more often than this. */
const MIN_PAUSE_MS = 250;

// The store is on this computer, so being offline stops nothing. An answer that nothing shows is dropped
// at once: it would be stale when next shown, and may hold text that has been erased since.
const LOCAL = { networkMode: 'always', gcTime: 0, retry: false } as const;

export const queryClient = new QueryClient({ defaultOptions: { queries: LOCAL, mutations: LOCAL } });

const stale = new WeakSet<Query>();
const refreshing = new WeakSet<Query>();

/** Not `invalidateQueries`: under a stream of commits it would drop every answer for the next one. */
export async function askAgain(query: Query): Promise<void> {
  stale.add(query);
  if (refreshing.has(query)) return;
  refreshing.add(query);
  // An answer that is on its way may be from before the commit.
  await Promise.allSettled([query.promise]);
  while (stale.delete(query) && query.isActive()) {
    const startMs = performance.now();
    await Promise.allSettled([query.fetch()]);
    // A slow question leaves the store at least as long for everything else.
    await new Promise((resume) => setTimeout(resume, Math.max(MIN_PAUSE_MS, performance.now() - startMs)));
  }
  refreshing.delete(query);
}

function isDue(refresh: Refresh | undefined, changes: Changes): boolean {
  if (typeof refresh === 'function') return changes.reload || refresh(changes);
  return refresh === 'any' || (refresh === 'records' && touchesRecords(changes));
}

function askAgainAfter(changes: Changes): void {
  for (const query of queryClient.getQueryCache().getAll())
    if (query.observers.some(({ options }) => isDue(options.meta?.refresh, changes))) void askAgain(query);
}

subscribe((event) => event.type === 'changes' && askAgainAfter(event));

// What is due, expired or new changes at midnight too, and no commit says so.
let day = localDay(Date.now());
setInterval(() => {
  if (day === localDay(Date.now())) return;
  day = localDay(Date.now());
  askAgainAfter({ memories: [], relationships: [], positions: [], reload: true });
}, MINUTE_MS / 2);

import { useMemo } from 'react';
import { MEMORY_STATUSES } from '../../shared/memory';
import { setPreference, usePreferences } from '../app/preferences';
import { DEFAULT_FILTERS, readFilters, type Filters } from './data/filters';
import { NOTHING_HIDDEN } from './data/visible';
import { refresh } from './feed';
import { hide } from './hiding';
import { toggled, useGraph } from './state';

const KEY = 'graph.filters';

export const currentFilters = (): Filters => readFilters(usePreferences.getState()[KEY]);

/** They are a preference, which is read before anything is drawn, so they hold from the first load. */
export function useFilters(): Filters {
  const saved = usePreferences((preferences) => JSON.stringify(preferences[KEY] ?? {}));
  return useMemo(() => readFilters(JSON.parse(saved)), [saved]);
}

export function changeFilters(change: Partial<Filters>): void {
  useGraph.setState({ revealedIds: new Set() });
  setPreference(KEY, { ...currentFilters(), offset: 0, ...change });
}

export function toggleStatus(status: string): void {
  const wanted = toggled(currentFilters().statuses, status);
  changeFilters({ statuses: MEMORY_STATUSES.filter((known) => wanted.has(known)) });
}

/** Undoes the filters and all hiding. The limit stays. */
export function resetFilters(): void {
  const hadRevealed = useGraph.getState().revealedIds.size > 0;
  hide(NOTHING_HIDDEN);
  changeFilters({ ...DEFAULT_FILTERS, limit: currentFilters().limit });
  if (hadRevealed) refresh({ reload: true });
}

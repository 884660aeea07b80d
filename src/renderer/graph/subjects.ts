/** A view never outlives its subject: a local graph, a filter, a hiding or a camera whose memories are gone is let go. */
import { MEMORY_STATUSES } from '../../shared/memory';
import { run } from '../api/client';
import { HOME_SCREEN, navigate, useRoute } from '../app/navigation';
import { toast } from '../app/toasts';
import { showLocalGraph } from './actions';
import { DEFAULT_FILTERS, toGraphInput, type Filters } from './data/filters';
import type { GraphData } from './data/graph-data';
import type { Grouping } from './data/groups';
import { hide } from './hiding';
import { select, useGraph } from './state';
import { changeFilters, currentFilters, resetFilters } from './use-filters';

/** The filters that name something, which can cease to be. */
const NAMING = ['workspace', 'tags', 'entities'] as const;

export function leaveLocalGraph(): void {
  showLocalGraph(null, { replace: true });
  toast('Showing the whole graph', {
    tone: 'info',
    detail: 'The memory of the local graph is in the trash, or was deleted.',
  });
}

/** For a view that is empty although the store is not. */
export async function dropDeadFilters(): Promise<void> {
  const filters = currentFilters();
  const dead: Partial<Filters> = {};
  for (const name of NAMING.filter((each) => filters[each].length > 0)) {
    const alone = { ...DEFAULT_FILTERS, statuses: [...MEMORY_STATUSES], limit: 1, [name]: filters[name] };
    if ((await run('get_graph', toGraphInput(alone))).filtered_count === 0)
      Object.assign(dead, { [name]: DEFAULT_FILTERS[name] });
  }
  const names = Object.keys(dead);
  if (
    JSON.stringify(currentFilters()) !== JSON.stringify(filters) ||
    (names.length === 0 && filters.offset === 0)
  )
    return;
  changeFilters(dead);
  if (names.length > 0)
    toast(`Cleared the filter by ${names.join(' and ')}`, {
      tone: 'info',
      detail: 'No memory is left that it names.',
    });
}

/** Of a graph that holds the whole store, so that what it lacks is gone. */
export function dropDeadHiding({ nodes }: GraphData, { groups }: Grouping): void {
  const { hidden } = useGraph.getState();
  const ids = [...hidden.ids].filter((id) => nodes.has(id));
  const kept = [...hidden.groups].filter((key) => groups.has(key));
  if (ids.length < hidden.ids.size || kept.length < hidden.groups.size)
    hide({ ids: new Set(ids), groups: new Set(kept) });
}

/** The first memories of an empty store are shown as if there had never been others. */
export async function forgetViewOfEmptyStore(): Promise<void> {
  if ((await run('get_graph', { limit: 1 })).total_memories > 0) return;
  resetFilters();
  select([]);
  useGraph.setState({ goal: { type: 'fit' }, isSteered: false, pathEnds: null, asOf: null, burstIds: [] });
  const { screen, memoryId } = useRoute.getState();
  if (screen === HOME_SCREEN) navigate(HOME_SCREEN, memoryId ? { memory: memoryId } : {}, { replace: true });
}

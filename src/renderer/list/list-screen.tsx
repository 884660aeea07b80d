import { List, SearchX, SquarePen, Upload, Waypoints } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useQuery } from '../api/use-query';
import { runCommand } from '../app/commands';
import { HOME_SCREEN, navigate } from '../app/navigation';
import { usePreference } from '../app/preferences';
import { attempt } from '../app/toasts';
import { Button, EmptyState, IconButton, Page } from '../kit';
import { showExportDialog } from '../transfer/export-dialog';
import type { BarAction } from './action-bar';
import { selectionCommands } from './actions';
import type { Order } from './columns';
import { FilterBar, isFiltering, type Filter } from './filter-bar';
import { Results } from './results';
import { useRows } from './rows';
import { SearchBox } from './search-box';

/** Outlives the screen, so that a look at the graph does not reset it. */
const useFilter = create<Filter>(() => ({}));
const setFilter = (filter: Filter): void => useFilter.setState(filter, true);

function Nothing({ isFiltered }: { isFiltered: boolean }): ReactNode {
  return isFiltered ? (
    <EmptyState icon={SearchX} title="No memory matches" description="Try other words, or fewer filters.">
      <Button onClick={() => setFilter({})}>Show all memories</Button>
    </EmptyState>
  ) : (
    <EmptyState
      icon={List}
      title="No memories yet"
      description="What you and your AI tools remember is listed here."
    >
      <Button variant="primary" icon={SquarePen} onClick={() => runCommand('memory.new')}>
        Write a memory
      </Button>
      <Button onClick={() => runCommand('import')}>Import…</Button>
    </EmptyState>
  );
}

function actionsOn(ids: string[]): BarAction[] {
  const [memory] = ids;
  const show = { id: 'selection.show', title: 'Show in the graph', icon: Waypoints, group: 'Selection' };
  return [
    ...(memory && ids.length === 1 ? [{ ...show, run: () => navigate(HOME_SCREEN, { memory }) }] : []),
    {
      id: 'selection.export',
      title: 'Export…',
      label: 'Export',
      icon: Upload,
      group: 'Selection',
      run: () => showExportDialog({ memoryIds: ids }),
    },
    ...selectionCommands(ids),
  ];
}

/** An export's filter knows no words, so a search is passed on as the memories that it found. */
async function exportListed({ query, ...filter }: Omit<Filter, 'period'>): Promise<void> {
  if (!query?.trim()) await showExportDialog(isFiltering(filter) ? { filter } : {});
  else await showExportDialog({ memoryIds: (await run('list_memory_ids', { ...filter, query })).memory_ids });
}

export function ListScreen(): ReactNode {
  const filter = useFilter();
  const [order, setOrder] = usePreference<Order>('list.order', { sort: 'updated_at', order: 'desc' });
  const { period: _period, ...conditions } = filter;
  const listing = { ...conditions, ...order };
  const rows = useRows(listing);
  const isFiltered = isFiltering(filter);
  const all = useQuery('list_memories', isFiltered ? { limit: 1 } : null, { refresh: 'records' }).data?.total;
  const { total } = rows;

  return (
    <Page
      title="List"
      width="full"
      subtitle={
        total !== undefined && (
          <span role="status">
            {all === undefined
              ? plural(total, 'memory')
              : `${total.toLocaleString('en')} of ${plural(all, 'memory')}`}
          </span>
        )
      }
      actions={
        <>
          <SearchBox
            label="Search memories"
            value={filter.query ?? ''}
            onChange={(query) => setFilter({ ...filter, query })}
          />
          <IconButton
            icon={Upload}
            label="Export this list…"
            disabled={!total}
            onClick={() => attempt(() => exportListed(conditions))}
          />
        </>
      }
    >
      {(total !== 0 || isFiltered) && (
        <FilterBar filter={filter} onFilter={setFilter} order={order} onOrder={setOrder} />
      )}
      <Results label="Memories" {...{ listing, rows, actionsOn }} onOrder={setOrder}>
        <Nothing isFiltered={isFiltered} />
      </Results>
    </Page>
  );
}

import {
  ArrowDownWideNarrow,
  ArrowUpNarrowWide,
  CalendarDays,
  CircleDot,
  FolderGit2,
  Pin,
  Search,
  Shapes,
  Tag,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Changes } from '../../shared/events';
import { MEMORY_STATUSES, MEMORY_TYPES, type MemoryFilter } from '../../shared/memory';
import { MEMORY_SORTS } from '../../shared/operations/memory';
import { DAY_MS } from '../../shared/time';
import { useQuery } from '../api/use-query';
import { useRoute } from '../app/navigation';
import { Button, inWords, Menu, workspaceInWords, type MenuItem } from '../kit';
import { nextOrder, SORT_NAMES, type Order } from './columns';
import { pickTag } from './tag-finder';

const PERIODS = { 'Past day': 1, 'Past week': 7, 'Past month': 30, 'Past year': 365 };
const GLOBAL = '';
const TAGS_IN_MENU = 30;

export type Filter = MemoryFilter & { query?: string | undefined; period?: string | undefined };

export const isFiltering = (filter: Filter): boolean => Object.values(filter).some(Boolean);

interface FilterMenuProps<Value> {
  label: string;
  icon: LucideIcon;
  values: readonly Value[];
  chosen: readonly Value[] | undefined;
  nameOf?: (value: Value) => string;
  countOf?: (value: Value) => number | undefined;
  /** Stands above the values. */
  first?: MenuItem;
  /** The latest choice comes last. Undefined is no choice. */
  onChange: (chosen: Value[] | undefined) => void;
}

function FilterMenu<Value extends string>({
  label,
  icon,
  values,
  chosen = [],
  nameOf = String,
  countOf,
  first = false,
  onChange,
}: FilterMenuProps<Value>): ReactNode {
  const items = [...new Set([...values, ...chosen])].map((value) => {
    const checked = chosen.includes(value);
    const next = checked ? chosen.filter((other) => other !== value) : [...chosen, value];
    return {
      title: nameOf(value),
      note: countOf?.(value)?.toLocaleString('en'),
      checked,
      run: () => onChange(next.length > 0 ? next : undefined),
    };
  });
  if (items.length === 0) return null;
  return (
    <Menu
      align="start"
      items={[first, first && 'separator', ...items]}
      trigger={
        <Button variant="ghost" size="small" icon={icon} data-active={chosen.length > 0}>
          <span className="truncate">
            {chosen.length > 0 ? `${label}: ${chosen.map(nameOf).join(', ')}` : label}
          </span>
        </Button>
      }
    />
  );
}

interface Props {
  filter: Filter;
  onFilter: (filter: Filter) => void;
  order: Order;
  onOrder: (order: Order) => void;
}

export function FilterBar({ filter, onFilter, order, onOrder }: Props): ReactNode {
  // Counting reads every memory, which each keystroke's save must not set off.
  const unlessTyped = {
    refresh: ({ memories }: Changes) => memories.some((id) => id !== useRoute.getState().memoryId),
  };
  const tags = useQuery('list_tags', { limit: TAGS_IN_MENU }, unlessTyped);
  const workspaces = useQuery('list_workspaces', {}, unlessTyped);
  const tagCounts = new Map(tags.data?.tags.map(({ tag, memories }) => [tag, memories]));
  const workspaceIds = workspaces.data?.workspaces.map(({ id }) => id) ?? [];
  const set = (change: Filter): void => onFilter({ ...filter, ...change });

  function setWorkspace(id: string | undefined): void {
    set({
      workspace: id || undefined,
      scope: id === undefined ? undefined : id === GLOBAL ? 'global' : 'workspace',
    });
  }
  function setPeriod(period: string | undefined): void {
    const days = PERIODS[period as keyof typeof PERIODS];
    set({ period, updated_after: period && new Date(Date.now() - days * DAY_MS).toISOString() });
  }
  async function findTag(): Promise<void> {
    const tag = await pickTag();
    if (tag) set({ tags: [...new Set([...(filter.tags ?? []), tag])] });
  }
  function recount(): void {
    tags.refetch();
    workspaces.refetch();
  }

  return (
    <div
      className="list-filters"
      role="group"
      aria-label="Filters"
      onFocus={recount}
      onPointerEnter={recount}
    >
      <FilterMenu
        label="Type"
        icon={Shapes}
        values={MEMORY_TYPES.toSorted()}
        chosen={filter.memory_types}
        nameOf={inWords}
        onChange={(memory_types) => set({ memory_types })}
      />
      <FilterMenu
        label="Status"
        icon={CircleDot}
        values={MEMORY_STATUSES}
        chosen={filter.statuses}
        nameOf={inWords}
        onChange={(statuses) => set({ statuses })}
      />
      <FilterMenu
        label="Tag"
        icon={Tag}
        values={[...tagCounts.keys()]}
        first={tagCounts.size === TAGS_IN_MENU && { title: 'Find a tag…', icon: Search, run: findTag }}
        chosen={filter.tags}
        countOf={(tag) => tagCounts.get(tag)}
        onChange={(chosen) => set({ tags: chosen })}
      />
      <FilterMenu
        label="Workspace"
        icon={FolderGit2}
        values={[GLOBAL, ...workspaceIds]}
        chosen={filter.scope && [filter.workspace ?? GLOBAL]}
        nameOf={(id) => workspaceInWords(id || null)}
        onChange={(chosen) => setWorkspace(chosen?.at(-1))}
      />
      <FilterMenu
        label="Updated"
        icon={CalendarDays}
        values={Object.keys(PERIODS)}
        chosen={filter.period ? [filter.period] : []}
        onChange={(chosen) => setPeriod(chosen?.at(-1))}
      />
      <Button
        variant="ghost"
        size="small"
        icon={Pin}
        aria-pressed={!!filter.pinned}
        onClick={() => set({ pinned: !filter.pinned || undefined })}
      >
        Pinned
      </Button>
      {isFiltering(filter) && (
        <Button variant="ghost" size="small" onClick={() => onFilter({})}>
          Reset
        </Button>
      )}
      <span className="grow" />
      <Menu
        items={MEMORY_SORTS.map((sort) => ({
          title: SORT_NAMES[sort],
          checked: sort === order.sort,
          run: () => onOrder(nextOrder(order, sort)),
        }))}
        trigger={
          <Button
            variant="ghost"
            size="small"
            icon={order.order === 'asc' ? ArrowUpNarrowWide : ArrowDownWideNarrow}
          >
            Sort
          </Button>
        }
      />
    </div>
  );
}

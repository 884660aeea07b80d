import { ArrowDown, ArrowUp, GitMerge, Pin } from 'lucide-react';
import type { ReactNode } from 'react';
import type { MemoryCard } from '../../shared/memory';
import type { MemorySort } from '../../shared/operations/memory';
import { attempt } from '../app/toasts';
import {
  Badge,
  Button,
  inWords,
  previewOf,
  RelativeTime,
  TypeIcon,
  withoutMarks,
  workspaceInWords,
} from '../kit';
import { restoreMemories } from './actions';
import { AudienceMarks } from './audience-marks';

const TAGS_SHOWN = 2;

export interface Order {
  sort: MemorySort;
  order: 'asc' | 'desc';
}

export const SORT_NAMES: Record<MemorySort, string> = {
  updated_at: 'Updated',
  created_at: 'Created',
  last_used: 'Last used',
  title: 'Title',
  type: 'Type',
  importance: 'Importance',
  use_count: 'Uses',
};

/** Choosing the present sort again turns it round. */
export function nextOrder(present: Order, sort: MemorySort): Order {
  if (sort === present.sort) return { sort, order: present.order === 'asc' ? 'desc' : 'asc' };
  return { sort, order: sort === 'title' || sort === 'type' ? 'asc' : 'desc' };
}

export interface Column {
  id: string;
  header: string;
  sort?: MemorySort;
  cell: (memory: MemoryCard) => ReactNode;
}

function Title({ memory }: { memory: MemoryCard }): ReactNode {
  const { type, title, pinned, conflicted, status, tags } = memory;
  return (
    <>
      <TypeIcon type={type} />
      <span className="list-title truncate" dir="auto">
        {withoutMarks(title)}
      </span>
      {pinned && <Pin className="list-pin" role="img" aria-label="Pinned" />}
      <AudienceMarks memory={memory} />
      {conflicted && (
        <Badge tone="warning" icon={GitMerge}>
          Conflict
        </Badge>
      )}
      {status !== 'active' && (
        <Badge tone={status === 'promoted' ? 'accent' : 'neutral'}>{inWords(status)}</Badge>
      )}
      <span className="list-preview grow truncate muted">{previewOf(memory)}</span>
      <span className="list-tags">
        {tags.slice(0, TAGS_SHOWN).map((tag) => (
          <Badge key={tag}>{tag}</Badge>
        ))}
        {tags.length > TAGS_SHOWN && <span className="muted small">+{tags.length - TAGS_SHOWN}</span>}
      </span>
    </>
  );
}

const RESTORE: Column = {
  id: 'restore',
  header: 'Action',
  cell: ({ id }) => (
    <Button size="small" tabIndex={-1} onClick={() => attempt(() => restoreMemories([id]))}>
      Restore
    </Button>
  ),
};

/** The column of times shows the time that the list is sorted by. */
export function columnsFor({ sort }: Order, isTrash: boolean): Column[] {
  const time = sort === 'created_at' || sort === 'last_used' ? sort : 'updated_at';
  const sorted = (key: MemorySort, cell: Column['cell']): Column => ({
    id: key,
    header: SORT_NAMES[key],
    sort: key,
    cell,
  });
  const columns: Column[] = [
    sorted('title', (memory) => <Title memory={memory} />),
    sorted('type', ({ type }) => inWords(type)),
    { id: 'workspace', header: 'Workspace', cell: ({ workspace }) => workspaceInWords(workspace) },
    sorted('importance', ({ importance }) => importance.toFixed(2)),
    sorted('use_count', ({ use_count }) => use_count.toLocaleString('en')),
    {
      ...sorted(time, (memory) => <RelativeTime at={memory.trashed_at ?? memory[time]} />),
      id: 'time',
      ...(isTrash && { header: 'Trashed' }),
    },
  ];
  return isTrash
    ? [...columns.filter(({ id }) => id !== 'importance' && id !== 'use_count'), RESTORE]
    : columns;
}

export function ColumnHeader({
  column: { id, header, sort },
  order,
  onOrder,
}: {
  column: Column;
  order: Order;
  onOrder: (order: Order) => void;
}): ReactNode {
  const isSorted = sort === order.sort;
  const [Arrow, direction] =
    order.order === 'asc' ? [ArrowUp, 'ascending' as const] : [ArrowDown, 'descending' as const];
  return (
    <div role="columnheader" data-column={id} aria-sort={isSorted ? direction : undefined}>
      {sort ? (
        <button type="button" onClick={() => onOrder(nextOrder(order, sort))}>
          {header}
          {isSorted && <Arrow />}
        </button>
      ) : (
        header
      )}
    </div>
  );
}

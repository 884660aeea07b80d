import { Check } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Failure } from '../../shared/errors';
import type { AgendaItem } from '../../shared/operations/today';
import { DAY_MS } from '../../shared/time';
import { useQuery } from '../api/use-query';
import { toast } from '../app/toasts';
import { Badge, inWords, RelativeTime, useToday, workspaceInWords } from '../kit';
import { newChangeset } from '../undo/undo';
import { useHeldWhileEditing } from './editing';
import { correction, type Row } from './rows';
import { useSettled } from './use-settled';

const SHOWN_AT_FIRST = 5;

const relative = new Intl.RelativeTimeFormat('en', { numeric: 'auto' });
const shortDate = new Intl.DateTimeFormat(undefined, { weekday: 'short', day: 'numeric', month: 'short' });

function Due({ day }: { day: string }): ReactNode {
  const today = useToday();
  const daysAhead = (Date.parse(day) - Date.parse(today)) / DAY_MS;
  const date = shortDate.format(new Date(`${day}T12:00`));
  if (daysAhead > 1) return <Badge>{date}</Badge>;
  return (
    <Badge tone={daysAhead < 0 ? 'danger' : 'warning'}>
      {daysAhead < 0 ? `Was due ${date}` : inWords(relative.format(daysAhead, 'day'))}
    </Badge>
  );
}

async function markDone({ id, title }: AgendaItem): Promise<void> {
  const { run, undo } = newChangeset();
  await run('change_memories', { memory_ids: [id], done: true });
  toast('Marked as done', { detail: title, undo });
}

export interface AgendaList {
  rows: Row[];
  total: number;
  more: number;
  onMore: () => void;
}

function useList(items: AgendaItem[] = []): AgendaList {
  const [limit, setLimit] = useState(SHOWN_AT_FIRST);
  const keyOf = ({ id, updated_at }: AgendaItem): string => `agenda ${id} ${updated_at}`;
  const { has, settle } = useSettled(items.map(keyOf));
  const open = items.filter((item) => !has(keyOf(item)));
  const rows = open.slice(0, limit).map((item) => ({
    key: keyOf(item),
    memory: item,
    marks: item.due && <Due day={item.due} />,
    note: (
      <>
        {workspaceInWords(item.workspace)} · {item.author && `${item.author} · `}written{' '}
        <RelativeTime at={item.created_at} />
      </>
    ),
    actions: [
      {
        label: 'Done',
        title: 'Mark it as done',
        icon: Check,
        shortcut: 'x',
        run: () => settle(keyOf(item), () => markDone(item)),
      },
      correction(keyOf(item)),
    ],
  }));
  return { rows, total: open.length, more: open.length - rows.length, onMore: () => setLimit(limit * 4) };
}

export function useAgenda(): Record<'dated' | 'open', AgendaList> & { error: Failure | undefined } {
  const query = useQuery('get_agenda', {}, { refresh: 'records' });
  const data = useHeldWhileEditing(query.data);
  return { dated: useList(data?.dated), open: useList(data?.open), error: query.error };
}

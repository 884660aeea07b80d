import { Check, History, RotateCcw, Trash2, Undo2 } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { spokenName } from '../../shared/author-words';
import type { Failure } from '../../shared/errors';
import { MAX_PAGE_SIZE } from '../../shared/limits';
import type { Input } from '../../shared/operations';
import type { News, NewsSource } from '../../shared/operations/today';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useQuery } from '../api/use-query';
import { openMemory } from '../app/navigation';
import { attempt, toast } from '../app/toasts';
import { Badge, confirm, DiffView, RelativeTime, workspaceInWords } from '../kit';
import { restoreMemories, trashMemories } from '../list/actions';
import { revertChangeset, viewStep } from '../undo/undo';
import { useEditing, useHeldWhileEditing } from './editing';
import { correction, type Row, type RowAction } from './rows';
import { useSettled } from './use-settled';

const PAGE_SIZE = 20;
const VERBS = { added: 'Stored', changed: 'Changed', trashed: 'Moved to the trash' };

const keyOf = ({ id, updated_at }: News): string => `news ${id} ${updated_at}`;
const versionOf = ({ id, updated_at }: News): { id: string; updated_at: string } => ({ id, updated_at });

function LatestChange({ id, updated_at }: News): ReactNode {
  const history = useQuery('get_memory_history', { memory_id: id, limit: 5 }, { refresh: 'never' }).data;
  if (!history) return null;
  const latest = history.revisions.find(({ created_at }) => created_at === updated_at);
  const before = history.revisions.find((revision) => revision.id === latest?.parents[0]);
  if (!latest || !before)
    return <p className="muted small today-change">Its text is as it was, and another field changed.</p>;
  const field = latest.content === before.content ? 'title' : 'content';
  return (
    <div className="today-change" tabIndex={0} role="group" aria-label="What changed">
      <DiffView before={before[field]} after={latest[field]} />
    </div>
  );
}

/** A window that is left open behind others shows nothing to anyone. */
function useMarkedAsSeen(news: News[] | undefined): void {
  useEffect(() => {
    const memories = news?.filter(({ seen }) => !seen).map(versionOf) ?? [];
    if (memories.length === 0) return;
    const mark = (): void => attempt(() => run('mark_news', { memories, as: 'seen' }));
    if (document.hasFocus()) return mark();
    addEventListener('focus', mark, { once: true });
    return () => removeEventListener('focus', mark);
  }, [news]);
}

export interface NewsList {
  isLoaded: boolean;
  error: Failure | undefined;
  rows: Row[];
  total: number;
  more: number;
  onMore: () => void;
  keepAll: () => Promise<void>;
}

export function useNews(by: NewsSource): NewsList {
  const [limit, setLimit] = useState(PAGE_SIZE);
  // In a large store it would hold up each save of a correction.
  const query = useQuery('list_news', useEditing() === null ? { by, limit } : null);
  const data = useHeldWhileEditing(query.data);
  const all = data?.news ?? [];
  const { has, settle, bringBack } = useSettled(all.map(keyOf));
  useMarkedAsSeen(data?.news);

  /** Returns its undo. */
  async function keep(
    label: string,
    which: Omit<Input<'mark_news'>, 'as'>,
    key = '',
  ): Promise<() => Promise<void>> {
    const mark = (as: 'kept' | 'open'): Promise<unknown> => run('mark_news', { ...which, as });
    await mark('kept');
    return viewStep(
      `keeping ${label}`,
      () => mark('open').then(() => bringBack(key)),
      () => mark('kept'),
    );
  }

  function actionsOn(news: News): RowAction[] {
    const { id, title, change, changeset } = news;
    const key = keyOf(news);
    const settling = (work: () => Promise<unknown>) => () => settle(key, work);
    const accept = {
      icon: Check,
      shortcut: 'y',
      run: settling(() => keep(`“${title}”`, { memories: [versionOf(news)] }, key)),
    };
    if (change === 'trashed')
      return [
        { ...accept, label: 'Leave', title: 'Leave it in the trash' },
        {
          label: 'Restore',
          title: 'Restore it',
          icon: RotateCcw,
          shortcut: 'r',
          run: settling(() => restoreMemories([id])),
        },
      ];
    async function takeBack(changeset_id: string, changedOthers: boolean): Promise<void> {
      const description = 'It changed other memories too, and all of that is taken back.';
      if (
        changedOthers &&
        !(await confirm({ title: 'Take back the whole change?', description, action: 'Take back' }))
      )
        return;
      await settle(key, () => revertChangeset('undo', changeset_id));
    }
    let drop = {
      label: 'Drop',
      title: `Move it to the trash${by === 'colleagues' ? ', for the whole team' : ''}`,
      icon: Trash2,
      run: settling(() => trashMemories([id])),
    };
    // Dropping a change must not cost the memory that was there before it.
    if (change === 'changed')
      drop = changeset
        ? {
            label: 'Drop',
            title: 'Take back this change',
            icon: Undo2,
            run: () => takeBack(changeset.id, changeset.changed_others),
          }
        : {
            label: 'Open',
            title: 'Open it, to restore a version from its history',
            icon: History,
            run: async () => openMemory(id),
          };
    return [{ ...accept, label: 'Keep', title: 'Keep it' }, correction(key), { ...drop, shortcut: 'd' }];
  }

  const rows = all
    .filter((news) => !has(keyOf(news)))
    .map((news) => ({
      key: keyOf(news),
      memory: news,
      marks: (
        <>
          {news.is_rule && <Badge tone="warning">Rule</Badge>}
          {news.change !== 'added' && (
            <Badge tone={news.change === 'trashed' ? 'danger' : 'accent'}>
              {news.change === 'trashed' ? 'Trashed' : 'Changed'}
            </Badge>
          )}
        </>
      ),
      note: (
        <>
          {VERBS[news.change]} by {spokenName(news.updated_by)} · {workspaceInWords(news.workspace)} ·{' '}
          <RelativeTime at={news.updated_at} />
        </>
      ),
      detail: news.change === 'changed' && <LatestChange {...news} />,
      actions: actionsOn(news),
    }));
  const total = (data?.total ?? 0) - (all.length - rows.length);
  return {
    isLoaded: !!data,
    error: query.error,
    rows,
    total,
    more: limit < MAX_PAGE_SIZE ? total - rows.length : 0,
    onMore: () => setLimit(Math.min(MAX_PAGE_SIZE, limit * 3)),
    async keepAll() {
      // Not what arrives meanwhile.
      const until = data?.latest_at ?? '';
      const label = plural(total, 'change');
      toast(`Kept ${label}`, { undo: await keep(label, { all: { by, until } }) });
    },
  };
}

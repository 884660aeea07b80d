import { Check, History, RotateCcw, Trash2, Undo2 } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Failure } from '../../shared/errors';
import { MAX_PAGE_SIZE } from '../../shared/limits';
import type { Input } from '../../shared/operations';
import type { News, NewsSource } from '../../shared/operations/today';
import { plural } from '../../shared/plural';
import { ownTitle } from '../../shared/title';
import { run } from '../api/client';
import { useQuery } from '../api/use-query';
import { openMemory } from '../app/navigation';
import { attempt, toast } from '../app/toasts';
import { Badge, confirm, DiffView, nameInWords, RelativeTime, workspaceInWords } from '../kit';
import { restoreMemories, trashMemories } from '../list/actions';
import { AudienceMarks } from '../list/audience-marks';
import { takeBack, viewStep } from '../undo/undo';
import { useEditing, useHeldWhileEditing } from './editing';
import { correction, type Row, type RowAction } from './rows';
import { useSettled } from './use-settled';

const PAGE_SIZE = 20;
const VERBS = { added: 'Stored', changed: 'Changed', trashed: 'Moved to the trash' };

const keyOf = ({ id, updated_at }: News): string => `news ${id} ${updated_at}`;
const versionOf = ({ id, updated_at }: News): { id: string; updated_at: string } => ({ id, updated_at });

function WhatChanged({ id, text_edits, changesets }: News): ReactNode {
  // One more for the text before them, and one for a merge of several.
  const input = { memory_id: id, limit: text_edits + 2 };
  const revisions = useQuery('get_memory_history', input, { refresh: 'never' }).data?.revisions;
  const after = revisions?.find(({ current }) => current);
  if (!revisions || !after) return null;
  const before = (text_edits > 0 && revisions.filter(({ merged }) => !merged)[text_edits]) || after;
  const [was, is] = [before, after].map((text) =>
    [ownTitle(text), text.summary, text.content].filter(Boolean).join('\n'),
  ) as [string, string];
  const fields = changesets?.fields.join(', ').replaceAll('_', ' ');
  if (was === is)
    return (
      <p className="muted small today-change">
        {fields ? `Its text is as it was. Changed: ${fields}.` : 'Its text is as it was.'}
      </p>
    );
  return (
    <div className="today-change" tabIndex={0} role="group" aria-label="What changed">
      <DiffView before={was} after={is} />
      {fields && <p className="muted small">Also changed: {fields}.</p>}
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
    const { id, title, change, changesets } = news;
    const forWhom = by === 'colleagues' ? ', for the whole team' : '';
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
    async function dropChanges(changeset_ids: string[], changedOthers: boolean): Promise<void> {
      const description = 'It changed other memories too, and all of that is taken back.';
      if (
        changedOthers &&
        !(await confirm({ title: 'Take back the whole change?', description, action: 'Take back' }))
      )
        return;
      await settle(key, () => takeBack((runAs) => runAs('undo', { changeset_ids })));
    }
    let drop = {
      label: 'Drop',
      title: `Move it to the trash${forWhom}`,
      icon: Trash2,
      run: settling(() => trashMemories([id])),
    };
    // Dropping a change must not cost the memory that was there before it.
    if (change === 'changed')
      drop = changesets
        ? {
            label: 'Drop',
            title: `Take back what changed${forWhom}`,
            icon: Undo2,
            run: () => dropChanges(changesets.ids, changesets.changed_others),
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
          {by === 'clients' && <AudienceMarks memory={news} />}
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
          {VERBS[news.change]} by {nameInWords(news.updated_by)} · {workspaceInWords(news.workspace)} ·{' '}
          <RelativeTime at={news.updated_at} />
        </>
      ),
      detail: news.change === 'changed' && <WhatChanged {...news} />,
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

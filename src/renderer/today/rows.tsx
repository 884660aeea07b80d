/** The rows of Today share one cursor, and the keys act on its row. */
import { ArrowDown, ArrowUp, PanelRight, PenLine, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { MemoryCard } from '../../shared/memory';
import { useCommands } from '../app/commands';
import { openMemory } from '../app/navigation';
import { attempt } from '../app/toasts';
import { InlineEditor } from '../editor/inline-editor';
import { Button, headlineOf, MemoryLink, Tooltip } from '../kit';
import { startEditing, stopEditing, useEditing } from './editing';

export interface RowAction {
  label: string;
  /** Says what it does to this row. */
  title: string;
  icon: LucideIcon;
  shortcut: string;
  run: () => unknown;
}

export interface Row {
  key: string;
  memory: MemoryCard;
  /** Beside the title, and under the text. */
  marks?: ReactNode;
  note: ReactNode;
  /** Takes the text's place while the cursor is on the row. */
  detail?: ReactNode;
  actions: RowAction[];
}

export interface Cursor {
  key: string | undefined;
  moveTo: (key: string) => void;
}

const elementOf = (key: string): HTMLElement | null => document.getElementById(`today ${key}`);

export const correction = (key: string): RowAction => ({
  label: 'Correct',
  title: 'Correct the text',
  icon: PenLine,
  shortcut: 'e',
  run: () => startEditing(key),
});

export function useCursor(rows: Row[]): Cursor {
  const [place, setPlace] = useState<{ key?: string; index: number }>({ index: 0 });
  const found = rows.findIndex(({ key }) => key === place.key);
  const index = found < 0 ? Math.min(place.index, rows.length - 1) : found;
  const row = rows[index];
  // It stays on its row when others arrive above, so that a key never acts on one that was not read.
  if (row && (row.key !== place.key || index !== place.index)) setPlace({ key: row.key, index });

  const isFree = (): boolean =>
    useEditing.getState() === null && !document.activeElement?.closest('.panel, .briefing, .today-change');
  const step = (by: number): void => elementOf(rows[index + by]?.key ?? row?.key ?? '')?.focus();
  const move = (title: string, icon: LucideIcon, by: number, ...keys: string[]) =>
    keys.map((shortcut) => ({ id: `today.${title}`, title, icon, shortcut, run: () => step(by) }));
  const onRow = (row?.actions ?? []).map(({ title, icon, shortcut, run }) => ({
    id: `today.${shortcut}`,
    title,
    icon,
    shortcut,
    once: true,
    run() {
      // A row that is out of sight is shown first.
      const { top = -1, bottom = 0 } = elementOf(row?.key ?? '')?.getBoundingClientRect() ?? {};
      return bottom < 0 || top > innerHeight ? step(0) : run();
    },
  }));
  useCommands(
    [
      ...move('Next row', ArrowDown, 1, 'j', 'arrowdown'),
      ...move('Previous row', ArrowUp, -1, 'k', 'arrowup'),
      ...onRow,
      {
        id: 'today.open',
        title: 'Open the memory',
        icon: PanelRight,
        shortcut: 'o',
        run: () => row && openMemory(row.memory.id),
      },
    ].map((command) => ({ ...command, group: 'Today', when: () => !!row && isFree() })),
  );
  return { key: row?.key, moveTo: (key) => setPlace({ key, index }) };
}

function RowView({ row, cursor }: { row: Row; cursor: Cursor }): ReactNode {
  const { key, memory, marks, note, detail, actions } = row;
  const isEditing = useEditing((editing) => editing === key);
  const isCurrent = cursor.key === key;
  const { title: headline, preview } = headlineOf(memory);
  function finishEditing(): void {
    stopEditing();
    elementOf(key)?.focus();
  }
  return (
    <li
      id={`today ${key}`}
      className="today-row"
      tabIndex={isCurrent ? 0 : -1}
      aria-current={isCurrent || undefined}
      onFocus={() => cursor.moveTo(key)}
      onKeyDown={({ key: pressed, target, currentTarget }) =>
        pressed === 'Enter' && target === currentTarget && openMemory(memory.id)
      }
    >
      {isEditing ? (
        <InlineEditor memoryId={memory.id} onDone={finishEditing} />
      ) : (
        <>
          <div className="row today-title">
            <MemoryLink memory={{ ...memory, title: headline }} />
            {marks}
          </div>
          {preview && (
            <p className="today-text muted" dir="auto">
              {preview}
            </p>
          )}
          <div className="row wrap today-foot">
            <span className="grow muted small truncate">{note}</span>
            <span className="today-actions">
              {actions.map(({ label, title, icon, shortcut, run }) => (
                <Tooltip key={label} label={title} shortcut={shortcut}>
                  <Button
                    size="small"
                    variant="ghost"
                    icon={icon}
                    tabIndex={isCurrent ? 0 : -1}
                    onClick={() => attempt(run)}
                  >
                    {label}
                    <kbd aria-hidden>{shortcut.toUpperCase()}</kbd>
                  </Button>
                </Tooltip>
              ))}
            </span>
          </div>
          {isCurrent && detail}
        </>
      )}
    </li>
  );
}

interface Props {
  label: string;
  rows: Row[];
  cursor: Cursor;
  /** How many more there are. */
  more: number;
  onMore: () => void;
}

export function Rows({ label, rows, cursor, more, onMore }: Props): ReactNode {
  return (
    <>
      <ul className="card plain-list today-rows" data-rows aria-label={label}>
        {rows.map((row) => (
          <RowView key={row.key} row={row} cursor={cursor} />
        ))}
      </ul>
      {more > 0 && (
        <Button className="today-more" size="small" variant="ghost" onClick={onMore}>
          Show more ({more.toLocaleString('en')})
        </Button>
      )}
    </>
  );
}

import { useVirtualizer } from '@tanstack/react-virtual';
import { ListChecks } from 'lucide-react';
import {
  useEffect,
  useEffectEvent,
  useId,
  useRef,
  useState,
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
} from 'react';
import { flushSync } from 'react-dom';
import { useCommands } from '../app/commands';
import { chordOf, hasMod } from '../app/keys';
import { focusPanel, openMemory, useRoute } from '../app/navigation';
import { attempt } from '../app/toasts';
import { Checkbox, ContextMenu } from '../kit';
import type { BarAction } from './action-bar';
import { ColumnHeader, columnsFor, type Order } from './columns';
import type { Rows } from './rows';
import type { Listing, Selection } from './selection';
import './list.css';

const ROW_HEIGHT = 40;
const HEADER_HEIGHT = 32;
const STEPS: Record<string, number> = {
  arrowdown: 1,
  j: 1,
  arrowup: -1,
  k: -1,
  pagedown: 12,
  pageup: -12,
  end: Infinity,
  home: -Infinity,
};

interface Props {
  label: string;
  listing: Listing & Order;
  rows: Rows;
  selection: Selection;
  onOrder: (order: Order) => void;
  actionsOn: (ids: string[]) => BarAction[];
}

/** One tab stop. The keys move a cursor, and act on its row unless rows are selected. */
export function MemoryTable({ label, listing, rows, selection, onOrder, actionsOn }: Props): ReactNode {
  const { total = 0 } = rows;
  const idPrefix = useId();
  const grid = useRef<HTMLDivElement>(null);
  const openId = useRoute((route) => route.memoryId);
  const [place, setPlace] = useState<{ index: number; id?: string | undefined; anchor: number }>({
    index: 0,
    anchor: 0,
  });
  const [menu, setMenu] = useState<{ at: { x: number; y: number }; ids: string[] }>();
  const cursor = rows.indexOf(place.id) ?? Math.min(place.index, total - 1);
  const columns = columnsFor(listing, listing.trashed ?? false);

  // oxlint-disable-next-line react/incompatible-library -- the React Compiler is not in use
  const virtualizer = useVirtualizer({
    count: total,
    getScrollElement: () => grid.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 6,
    scrollMargin: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
    scrollPaddingEnd: ROW_HEIGHT,
    onChange: ({ range }) => rows.lookAt(range?.startIndex ?? 0),
  });
  const inView = virtualizer.getVirtualItems();

  const backToTop = useEffectEvent(() => {
    grid.current?.scrollTo({ top: 0 });
    setPlace({ index: 0, anchor: 0 });
  });
  const listingKey = JSON.stringify(listing);
  useEffect(() => backToTop(), [listingKey]);
  useEffect(() => {
    if (!document.activeElement?.matches('input, textarea, .panel, .panel *')) grid.current?.focus();
  }, []);

  const selectAll = (): void => selection.selectRange(0, total - 1);
  useCommands([
    {
      id: 'selection.all',
      title: 'Select all',
      icon: ListChecks,
      group: 'Selection',
      shortcut: 'mod+a',
      run: selectAll,
    },
  ]);

  function moveTo(index: number, extend = false): string | undefined {
    const id = rows.at(index)?.id;
    const anchor = extend ? place.anchor : index;
    setPlace({ index, id, anchor });
    if (extend) selection.selectRange(anchor, index);
    else selection.closeRange();
    return id;
  }

  function onClick(event: MouseEvent, index: number): void {
    const id = moveTo(index, event.shiftKey);
    grid.current?.focus();
    if (!id || event.shiftKey || (event.target as Element).closest('button')) return;
    if (hasMod(event) || (event.target as Element).closest('[data-column=select]')) selection.toggle(id);
    else openMemory(id);
  }

  function openMenu(index: number, at: { x: number; y: number }): void {
    const id = moveTo(index);
    if (id) setMenu({ at, ids: selection.ids.has(id) ? [...selection.ids] : [id] });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== grid.current) return;
    const chord = chordOf(event.nativeEvent);
    const step = STEPS[chord.replace(/^shift\+(?=\w\w)/, '')];
    const id = rows.at(cursor)?.id;
    const targets = selection.ids.size > 0 ? [...selection.ids] : id ? [id] : [];
    const action = actionsOn(targets).find(({ shortcut }) => shortcut === chord);
    if (step) {
      const index = Math.max(0, Math.min(total - 1, cursor + step));
      const reached = moveTo(index, event.shiftKey);
      virtualizer.scrollToIndex(index);
      if (reached && openId && !event.shiftKey) openMemory(reached, { replace: true });
    } else if (id && chord === 'enter') {
      flushSync(() => openMemory(id));
      focusPanel();
    } else if (id && (chord === 'x' || chord === 'space')) {
      selection.toggle(id);
    } else if (chord === 'contextmenu' || chord === 'shift+f10') {
      const { left = 0, bottom = 0 } =
        document.getElementById(idPrefix + cursor)?.getBoundingClientRect() ?? {};
      openMenu(cursor, { x: left + ROW_HEIGHT, y: bottom });
    } else if (action && targets.length > 0) {
      if (!event.repeat) attempt(action.run);
    } else return;
    event.preventDefault();
  }

  return (
    <>
      <div
        ref={grid}
        className="list"
        role="grid"
        tabIndex={0}
        aria-label={label}
        aria-multiselectable
        aria-rowcount={total + 1}
        aria-activedescendant={inView.some(({ index }) => index === cursor) ? idPrefix + cursor : undefined}
        data-selecting={selection.ids.size > 0}
        onKeyDown={onKeyDown}
      >
        <div className="list-row list-header" role="row" aria-rowindex={1} style={{ height: HEADER_HEIGHT }}>
          <div role="columnheader" data-column="select">
            <Checkbox
              aria-label="Select all"
              checked={selection.ids.size >= total}
              onChange={(isOn) => (isOn ? selectAll() : selection.clear())}
            />
          </div>
          {columns.map((column) => (
            <ColumnHeader key={column.id} column={column} order={listing} onOrder={onOrder} />
          ))}
        </div>
        <div className="list-body" role="rowgroup" style={{ height: virtualizer.getTotalSize() }}>
          {inView.map(({ index }) => {
            const memory = rows.at(index);
            const isSelected = !!memory && selection.ids.has(memory.id);
            return (
              <div
                key={index}
                id={idPrefix + index}
                className="list-row"
                role="row"
                aria-rowindex={index + 2}
                aria-selected={isSelected}
                aria-current={memory?.id === openId || undefined}
                data-cursor={index === cursor}
                style={{ height: ROW_HEIGHT, top: index * ROW_HEIGHT }}
                onClick={(event) => onClick(event, index)}
                onContextMenu={(event) => {
                  event.preventDefault();
                  openMenu(index, { x: event.clientX, y: event.clientY });
                }}
              >
                <div role="gridcell" data-column="select">
                  {memory && (
                    <input type="checkbox" tabIndex={-1} aria-label="Select" checked={isSelected} readOnly />
                  )}
                </div>
                {columns.map(({ id, cell }) => (
                  <div key={id} role="gridcell" data-column={id}>
                    {memory && cell(memory)}
                  </div>
                ))}
              </div>
            );
          })}
        </div>
      </div>
      {menu && (
        <ContextMenu
          label="Actions"
          at={menu.at}
          items={actionsOn(menu.ids)}
          onClose={() => setMenu(undefined)}
        />
      )}
    </>
  );
}

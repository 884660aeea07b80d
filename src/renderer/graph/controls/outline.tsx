/** The memories of the map as a list, for the keyboard, for screen readers and for machines without WebGL. */
import { useVirtualizer } from '@tanstack/react-virtual';
import { useId, useMemo, useRef, useState, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react';
import { clamp } from '../../../shared/clamp';
import type { GraphNode } from '../../../shared/operations/explorer';
import { plural } from '../../../shared/plural';
import { hasMod } from '../../app/keys';
import { Button, Segmented, TypeIcon, withoutMarks } from '../../kit';
import { selectAndFit, visit } from '../actions';
import { HUB_RELATIONSHIPS } from '../data/encoding';
import { paletteColour } from '../data/groups';
import { marksOf, type Mark } from '../data/marks';
import { membersOf } from '../data/topics';
import { preview, select, toggled, useGraph } from '../state';
import type { GraphView } from '../use-graph-view';
import { MARK_ICONS } from './mark-icons';
import type { MenuRequest } from './selection';

const ROW_HEIGHT = 30;
const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

const TABS = {
  all: { label: 'All', empty: 'No memory is in view.' },
  hubs: { label: 'Hubs', empty: `No memory in view has ${HUB_RELATIONSHIPS} relationships yet.` },
  unlinked: { label: 'Unlinked', empty: 'Every memory in view is linked.' },
  topics: { label: 'Topics', empty: 'A topic forms once three memories are about one thing.' },
};
export type OutlineTab = keyof typeof TABS;

/** A memory, or a topic. */
interface Row {
  key: string;
  title: string;
  mark: ReactNode;
  count: number;
  ids: string[];
  /** Follow the title. */
  marks?: readonly Mark[];
}

type Shown = Pick<GraphView, 'visible' | 'topics' | 'outdated'>;

/** The largest first, each followed by its parts. */
function topicRows(shown: Shown, parent: number | null = null): Row[] {
  const { visible, topics } = shown;
  return [...topics.byId.values()]
    .filter((topic) => topic.parent === parent)
    .map((topic) => ({ topic, ids: membersOf(topics, topic.id).filter((id) => visible.nodes.has(id)) }))
    .filter(({ ids }) => ids.length > 0)
    .sort((a, b) => b.ids.length - a.ids.length)
    .flatMap(({ topic: { id, name, colour }, ids }) => {
      const mark = (
        <span className="graph-swatch" data-part={parent !== null} style={{ color: paletteColour(colour) }} />
      );
      const row = { key: String(id), title: name, mark, count: ids.length, ids };
      return [row, ...(parent === null ? topicRows(shown, id) : [])];
    });
}

function rowsOf(tab: OutlineTab, shown: Shown): Row[] {
  if (tab === 'topics') return topicRows(shown);
  const { visible, outdated } = shown;
  const belongs = ({ relationship_count: links }: GraphNode): boolean =>
    tab === 'all' || (tab === 'hubs' ? links >= HUB_RELATIONSHIPS : links === 0);
  return [...visible.nodes.values()]
    .filter(belongs)
    .sort((a, b) =>
      tab === 'hubs'
        ? b.relationship_count - a.relationship_count
        : a.created_at + a.id < b.created_at + b.id
          ? 1
          : -1,
    )
    .map((node) => ({
      key: node.id,
      title: withoutMarks(node.title),
      mark: <TypeIcon type={node.type} />,
      count: node.relationship_count,
      ids: [node.id],
      marks: marksOf(node, outdated),
    }));
}

interface ListProps {
  tab: OutlineTab;
  rows: Row[];
  onMenu: (request: MenuRequest) => void;
}

function RowList({ tab, rows, onMenu }: ListProps): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const listId = useId();
  const [activeKey, setActiveKey] = useState<string>();
  const selectedIds = useGraph((state) => state.selectedIds);
  // oxlint-disable-next-line react/incompatible-library -- the React Compiler is not in use
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });
  const active = Math.max(
    0,
    rows.findIndex(({ key }) => key === activeKey),
  );
  const items = virtualizer.getVirtualItems();
  const isTopic = tab === 'topics';

  function choose({ key, ids }: Row, adds: boolean): void {
    setActiveKey(key);
    preview(null);
    if (isTopic) selectAndFit(adds ? [...new Set([...selectedIds, ...ids])] : ids);
    else if (adds) select(toggled(selectedIds, key));
    else visit(key, 'centre');
  }

  function openMenu({ key, ids }: Row, at: MenuRequest['at']): void {
    setActiveKey(key);
    if (isTopic) select(ids);
    onMenu({ target: { kind: 'node', id: ids[0] ?? key }, at });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    const row = rows[active];
    if (!row) return;
    if (step) {
      const index = clamp(active + step, 0, rows.length - 1);
      const { key, ids } = rows[index] ?? row;
      setActiveKey(key);
      preview(ids);
      useGraph.setState({ goal: { type: 'uncover', id: ids[0] ?? key } });
      virtualizer.scrollToIndex(index);
    } else if (event.key === 'Enter' || event.key === ' ') choose(row, event.key === ' ');
    else if (event.key === 'ContextMenu' || (event.key === 'F10' && event.shiftKey)) {
      const element = document.getElementById(`${listId}-${active}`) ?? event.currentTarget;
      const { left, bottom } = element.getBoundingClientRect();
      openMenu(row, { x: left + 24, y: bottom });
    } else return;
    event.preventDefault();
  }

  function onContextMenu(row: Row, event: MouseEvent): void {
    event.preventDefault();
    openMenu(row, { x: event.clientX, y: event.clientY });
  }

  return (
    <div
      ref={scroller}
      className="graph-rows"
      role="listbox"
      tabIndex={0}
      aria-label={isTopic ? 'Topics' : 'Memories in view'}
      aria-multiselectable
      aria-activedescendant={items.some(({ index }) => index === active) ? `${listId}-${active}` : undefined}
      onKeyDown={onKeyDown}
      onPointerLeave={() => preview(null)}
      onBlur={() => preview(null)}
    >
      <div style={{ height: virtualizer.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const row = rows[index] as Row;
          return (
            <div
              key={row.key}
              id={`${listId}-${index}`}
              className="menu-item"
              role="option"
              aria-selected={row.ids.every((id) => selectedIds.has(id))}
              aria-posinset={index + 1}
              aria-setsize={rows.length}
              data-active={index === active}
              style={{ top: start }}
              onPointerEnter={() => preview(row.ids)}
              onClick={(event) => choose(row, event.shiftKey || hasMod(event))}
              onContextMenu={(event) => onContextMenu(row, event)}
            >
              {row.mark}
              <span className="grow truncate" dir="auto">
                {row.title}
              </span>
              {row.marks?.map((mark) => {
                const { name, icon: Icon } = MARK_ICONS[mark];
                return <Icon key={mark} className="graph-mark" role="img" aria-label={name} />;
              })}
              {row.count > 0 && (
                <span
                  className="muted small numeric"
                  title={plural(row.count, isTopic ? 'memory' : 'relationship')}
                >
                  {row.count.toLocaleString('en')}
                </span>
              )}
            </div>
          );
        })}
      </div>
    </div>
  );
}

interface Props extends Omit<ListProps, 'rows'> {
  view: GraphView;
  onTab: (tab: OutlineTab) => void;
}

export function Outline({ view: { visible, topics, outdated }, tab, onTab, onMenu }: Props): ReactNode {
  const rows = useMemo(() => rowsOf(tab, { visible, topics, outdated }), [tab, visible, topics, outdated]);
  const options = Object.entries(TABS).map(([value, { label }]) => ({ value: value as OutlineTab, label }));
  return (
    <section className="graph-outline" aria-label="List of the graph">
      <Segmented label="Show" value={tab} options={options} onChange={onTab} />
      {rows.length === 0 ? (
        <p className="graph-rows muted">{TABS[tab].empty}</p>
      ) : (
        <RowList key={tab} {...{ tab, rows, onMenu }} />
      )}
      {rows.length > 1 && tab !== 'topics' && (
        <Button size="small" variant="ghost" onClick={() => selectAndFit(rows.map(({ key }) => key))}>
          Select all {rows.length.toLocaleString('en')}
        </Button>
      )}
    </section>
  );
}

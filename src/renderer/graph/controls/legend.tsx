import { ChevronDown, Minus, Plus } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { MemoryStatus } from '../../../shared/memory';
import { usePreference } from '../../app/preferences';
import { IconButton, inWords, Select } from '../../kit';
import { EDGE_COLOURS, edgeKind, STATUS_SHAPES, type EdgeKind } from '../data/encoding';
import { GHOSTS } from '../data/ghosts';
import { COLOURINGS } from '../data/groups';
import { INFERRED } from '../data/inferred';
import { MARKS, marksOf } from '../data/marks';
import { hide } from '../hiding';
import { preview, toggled, useGraph } from '../state';
import { toggleStatus, useFilters } from '../use-filters';
import { setColouring, type GraphView } from '../use-graph-view';

import { MARK_ICONS } from './mark-icons';

const FIRST_GROUPS = 5;
const MAX_GROUPS = 100;
/** In a narrower window the legend starts folded, and leaves the room to the map. */
const MIN_WIDTH_TO_UNFOLD = 1_100;

interface EntryProps {
  name: string;
  swatch: ReactNode;
  size: number;
  isShown: boolean;
  onToggle: () => void;
  onPoint?: () => void;
}

const Swatch = ({ colour, shape }: { colour?: string; shape: string }): ReactNode => (
  <span className="graph-swatch" data-shape={shape} style={{ color: colour }} />
);

function Entry({ name, swatch, size, isShown, onToggle, onPoint }: EntryProps): ReactNode {
  return (
    <button
      type="button"
      className="graph-legend-entry"
      aria-pressed={isShown}
      title={`${isShown ? 'Hide' : 'Show'} ${name}`}
      onClick={() => {
        preview(null);
        onToggle();
      }}
      onPointerEnter={isShown && size > 0 ? onPoint : undefined}
      onPointerLeave={() => preview(null)}
    >
      {swatch}
      <span className="grow truncate" dir="auto">
        {name}
      </span>
      {size > 0 && <span className="muted numeric">{size.toLocaleString('en')}</span>}
    </button>
  );
}

function NodeEntries({ view: { visible, grouping, colouring } }: { view: GraphView }): ReactNode {
  const hiddenGroups = useGraph(({ hidden }) => hidden.groups);
  const { statuses } = useFilters();
  const isStatus = colouring === 'status';
  const [listsAll, setListsAll] = useState(false);
  const groups = [...grouping.groups.values()].slice(0, MAX_GROUPS);
  const listed = listsAll || groups.length === FIRST_GROUPS + 1 ? groups : groups.slice(0, FIRST_GROUPS);
  const entries = listed.map(({ key, colour, ...group }) => (
    <Entry
      key={key}
      {...group}
      swatch={<Swatch colour={colour} shape={isStatus ? STATUS_SHAPES[key as MemoryStatus] : 'circle'} />}
      isShown={isStatus ? statuses.includes(key as MemoryStatus) : !hiddenGroups.has(key)}
      onToggle={() => (isStatus ? toggleStatus(key) : hide({ groups: toggled(hiddenGroups, key) }))}
      onPoint={() =>
        preview(
          [...visible.nodes.values()].filter((node) => grouping.keyOf(node) === key).map(({ id }) => id),
        )
      }
    />
  ));
  return (
    <>
      {entries}
      {listed.length < groups.length && (
        <button type="button" className="graph-legend-entry muted" onClick={() => setListsAll(true)}>
          {groups.length - listed.length} more
        </button>
      )}
    </>
  );
}

function MarkEntries({ view: { outdated, ghosts } }: { view: GraphView }): ReactNode {
  const nodes = useGraph(({ data }) => data.nodes);
  const hidden = useGraph((state) => state.hidden);
  const inferredCount = useGraph(({ inferred }) => inferred.length);
  const marked = useMemo(() => {
    const pairs = [...nodes.values()].flatMap((node) =>
      marksOf(node, outdated).map((mark) => ({ mark, id: node.id })),
    );
    return MARKS.map((mark) => ({ mark, ids: pairs.flatMap((pair) => (pair.mark === mark ? pair.id : [])) }));
  }, [nodes, outdated]).filter(({ mark, ids }) => ids.length > 0 || hidden.marks.has(mark));
  const hidesInferred = hidden.edgeKinds.has(INFERRED);
  return (
    <div className="graph-legend-part">
      {marked.map(({ mark, ids }) => {
        const { name, icon: Icon } = MARK_ICONS[mark];
        return (
          <Entry
            key={mark}
            name={name}
            swatch={<Icon className="graph-mark" />}
            size={ids.length}
            isShown={!hidden.marks.has(mark)}
            onToggle={() => hide({ marks: toggled(hidden.marks, mark) })}
            onPoint={() => preview(ids)}
          />
        );
      })}
      {(inferredCount > 0 || hidesInferred) && (
        <Entry
          name="Inferred links"
          swatch={<Swatch shape="dashes" />}
          size={0}
          isShown={!hidesInferred}
          onToggle={() => hide({ edgeKinds: toggled(hidden.edgeKinds, INFERRED) })}
        />
      )}
      {ghosts.length > 0 && (
        <Entry
          name="Not written yet"
          swatch={<Swatch shape="ghost" />}
          size={0}
          isShown={!hidden.edgeKinds.has(GHOSTS)}
          onToggle={() => hide({ edgeKinds: toggled(hidden.edgeKinds, GHOSTS) })}
        />
      )}
      <EdgeEntries />
    </div>
  );
}

function EdgeEntries(): ReactNode {
  const edges = useGraph(({ data }) => data.edges);
  const hiddenKinds = useGraph(({ hidden }) => hidden.edgeKinds);
  const sizes = useMemo(() => {
    const counts = new Map<EdgeKind, number>();
    for (const { type } of edges) counts.set(edgeKind(type), (counts.get(edgeKind(type)) ?? 0) + 1);
    return [...counts].sort(([, a], [, b]) => b - a);
  }, [edges]);
  if (sizes.length === 0) return null;
  return (
    <details>
      <summary className="graph-legend-entry muted">
        <span className="grow">Relationships</span>
        <ChevronDown />
      </summary>
      {sizes.map(([kind, size]) => (
        <Entry
          key={kind}
          name={inWords(kind)}
          swatch={<Swatch colour={EDGE_COLOURS[kind]} shape="line" />}
          size={size}
          isShown={!hiddenKinds.has(kind)}
          onToggle={() => hide({ edgeKinds: toggled(hiddenKinds, kind) })}
        />
      ))}
    </details>
  );
}

export function Legend({ view }: { view: GraphView }): ReactNode {
  const [isOpen, setOpen] = usePreference('graph.legend', innerWidth >= MIN_WIDTH_TO_UNFOLD);
  return (
    <section className="graph-legend floating" aria-label="Legend">
      <div className="row">
        <Select
          aria-label="Colour by"
          value={view.colouring}
          options={COLOURINGS.map((value) => ({ value, label: `By ${value}` }))}
          onChange={setColouring}
        />
        <IconButton
          size="small"
          icon={isOpen ? Minus : Plus}
          label={isOpen ? 'Fold the legend' : 'Unfold the legend'}
          onClick={() => setOpen(!isOpen)}
        />
      </div>
      {isOpen && (
        <div className="graph-legend-entries">
          <NodeEntries key={view.colouring} view={view} />
          <MarkEntries view={view} />
          <p className="graph-legend-note muted">Unused memories fade</p>
        </div>
      )}
    </section>
  );
}

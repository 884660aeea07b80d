import { ChevronDown, Minus, Plus } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { MemoryStatus } from '../../../shared/memory';
import { usePreference } from '../../app/preferences';
import { IconButton, inWords, Select } from '../../kit';
import { EDGE_COLOURS, edgeKind, STATUS_SHAPES, type EdgeKind } from '../data/encoding';
import { COLOURINGS } from '../data/groups';
import { hide, preview, toggled, useGraph } from '../state';
import { toggleStatus, useFilters } from '../use-filters';
import { setColouring, type GraphView } from '../use-graph-view';

const FIRST_GROUPS = 7;
const MAX_GROUPS = 100;
/** In a narrower window the legend starts folded, and leaves the room to the map. */
const MIN_WIDTH_TO_UNFOLD = 1_100;

interface EntryProps {
  name: string;
  colour: string;
  shape: string;
  size: number;
  isShown: boolean;
  onToggle: () => void;
  onPoint?: () => void;
}

function Entry({ name, colour, shape, size, isShown, onToggle, onPoint }: EntryProps): ReactNode {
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
      <span className="graph-swatch" data-shape={shape} style={{ color: colour }} />
      <span className="grow truncate">{name}</span>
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
  const entries = listed.map(({ key, ...group }) => (
    <Entry
      key={key}
      {...group}
      shape={isStatus ? STATUS_SHAPES[key as MemoryStatus] : 'circle'}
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
          colour={EDGE_COLOURS[kind]}
          shape="line"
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
          <EdgeEntries />
          <p className="graph-legend-note muted">Unused memories fade</p>
        </div>
      )}
    </section>
  );
}

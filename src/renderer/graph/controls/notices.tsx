/** The lines at the top of the map, which say why it is not simply everything. */
import {
  CalendarClock,
  CircleAlert,
  Crosshair,
  EyeOff,
  Hourglass,
  Layers,
  LoaderCircle,
  Plus,
  Route,
  Shuffle,
  X,
  type LucideIcon,
} from 'lucide-react';
import { useEffect, useMemo, type ReactNode } from 'react';
import { MAX_LOCAL_DEPTH } from '../../../shared/operations/explorer';
import { plural } from '../../../shared/plural';
import { useQuery } from '../../api/use-query';
import { useCommands } from '../../app/commands';
import { useRoute } from '../../app/navigation';
import { usePreference } from '../../app/preferences';
import { toast } from '../../app/toasts';
import { Button, IconButton, Slider } from '../../kit';
import { reveal, showLocalGraph } from '../actions';
import { rearrange, stopArranging, updateMap } from '../arranging';
import { activeFilters } from '../data/filters';
import { GHOSTS } from '../data/ghosts';
import type { Graph } from '../data/graph-data';
import { INFERRED } from '../data/inferred';
import { refresh } from '../feed';
import { useGraph } from '../state';
import { changeFilters, resetFilters, useFilters } from '../use-filters';
import { useLocalDepth, useLocalRoot } from '../use-graph-view';
import { useSpotlight } from '../use-spotlight';
import { LIMITS } from './filter-form';
import { dayInWords } from './timeline';

/** An offer to rearrange that was declined comes again once the store has grown by this factor. */
const GROWTH_TO_OFFER_AGAIN = 1.5;

function Notice({
  icon: Icon,
  text,
  children,
}: {
  icon: LucideIcon;
  text: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="graph-notice floating">
      <Icon className={Icon === LoaderCircle ? 'spin' : undefined} />
      <span className="truncate" role="status" title={text}>
        {text}
      </span>
      {children}
    </div>
  );
}

const Choice = ({ label, run }: { label: string; run: () => void }): ReactNode => (
  <Button size="small" variant="ghost" onClick={run}>
    {label}
  </Button>
);

/** A button that leaves a mode. Escape does too, once nothing is selected. */
function Leave({ label, run }: { label: string; run: () => void }): ReactNode {
  const when = (): boolean => !useRoute.getState().memoryId && useGraph.getState().selectedIds.size === 0;
  useCommands([{ id: `graph.leave.${label}`, title: label, group: 'Graph', shortcut: 'escape', when, run }]);
  return <IconButton size="small" icon={X} label={label} shortcut="escape" onClick={run} />;
}

function LocalGraph({ root }: { root: string }): ReactNode {
  const title = useGraph(({ data }) => data.nodes.get(root)?.title);
  const [depth, setDepth] = useLocalDepth();
  return (
    <Notice icon={Crosshair} text={title ? `Around ${title}` : 'Local graph'}>
      <label className="row graph-depth muted numeric">
        Depth {depth}
        <Slider aria-label="Depth" min={1} max={MAX_LOCAL_DEPTH} step={1} value={depth} onChange={setDepth} />
      </label>
      <Leave label="Back to the whole graph" run={() => showLocalGraph(null)} />
    </Notice>
  );
}

const clearPath = (): void => useGraph.setState({ pathEnds: null });

/** The path is asked for again after each change, so it is never one that no longer exists. */
function ShortestPath({ ends }: { ends: Record<'from_memory_id' | 'to_memory_id', string> }): ReactNode {
  const { data, error, loading } = useQuery('find_path', { scope: 'all', ...ends }, { refresh: 'records' });
  const isBroken = !loading && (!!error || data?.found === false);
  const chain = JSON.stringify(
    data?.found && !loading ? [data.memories, data.relationships].map((all) => all.map(({ id }) => id)) : [],
  );
  const path = useMemo(() => {
    const [nodeIds, edgeIds] = JSON.parse(chain) as string[][];
    return nodeIds ? { nodeIds: new Set(nodeIds), edgeIds: new Set(edgeIds) } : null;
  }, [chain]);
  useSpotlight('path', path, JSON.stringify(ends));
  useEffect(() => {
    if (!isBroken) return;
    clearPath();
    toast('Cleared the path', {
      tone: 'info',
      detail: error?.message ?? 'No chain of relationships joins the two memories any more.',
    });
  }, [isBroken, error]);
  if (!path) return null;
  return (
    <Notice icon={Route} text={`Shortest path: ${plural(path.nodeIds.size - 1, 'step')}`}>
      <Leave label="Clear the path" run={clearPath} />
    </Notice>
  );
}

function Burst(): ReactNode {
  const burstIds = useGraph((state) => state.burstIds);
  const nodes = useGraph(({ data }) => data.nodes);
  const ids = useMemo(() => burstIds.filter((id) => nodes.has(id)), [burstIds, nodes]);
  if (ids.length === 0 || ids.length === nodes.size) return null;
  return (
    <Notice icon={Plus} text={plural(ids.length, 'new memory')}>
      <Choice
        label="Show"
        run={() => useGraph.setState({ burstIds: [], selectedIds: new Set(ids), goal: { type: 'fit', ids } })}
      />
      <IconButton size="small" icon={X} label="Dismiss" onClick={() => useGraph.setState({ burstIds: [] })} />
    </Notice>
  );
}

function Arranging(): ReactNode {
  const arranging = useGraph((state) => state.arranging);
  const isScattered = useGraph((state) => state.isScattered);
  const total = useGraph(({ data }) => data.totalMemories);
  const [declinedAt, decline] = usePreference('graph.scattered', 0);
  switch (arranging.state) {
    case 'running':
      return (
        <Notice icon={LoaderCircle} text="Arranging the map">
          <Choice label="Stop" run={stopArranging} />
        </Notice>
      );
    case 'stopped':
      return (
        <Notice icon={Shuffle} text="Some memories have no place yet">
          <Choice label="Arrange" run={() => void updateMap()} />
        </Notice>
      );
    case 'failed':
      return (
        <Notice icon={CircleAlert} text={`The map could not be arranged. ${arranging.failure.message}`}>
          <Choice label="Try again" run={() => void updateMap()} />
        </Notice>
      );
    case 'awaiting_model':
      return <Notice icon={Hourglass} text="Placed by words until the model has read them" />;
    case 'idle':
      if (!isScattered || total < declinedAt * GROWTH_TO_OFFER_AGAIN) return null;
      return (
        <Notice icon={Shuffle} text="The topics lie scattered">
          <Choice label="Rearrange" run={() => void rearrange()} />
          <IconButton size="small" icon={X} label="Keep the map as it is" onClick={() => decline(total)} />
        </Notice>
      );
  }
}

function OpenButHidden({ id }: { id: string }): ReactNode {
  // If only the limit left it out, asking for it brings it in.
  useEffect(() => refresh({ memories: [id] }), [id]);
  const input = { memory_id: id, count_use: false, include_relationships: false };
  const { data, loading } = useQuery('get_memory', input, { refresh: 'records' });
  const isPast = useGraph(({ asOf }) => asOf !== null && !!data && data.memory.created_at > asOf);
  // A placeholder is drawn as a ghost, which no filter hides.
  if (!data || loading || data.memory.meta.placeholder === true) return null;
  if (isPast) return <Notice icon={EyeOff} text="This memory was stored later" />;
  return (
    <Notice icon={EyeOff} text="The filters hide this memory">
      <Choice label="Show it" run={() => reveal([id])} />
    </Notice>
  );
}

function Cut(): ReactNode {
  const { limit, offset: savedOffset } = useFilters();
  const isLocal = useLocalRoot() !== undefined;
  const offset = isLocal ? 0 : savedOffset;
  const passing = useGraph(({ data }) => data.filteredCount);
  const loaded = useGraph(({ data }) => data.nodes.size);
  if (offset === 0 && (passing <= limit || passing <= loaded)) return null;
  const more = LIMITS.find((larger) => larger > limit);
  const figure = (value: number): string => value.toLocaleString('en');
  const range = offset
    ? `${figure(offset + 1)} to ${figure(Math.min(passing, offset + limit))}`
    : `the latest ${figure(limit)}`;
  return (
    <Notice icon={Layers} text={`Limited to ${range}`}>
      {offset > 0 && (
        <Choice label="Newer" run={() => changeFilters({ offset: Math.max(0, offset - limit) })} />
      )}
      {!isLocal && offset + limit < passing && (
        <Choice label="Older" run={() => changeFilters({ offset: offset + limit })} />
      )}
      {more && (
        <Choice
          label={more < passing ? `Show ${figure(more)}` : 'Show all'}
          run={() => {
            useGraph.setState(({ isSteered }) => ({ fitsNextLoad: !isSteered }));
            changeFilters({ limit: more });
          }}
        />
      )}
    </Notice>
  );
}

function Narrowed(): ReactNode {
  const filters = useFilters();
  const { ids, groups, marks, edgeKinds } = useGraph(({ hidden }) => hidden);
  const count =
    activeFilters(filters).filter((name) => name !== 'offset' && name !== 'text').length +
    groups.size +
    marks.size +
    // Inferred links and ghosts are aids, and a map without them is not narrowed.
    [...edgeKinds].filter((kind) => kind !== INFERRED && kind !== GHOSTS).length;
  const parts = [
    filters.text && `Matching “${filters.text}”`,
    count > 0 && plural(count, 'filter'),
    ids.size > 0 && `${ids.size.toLocaleString('en')} hidden`,
  ].filter(Boolean);
  if (parts.length === 0) return null;
  return (
    <Notice icon={EyeOff} text={parts.join(', ')}>
      <Choice label="Reset" run={resetFilters} />
    </Notice>
  );
}

export function Notices({ visible }: { visible: Graph }): ReactNode {
  const root = useLocalRoot();
  const openId = useRoute(({ memoryId }) => memoryId);
  const pathEnds = useGraph((state) => state.pathEnds);
  const asOf = useGraph((state) => state.asOf);
  const isLoaded = useGraph((state) => state.isLoaded);

  return (
    <div className="graph-notices">
      {root && <LocalGraph root={root} />}
      {pathEnds && <ShortestPath ends={pathEnds} />}
      {asOf && (
        <Notice icon={CalendarClock} text={`As it was on ${dayInWords(asOf)}`}>
          <Leave label="Back to now" run={() => useGraph.setState({ asOf: null })} />
        </Notice>
      )}
      <Narrowed />
      <Cut />
      {isLoaded && openId && !visible.nodes.has(openId) && <OpenButHidden id={openId} />}
      <Burst />
      <Arranging />
    </div>
  );
}

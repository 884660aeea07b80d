/** The lines at the top of the map, which say why it is not simply everything. */
import { Crosshair, EyeOff, Layers, LoaderCircle, Route, X, type LucideIcon } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { MAX_LOCAL_DEPTH } from '../../../shared/operations/explorer';
import { plural } from '../../../shared/plural';
import { useQuery } from '../../api/use-query';
import { useCommands } from '../../app/commands';
import { useRoute } from '../../app/navigation';
import { Button, IconButton, Slider } from '../../kit';
import { reveal, showLocalGraph } from '../actions';
import { activeFilters } from '../data/filters';
import type { Graph } from '../data/graph-data';
import { arrangement, refresh } from '../feed';
import { useGraph } from '../state';
import { changeFilters, resetFilters, useFilters } from '../use-filters';
import { useLocalRoot } from '../use-graph-view';
import { LIMITS } from './filter-form';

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
      <span className="truncate" role="status">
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
  const depth = useGraph(({ localDepth }) => localDepth);
  return (
    <Notice icon={Crosshair} text={title ? `Around ${title}` : 'Local graph'}>
      <label className="row graph-depth muted numeric">
        Depth {depth}
        <Slider
          aria-label="Depth"
          min={1}
          max={MAX_LOCAL_DEPTH}
          step={1}
          value={depth}
          onChange={(localDepth) => useGraph.setState({ localDepth })}
        />
      </label>
      <Leave label="Back to the whole graph" run={() => showLocalGraph(null)} />
    </Notice>
  );
}

function OpenButHidden({ id }: { id: string }): ReactNode {
  // If only the limit left it out, asking for it brings it in.
  useEffect(() => refresh({ memories: [id] }), [id]);
  const input = { memory_id: id, count_use: false, include_relationships: false };
  const { data, loading } = useQuery('get_memory', input, { refresh: 'records' });
  if (!data || loading) return null;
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
          run={() => changeFilters({ limit: more })}
        />
      )}
    </Notice>
  );
}

function Narrowed(): ReactNode {
  const filters = useFilters();
  const { ids, groups, edgeKinds } = useGraph(({ hidden }) => hidden);
  const count =
    activeFilters(filters).filter((name) => name !== 'offset' && name !== 'text').length +
    groups.size +
    edgeKinds.size;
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
  const path = useGraph((state) => state.path);
  const isLoaded = useGraph((state) => state.isLoaded);
  const isArranging = useGraph((state) => state.isArranging);
  return (
    <div className="graph-notices">
      {root && <LocalGraph root={root} />}
      {path && (
        <Notice icon={Route} text={`Shortest path: ${plural(path.nodeIds.size - 1, 'step')}`}>
          <Leave label="Clear the path" run={() => useGraph.setState({ path: null })} />
        </Notice>
      )}
      <Narrowed />
      <Cut />
      {isLoaded && openId && !visible.nodes.has(openId) && <OpenButHidden id={openId} />}
      {isArranging && (
        <Notice icon={LoaderCircle} text="Arranging the map">
          <Choice label="Stop" run={() => arrangement.stop()} />
        </Notice>
      )}
    </div>
  );
}

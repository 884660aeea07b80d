/** The steps from the store's answer to what is shown. */
import { useEffect, useMemo, useState } from 'react';
import { useQuery } from '../api/use-query';
import { useRoute } from '../app/navigation';
import { setPreference, usePreferences } from '../app/preferences';
import { toast } from '../app/toasts';
import { nameClusters, NO_CLUSTERS, type Clusters } from './data/clusters';
import { toGraphInput } from './data/filters';
import type { Graph } from './data/graph-data';
import { COLOURINGS, groupNodes, paletteColour, type Colouring, type Grouping } from './data/groups';
import { visiblePart } from './data/visible';
import { followGraph } from './feed';
import { startCommunities } from './layout/worker-client';
import { hide, useGraph } from './state';
import { useFilters } from './use-filters';

const COLOURING_KEY = 'graph.colouring';

export interface GraphView {
  visible: Graph;
  colouring: Colouring;
  grouping: Grouping;
  clusters: Clusters;
}

export function setColouring(colouring: Colouring): void {
  hide({ groups: new Set() });
  setPreference(COLOURING_KEY, colouring);
}

/** The memory whose local graph is shown. */
export const useLocalRoot = (): string | undefined => useRoute(({ params }) => params.around);

/** The local graph that the camera was last fitted to, or empty for the whole one. */
let shownPlace = '';

export function useLiveGraph(): void {
  const filters = useFilters();
  const root = useLocalRoot();
  const depth = useGraph(({ localDepth }) => localDepth);

  useEffect(() => {
    const around = root ? { memory_id: root, depth } : undefined;
    const place = root ? `${depth} ${root}` : '';
    if (shownPlace !== place) useGraph.setState({ revealedIds: new Set(), path: null });
    return followGraph({ ...toGraphInput(filters), ...(around && { around, offset: 0 }) }, () => {
      const hasMoved = shownPlace !== place;
      shownPlace = place;
      useGraph.setState(({ goal }) => ({ goal: hasMoved ? { type: 'fit' } : (goal ?? { type: 'rescue' }) }));
    });
  }, [filters, root, depth]);
}

function useClusters({ nodes, edges }: Graph, isWanted: boolean): Clusters {
  const [clusters, setClusters] = useState(NO_CLUSTERS);
  useEffect(() => {
    if (!isWanted) return;
    return startCommunities(
      { nodes, edges },
      (communities) => setClusters(nameClusters(nodes, communities, paletteColour)),
      () => toast('Clusters could not be worked out', { tone: 'danger', detail: 'Reload the window.' }),
    );
  }, [nodes, edges, isWanted]);
  return clusters;
}

export function useGraphView({ listsClusters }: { listsClusters: boolean }): GraphView {
  const data = useGraph((state) => state.data);
  const hidden = useGraph((state) => state.hidden);
  const revealedIds = useGraph((state) => state.revealedIds);
  const colouring = usePreferences(
    (all) => COLOURINGS.find((name) => name === all[COLOURING_KEY]) ?? 'status',
  );
  const clusters = useClusters(data, listsClusters || colouring === 'cluster');
  const workspaces = useQuery('list_workspaces', colouring === 'workspace' ? {} : null, {
    refresh: 'records',
  }).data;

  const grouping = useMemo(
    () => groupNodes(data.nodes, colouring, clusters, workspaces?.workspaces ?? []),
    [data.nodes, colouring, clusters, workspaces],
  );
  const visible = useMemo(
    () => visiblePart(data, hidden, grouping.keyOf, revealedIds),
    [data, hidden, grouping, revealedIds],
  );
  return { visible, colouring, grouping, clusters };
}

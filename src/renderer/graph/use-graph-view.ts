/** The steps from the store's answer to what is shown. */
import { useEffect, useMemo, useRef } from 'react';
import { clamp } from '../../shared/clamp';
import { MAX_LOCAL_DEPTH } from '../../shared/operations/explorer';
import { useQuery } from '../api/use-query';
import { useRoute } from '../app/navigation';
import { setPreference, usePreference, usePreferences } from '../app/preferences';
import { attempt } from '../app/toasts';
import { coverLoaded, keepMapArranged } from './arranging';
import { toGraphInput } from './data/filters';
import { NO_GHOSTS, type Ghost } from './data/ghosts';
import type { Graph } from './data/graph-data';
import { COLOURINGS, groupNodes, type Colouring, type Grouping } from './data/groups';
import type { OutdatedById } from './data/marks';
import { withoutPrivateNames, type Topics } from './data/topics';
import { visiblePart } from './data/visible';
import { followGraph } from './feed';
import { hide } from './hiding';
import { shownAnyway, useGraph } from './state';
import { dropDeadFilters, dropDeadHiding, forgetViewOfEmptyStore, leaveLocalGraph } from './subjects';
import { useFilters } from './use-filters';

const COLOURING_KEY = 'graph.colouring';
const MAX_GHOSTS = 300;
const ASK_GIT_AGAIN_MS = 1_000;
const NO_OUTDATED: OutdatedById = new Map();

export interface GraphView {
  visible: Graph;
  colouring: Colouring;
  grouping: Grouping;
  topics: Topics;
  outdated: OutdatedById;
  ghosts: readonly Ghost[];
}

export function setColouring(colouring: Colouring): void {
  hide({ groups: new Set() });
  setPreference(COLOURING_KEY, colouring);
}

/** The memory whose local graph is shown. */
export const useLocalRoot = (): string | undefined => useRoute(({ params }) => params.around);

export function useLocalDepth(): [number, (depth: number) => void] {
  const [saved, save] = usePreference<unknown>('graph.depth', 1);
  return [clamp(Math.round(Number(saved)) || 1, 1, MAX_LOCAL_DEPTH), save];
}

/** The local graph that the camera was last fitted to, or empty for the whole one. */
let shownPlace = '';

export function useLiveGraph(): void {
  const filters = useFilters();
  const root = useLocalRoot();
  const [depth] = useLocalDepth();
  const asOf = useGraph((state) => state.asOf);
  /** The filters were last seen to show something, or were chosen since. */
  const areFiltersChecked = useRef(false);

  useEffect(() => {
    const stop = keepMapArranged();
    return () => {
      stop();
      // The store may be out of reach, which the next screen says.
      forgetViewOfEmptyStore().catch(() => {});
    };
  }, []);

  useEffect(() => {
    const around = root ? { memory_id: root, depth } : undefined;
    const place = root ? `${depth} ${root}` : '';
    if (shownPlace !== place) useGraph.setState({ revealedIds: new Set(), pathEnds: null });
    const query = {
      ...toGraphInput(filters),
      ...(around && { around, offset: 0 }),
      as_of: asOf ?? undefined,
    };
    return followGraph(query, ({ nodes, totalMemories }, before) => {
      const isUnchecked = !areFiltersChecked.current;
      const hasMoved = shownPlace !== place;
      // A local graph has its memory whatever the filters say.
      [areFiltersChecked.current, shownPlace] = [!root, place];
      if (!before && !asOf) coverLoaded();
      // Once most of what was there has gone, the camera may be looking at nothing.
      if (!before || nodes.size * 2 < before.nodes.size)
        useGraph.setState(({ goal, fitsNextLoad }) => ({
          fitsNextLoad: false,
          goal: hasMoved || fitsNextLoad ? { type: 'fit' } : (goal ?? { type: 'rescue' }),
        }));
      if (asOf || totalMemories === 0) return;
      if (root && !nodes.has(root)) leaveLocalGraph();
      else if (nodes.size === 0 && (isUnchecked || before?.nodes.size)) attempt(dropDeadFilters);
    });
  }, [filters, root, depth, asOf]);
}

export function useOutdated(): OutdatedById {
  const asOf = useGraph((state) => state.asOf);
  const { data, refetch } = useQuery('list_outdated', { as_of: asOf ?? undefined });
  useEffect(() => {
    if (!data?.awaits_git) return;
    const timer = setInterval(refetch, ASK_GIT_AGAIN_MS);
    return () => clearInterval(timer);
  }, [data, refetch]);
  return useMemo(
    () =>
      data?.memories.length
        ? new Map(data.memories.map(({ id, ...outdated }) => [id, outdated]))
        : NO_OUTDATED,
    [data],
  );
}

export function useGraphView(): GraphView {
  const data = useGraph((state) => state.data);
  const allTopics = useGraph((state) => state.topics);
  const hidden = useGraph((state) => state.hidden);
  const hidingAmong = hidden.marks.has('private') ? data.nodes : undefined;
  const topics = useMemo(
    () => (hidingAmong ? withoutPrivateNames(allTopics, hidingAmong) : allTopics),
    [allTopics, hidingAmong],
  );
  const revealedIds = useGraph((state) => state.revealedIds);
  const path = useGraph((state) => state.path);
  const answer = useGraph((state) => state.answer);
  const outdated = useOutdated();
  const missing = useQuery('list_missing_links', { scope: 'all', limit: MAX_GHOSTS }, { refresh: 'records' })
    .data?.missing;
  const colouring = usePreferences(
    (all) => COLOURINGS.find((name) => name === all[COLOURING_KEY]) ?? 'topic',
  );
  const workspaces = useQuery('list_workspaces', colouring === 'workspace' ? {} : null, {
    refresh: 'records',
  }).data;

  const grouping = useMemo(
    () => groupNodes(data.nodes, colouring, topics, workspaces?.workspaces ?? []),
    [data.nodes, colouring, topics, workspaces],
  );
  const visible = useMemo(() => {
    const shownIds = shownAnyway({ revealedIds, path, answer });
    return visiblePart(data, hidden, {
      keyOf: grouping.keyOf,
      outdated,
      shownIds,
      shownEdgeIds: path?.edgeIds,
    });
  }, [data, hidden, grouping, outdated, revealedIds, path, answer]);
  useEffect(() => {
    if (data.totalMemories > 0 && data.nodes.size === data.totalMemories) dropDeadHiding(data, grouping);
  }, [data, grouping]);
  return { visible, colouring, grouping, topics, outdated, ghosts: missing?.length ? missing : NO_GHOSTS };
}

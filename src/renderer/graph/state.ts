/** What the graph screen holds. It outlives the screen, so coming back finds everything as it was left. */
import { create } from 'zustand';
import type { Failure } from '../../shared/errors';
import type { Spotlight } from './canvas/emphasis';
import type { Tool } from './canvas/gestures';
import { NO_DATA, type GraphData } from './data/graph-data';
import { NOTHING_HIDDEN, type Hidden } from './data/visible';
import type { Positions } from './layout/arrangement';

/** Where the camera goes as soon as the nodes are on the map. */
export type Goal =
  /** With no ids, everything. */
  | { type: 'fit'; ids?: readonly string[] }
  | { type: 'centre' | 'uncover'; id: string }
  /** Fits everything only if the canvas would be blank. */
  | { type: 'rescue' };

interface GraphState {
  data: GraphData;
  isLoaded: boolean;
  failure: Failure | undefined;
  positions: Positions;
  isArranging: boolean;
  hidden: Hidden;
  /** Shown although the filters leave them out. */
  revealedIds: ReadonlySet<string>;
  /** Came in a moment ago, and are named on the map so that they are noticed. */
  arrivedIds: ReadonlySet<string>;
  selectedIds: ReadonlySet<string>;
  selectedEdgeId: string | null;
  path: Spotlight | null;
  /** Lit for the moment: the matches of a search, or the group under the pointer. */
  preview: Spotlight | null;
  goal: Goal | null;
  /** The person has moved the camera since it last fitted the whole graph. */
  isSteered: boolean;
  /** Not all that is in view is drawn. */
  isThinned: boolean;
  tool: Tool;
  localDepth: number;
}

export const useGraph = create<GraphState>(() => ({
  data: NO_DATA,
  isLoaded: false,
  failure: undefined,
  positions: new Map(),
  isArranging: false,
  hidden: NOTHING_HIDDEN,
  revealedIds: new Set(),
  arrivedIds: new Set(),
  selectedIds: new Set(),
  selectedEdgeId: null,
  path: null,
  preview: null,
  goal: { type: 'fit' },
  isSteered: false,
  isThinned: false,
  tool: 'move',
  localDepth: 1,
}));

export function toggled<Item>(items: Iterable<Item>, item: Item): Set<Item> {
  const result = new Set(items);
  if (!result.delete(item)) result.add(item);
  return result;
}

export const hide = (change: Partial<Hidden>): void =>
  useGraph.setState(({ hidden }) => ({ hidden: { ...hidden, ...change } }));

export const select = (ids: Iterable<string>): void =>
  useGraph.setState({ selectedIds: new Set(ids), selectedEdgeId: null });

export const preview = (ids: Iterable<string> | null): void =>
  useGraph.setState({ preview: ids && { nodeIds: new Set(ids) } });

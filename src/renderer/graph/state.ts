/** What the graph screen holds. It outlives the screen, so coming back finds everything as it was left. */
import { create } from 'zustand';
import type { Failure } from '../../shared/errors';

import type { Spotlight } from './canvas/emphasis';
import type { Tool } from './canvas/gestures';
import type { Positions } from './data/arrangement';
import { NO_DATA, type GraphData } from './data/graph-data';
import type { InferredEdge } from './data/inferred';
import { NO_TOPICS, type Topics } from './data/topics';
import { NOTHING_HIDDEN, type Hidden } from './data/visible';

/** Where the camera goes as soon as the nodes are on the map. */
export type Goal =
  /** With no ids, everything. `withSurroundings` keeps enough of the map in view to tell where they are. */
  | { type: 'fit'; ids?: readonly string[]; withSurroundings?: boolean }
  | { type: 'centre' | 'uncover'; id: string }
  /** Fits everything only if the canvas would be blank. */
  | { type: 'rescue' };

/** What the store is doing about the places and topics of the map. */
export type Arranging =
  { state: 'idle' | 'awaiting_model' | 'running' | 'stopped' } | { state: 'failed'; failure: Failure };

interface GraphState {
  data: GraphData;
  isLoaded: boolean;
  failure: Failure | undefined;
  positions: Positions;
  topics: Topics;
  /** Among the memories near the view. */
  inferred: readonly InferredEdge[];
  arranging: Arranging;
  /** The date that the time slider is at, and the one that `data` is of. Null is now. */
  asOf: string | null;
  loadedAsOf: string | null;
  hidden: Hidden;
  /** Shown although the filters leave them out. */
  revealedIds: ReadonlySet<string>;
  /** Came in a moment ago, and are named on the map so that they are noticed. */
  arrivedIds: ReadonlySet<string>;
  /** Came in together, too many to name. The camera does not go to them unasked. */
  burstIds: readonly string[];
  selectedIds: ReadonlySet<string>;
  selectedEdgeId: string | null;
  /** The memories between which the shortest path is wanted, and that path as it is now. */
  pathEnds: Record<'from_memory_id' | 'to_memory_id', string> | null;
  path: Spotlight | null;
  /** What a recall gives. */
  answer: Spotlight | null;
  /** Lit for the moment: the matches of a search, or the group under the pointer. */
  preview: Spotlight | null;
  /** Named on the map, since the pointer is on its row in the answer. */
  pointedId: string | null;
  goal: Goal | null;
  /** The person has moved the camera since it last fitted the whole graph. */
  isSteered: boolean;
  /** The person has asked for more memories, while looking at all that there were. */
  fitsNextLoad: boolean;
  /** Not all that is in view is drawn. */
  isThinned: boolean;
  /** The places no longer follow the topics. */
  isScattered: boolean;
  tool: Tool;
}

export const useGraph = create<GraphState>(() => ({
  data: NO_DATA,
  isLoaded: false,
  failure: undefined,
  positions: new Map(),
  topics: NO_TOPICS,
  inferred: [],
  arranging: { state: 'idle' },
  asOf: null,
  loadedAsOf: null,
  hidden: NOTHING_HIDDEN,
  revealedIds: new Set(),
  arrivedIds: new Set(),
  selectedIds: new Set(),
  selectedEdgeId: null,
  burstIds: [],
  pathEnds: null,
  path: null,
  answer: null,
  preview: null,
  pointedId: null,
  goal: { type: 'fit' },
  isSteered: false,
  fitsNextLoad: false,
  isThinned: false,
  isScattered: false,
  tool: 'move',
}));

/** The memories that show whatever the filters, the limit or hiding say. */
export const shownAnyway = ({
  revealedIds,
  path,
  answer,
}: Pick<GraphState, 'revealedIds' | 'path' | 'answer'>): Set<string> =>
  new Set([...revealedIds, ...(path?.nodeIds ?? []), ...(answer?.nodeIds ?? [])]);

export function toggled<Item>(items: Iterable<Item>, item: Item): Set<Item> {
  const result = new Set(items);
  if (!result.delete(item)) result.add(item);
  return result;
}

export const select = (ids: Iterable<string>): void =>
  useGraph.setState({ selectedIds: new Set(ids), selectedEdgeId: null });

export const preview = (ids: Iterable<string> | null): void =>
  useGraph.setState({ preview: ids && { nodeIds: new Set(ids) } });

export const point = (pointedId: string | null): void => useGraph.setState({ pointedId });

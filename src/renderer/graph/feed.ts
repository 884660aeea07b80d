/** Keeps the graph in step with the store: one question at a time, and for a small change only about that. */
import { toFailure } from '../../shared/errors';
import type { Changes } from '../../shared/events';
import { MAX_SELECTION_SIZE } from '../../shared/limits';
import type { Input } from '../../shared/operations';
import type { GraphNode, Position } from '../../shared/operations/explorer';
import { run, subscribe, touchesRecords } from '../api/client';
import { toastFailure } from '../app/toasts';
import { newChangeset } from '../undo/undo';
import { Arrangement, type Positions } from './data/arrangement';
import { fromAnswer, withChanges, type GraphData } from './data/graph-data';
import { toTopics } from './data/topics';
import { shownAnyway, useGraph } from './state';
import { pauseInTyping } from './typing';

/** Short transactions leave the store free for the clients that write meanwhile. */
const POSITIONS_PER_SAVE = 1_000;

const MAX_SMALL_CHANGE = 10;
const MAX_ANNOUNCED = 3;
const ANNOUNCEMENT_MS = 6_000;

type Query = Input<'get_graph'>;

let saves: Promise<unknown> = Promise.resolve();

function savePositions(positions: Positions): Promise<unknown> {
  const all = [...positions].map(([id, position]) => ({ id, ...position }));
  const { run: save } = newChangeset();
  const saved = saves.then(async () => {
    for (let done = 0; done < all.length; done += POSITIONS_PER_SAVE)
      await save('save_positions', { positions: all.slice(done, done + POSITIONS_PER_SAVE) });
  });
  saves = saved.catch(() => {});
  return saved;
}

export const arrangement = new Arrangement({
  save: savePositions,
  onChange: (positions) => useGraph.setState({ positions }),
  onFailure: toastFailure,
});

const nothingDue = (): Changes => ({ memories: [], relationships: [], positions: [], reload: false });

/** `before` is undefined for the first answer to a query, and otherwise what the store's change replaces. */
type Listener = (data: GraphData, before: GraphData | undefined) => void;

let followed: { query: Query; listener: Listener; isAnswered: boolean } | undefined;
let due = nothingDue();
let catchingUp: Promise<void> | undefined;

export async function loadTopics(): Promise<void> {
  const { version, topics } = await run('list_topics', { known_version: useGraph.getState().topics.version });
  if (topics) useGraph.setState({ topics: toTopics(version, topics) });
}

function accept(
  asked: NonNullable<typeof followed>,
  data: GraphData,
  nodes: readonly GraphNode[],
  /** Given with changes, and not with a whole graph. */
  moved?: (Position & { id: string })[],
): void {
  const state = useGraph.getState();
  const before = asked.isAnswered ? state.data : undefined;
  asked.isAnswered = true;
  // What a reload brings in need not be new: an older memory moves up when one within the limit goes.
  if (before && (moved || data.totalMemories > before.totalMemories)) {
    const wanted = shownAnyway(state);
    announce([...data.nodes.keys()].filter((id) => !before.nodes.has(id) && !wanted.has(id)));
  }
  useGraph.setState({ data, isLoaded: true, failure: undefined, loadedAsOf: asked.query.as_of ?? null });
  arrangement.update([
    ...nodes.map(({ id, position }) => [id, position] as const),
    ...(moved ?? []).map(({ id, ...position }) => [id, position] as const),
  ]);
  asked.listener(data, before);
}

let arrivalTimer: ReturnType<typeof setTimeout> | undefined;
/** All that have come since the last pause. */
let arriving: string[] = [];

function announce(ids: string[]): void {
  if (ids.length === 0) return;
  const isBurst = (arriving = arriving.concat(ids)).length > MAX_ANNOUNCED;
  useGraph.setState(
    isBurst ? { arrivedIds: new Set(), burstIds: arriving } : { arrivedIds: new Set(arriving) },
  );
  clearTimeout(arrivalTimer);
  arrivalTimer = setTimeout(() => {
    arriving = [];
    useGraph.setState({ arrivedIds: new Set() });
  }, ANNOUNCEMENT_MS);
}

async function ask(asked: NonNullable<typeof followed>, changes: Changes): Promise<void> {
  const input = {
    ...asked.query,
    include_ids: [...shownAnyway(useGraph.getState())].slice(-MAX_SELECTION_SIZE),
  };
  // Any link may bring a memory into a local graph or take one out.
  if (changes.reload || (input.around && touchesRecords(changes))) {
    const [answer] = await Promise.all([run('get_graph', input), loadTopics()]);
    if (followed === asked) accept(asked, fromAnswer(answer), answer.nodes);
    return;
  }
  const { limit: _limit, offset: _offset, ...filter } = input;
  const [answer] = await Promise.all([
    run('get_graph_changes', {
      ...filter,
      changed_memories: [...new Set(changes.memories)],
      changed_relationships: [...new Set(changes.relationships)],
      changed_positions: [...new Set(changes.positions)],
    }),
    // A newcomer gets its topic just before its place, and should appear with both.
    changes.positions.length > 0 && loadTopics(),
  ]);
  if (followed !== asked) return;
  accept(asked, withChanges(useGraph.getState().data, answer), answer.nodes, answer.positions);
  if (answer.reload) refresh({ reload: true });
}

const isDue = (): boolean => touchesRecords(due) || due.positions.length > 0;

async function catchUp(): Promise<void> {
  // What one event brings about is asked for together.
  await Promise.resolve();
  while (followed && isDue()) {
    const isBulk = due.reload && followed.isAnswered;
    // Saving many positions is reported as a bulk change, once for each part of them.
    if (isBulk) await saves;
    if (due.reload || due.memories.length + due.relationships.length > MAX_SMALL_CHANGE)
      await pauseInTyping();
    const changes = due;
    const startMs = performance.now();
    due = nothingDue();
    if (followed)
      await ask(followed, changes).catch((error: unknown) =>
        useGraph.setState({ failure: toFailure(error) }),
      );
    // During an import or a sync, the page gets at least as long for itself as it took to follow.
    if (isBulk && due.reload) await new Promise((resume) => setTimeout(resume, performance.now() - startMs));
  }
  catchingUp = undefined;
}

/** Resolves once the graph is as the store has it. */
export async function reloadGraph(): Promise<void> {
  refresh({ reload: true });
  await catchingUp;
}

export function refresh({
  memories = [],
  relationships = [],
  positions = [],
  reload,
}: Partial<Changes>): void {
  due = {
    memories: due.memories.concat(memories),
    relationships: due.relationships.concat(relationships),
    positions: due.positions.concat(positions),
    // After a failure nothing tells what was missed.
    reload: due.reload || !!reload || !!useGraph.getState().failure,
  };
  catchingUp ??= catchUp();
}

/** Loads the graph, and follows the store until the returned function is called. */
export function followGraph(query: Query, listener: Listener): () => void {
  followed = { query, listener, isAnswered: false };
  refresh({ reload: true });
  const unsubscribe = subscribe((event) => event.type === 'changes' && refresh(event));
  return () => {
    unsubscribe();
    followed = undefined;
  };
}

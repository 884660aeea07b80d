/** Has the store give new memories their topics and places, for as long as the map is on screen. */
import { toFailure } from '../../shared/errors';
import type { LociEvent } from '../../shared/events';
import { MAX_SELECTION_SIZE } from '../../shared/limits';
import type { Output } from '../../shared/operations';
import { MAPPED_UNASKED } from '../../shared/operations/explorer';
import { runUntil, subscribe, touchesRecords } from '../api/client';
import { toast } from '../app/toasts';
import { newChangeset } from '../undo/undo';
import { loadTopics, reloadGraph } from './feed';
import { useGraph } from './state';

/** How long the store must have been quiet. An import brings its links last, and is laid out whole. */
const QUIET_MS = { forNewcomer: 120, forBulk: 900, forModel: 1_500 };
const MAX_SMALL_CHANGE = 10;

let timer: ReturnType<typeof setTimeout> | undefined;
let quietFromMs = 0;
let running: AbortController | undefined;
let isDueAgain = false;
let isWatching = false;

function updateAfter(delayMs: number): void {
  if (!isWatching || useGraph.getState().arranging.state === 'stopped') return;
  clearTimeout(timer);
  timer = setTimeout(() => void updateMap(), Math.max(delayMs, quietFromMs - performance.now()));
}

async function arrangeWith(work: (signal: AbortSignal) => Promise<Output<'update_map'>>): Promise<boolean> {
  running?.abort();
  const own = (running = new AbortController());
  const { arranging } = useGraph.getState();
  try {
    const { placed, awaits_model } = await work(own.signal);
    await loadTopics();
    // Only a map that is new as a whole moves the camera.
    if (placed > 0 && placed >= useGraph.getState().data.totalMemories && !useGraph.getState().isSteered) {
      await reloadGraph();
      useGraph.setState(({ goal }) => ({ goal: goal ?? { type: 'fit' } }));
    }
    if (running === own)
      useGraph.setState({ arranging: { state: awaits_model ? 'awaiting_model' : 'idle' } });
    if (awaits_model) updateAfter(QUIET_MS.forModel);
    return true;
  } catch (error) {
    if (!own.signal.aborted) useGraph.setState({ arranging: { state: 'failed', failure: toFailure(error) } });
    else if (running === own && useGraph.getState().arranging.state === 'running')
      useGraph.setState({ arranging: arranging.state === 'running' ? { state: 'idle' } : arranging });
    return false;
  } finally {
    if (running === own) running = undefined;
    if (isDueAgain) updateAfter(QUIET_MS.forNewcomer);
    isDueAgain = false;
  }
}

export async function updateMap(): Promise<void> {
  if (running) return void (isDueAgain = true);
  const { data, arranging, positions } = useGraph.getState();
  const hasNoMap = ![...data.nodes.keys()].some((id) => positions.has(id));
  if (hasNoMap || arranging.state === 'stopped') useGraph.setState({ arranging: { state: 'running' } });
  const memory_ids =
    data.totalMemories > MAPPED_UNASKED ? [...data.nodes.keys()].slice(0, MAX_SELECTION_SIZE) : [];
  await arrangeWith((signal) => runUntil(signal)('update_map', { memory_ids }));
}

/** Nothing is placed again until the person asks for it. */
export function stopArranging(): void {
  const { data, positions } = useGraph.getState();
  const hasUnplaced = [...data.nodes.keys()].some((id) => !positions.has(id));
  clearTimeout(timer);
  running?.abort();
  useGraph.setState({ arranging: { state: hasUnplaced ? 'stopped' : 'idle' } });
}

export async function rearrange(): Promise<void> {
  let undo = async (): Promise<void> => {};
  useGraph.setState({ arranging: { state: 'running' } });
  const isDone = await arrangeWith(async (signal) => {
    const change = newChangeset(signal);
    undo = change.undo;
    await change.run('rearrange_map', {});
    return { placed: 0, awaits_model: false };
  });
  const { arranging } = useGraph.getState();
  if (arranging.state === 'failed') {
    // The map is as it was, so there is nothing for a notice to stay for.
    useGraph.setState({ arranging: { state: 'idle' } });
    toast(arranging.failure.message, { detail: arranging.failure.remediation, tone: 'danger' });
  }
  if (!isDone) return;
  const showAll = async (): Promise<void> => {
    await reloadGraph();
    useGraph.setState({ goal: { type: 'fit' } });
  };
  await showAll();
  toast('Rearranged the map', {
    detail: 'Pinned memories stayed where they were.',
    undo: () => undo().then(showAll),
  });
}

function onEvent(event: LociEvent): void {
  // Small work reports no progress, and so shows no notice.
  const isOurs = running && !running.signal.aborted && useGraph.getState().arranging.state !== 'running';
  if (event.type === 'progress' && isOurs && ['update_map', 'rearrange_map'].includes(event.operation))
    useGraph.setState({ arranging: { state: 'running' } });
  if (event.type !== 'changes' || !touchesRecords(event)) return;
  if (event.reload || event.memories.length + event.relationships.length > MAX_SMALL_CHANGE)
    quietFromMs = performance.now() + QUIET_MS.forBulk;
  const { positions } = useGraph.getState();
  const isEdit = event.relationships.length === 0 && event.memories.every((id) => positions.has(id));
  updateAfter(isEdit ? QUIET_MS.forBulk : QUIET_MS.forNewcomer);
}

/** Call it when a graph has loaded, which may hold memories that the map does not cover yet. */
export const coverLoaded = (): void => updateAfter(0);

/** Returns the way to stop. */
export function keepMapArranged(): () => void {
  isWatching = true;
  const unsubscribe = subscribe(onEvent);
  return () => {
    isWatching = false;
    clearTimeout(timer);
    unsubscribe();
  };
}

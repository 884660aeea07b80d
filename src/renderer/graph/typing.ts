/** Loading or drawing a large graph can take longer than the gap between two keys, so it waits for a pause. */
import { create } from 'zustand';
import { useGraph } from './state';

const PAUSE_MS = 500;
const MAX_LIGHT_NODES = 500;

export const useGivesWay = create<boolean>(() => false);

let pauseTimer: ReturnType<typeof setTimeout> | undefined;

function stopGivingWay(): void {
  clearTimeout(pauseTimer);
  useGivesWay.setState(false, true);
}

function onTyped(): void {
  clearTimeout(pauseTimer);
  pauseTimer = setTimeout(stopGivingWay, PAUSE_MS);
  useGivesWay.setState(useGraph.getState().data.nodes.size > MAX_LIGHT_NODES, true);
}

/** Returns the way to stop. */
export function watchTyping(): () => void {
  const watching = new AbortController();
  const options = { capture: true, signal: watching.signal };
  addEventListener('beforeinput', onTyped, options);
  addEventListener('focusout', stopGivingWay, options);
  return () => {
    watching.abort();
    stopGivingWay();
  };
}

export function pauseInTyping(): Promise<void> {
  return new Promise((resume) => {
    if (!useGivesWay.getState()) return resume();
    const unsubscribe = useGivesWay.subscribe(() => {
      unsubscribe();
      resume();
    });
  });
}

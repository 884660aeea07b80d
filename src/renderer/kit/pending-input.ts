import { useEffect, useEffectEvent } from 'react';

const pending = new Set<() => void>();

/** For a field that hands on its text when it is left. Going back, reloading and quitting leave it with no blur. */
export function usePendingInput(commit: () => void): void {
  const commitLatest = useEffectEvent(commit);
  useEffect(() => {
    const entry = (): void => commitLatest();
    pending.add(entry);
    return () => {
      pending.delete(entry);
      entry();
    };
  }, []);
}

export const commitPendingInput = (): void => pending.forEach((commit) => commit());

import { useEffect, useRef } from 'react';
import type { Spotlight } from './canvas/emphasis';
import { refresh } from './feed';
import { useGraph } from './state';

/**
 * Lights memories for as long as the component is mounted, whatever the filters say, and then lets those go
 * that it brought in. The camera goes to them once for each `subject`.
 */
export function useSpotlight(
  name: 'path' | 'answer',
  spotlight: Spotlight | null,
  subject: string | undefined,
): void {
  const fitted = useRef<string>(undefined);
  useEffect(() => {
    if (!spotlight) return;
    const ids = [...spotlight.nodeIds];
    const { data } = useGraph.getState();
    const missing = ids.filter((id) => !data.nodes.has(id));
    useGraph.setState({ [name]: spotlight });
    refresh({ memories: missing });
    if (subject !== undefined && fitted.current !== subject && ids.length > 0) {
      fitted.current = subject;
      useGraph.setState({ goal: { type: 'fit', ids, withSurroundings: name === 'answer' } });
    }
    return () => {
      useGraph.setState(({ goal }) => ({
        [name]: null,
        goal: goal?.type === 'fit' && goal.ids === ids ? null : goal,
      }));
      // The last spotlight may have brought in some of these.
      if (missing.length > 0 || data.nodes.size !== data.filteredCount) refresh({ reload: true });
    };
  }, [name, spotlight, subject]);
}

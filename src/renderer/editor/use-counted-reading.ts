import { useEffect } from 'react';
import { run } from '../api/client';
import { useRoute } from '../app/navigation';

/** Longer than a glance while stepping through a list. */
const READING_MS = 5_000;

/** Counts a use of a memory that stays open. Not in review, where that would take it off the list being read. */
export function useCountedReading(memoryId: string | undefined): void {
  useEffect(() => {
    if (!memoryId || useRoute.getState().screen === 'review') return;
    const timer = setTimeout(() => {
      // The panel itself tells of a memory or a server that is gone.
      run('get_memory', { memory_id: memoryId, include_relationships: false }).catch(() => {});
    }, READING_MS);
    return () => clearTimeout(timer);
  }, [memoryId]);
}

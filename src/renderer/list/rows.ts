import { useState } from 'react';
import type { Failure } from '../../shared/errors';
import type { MemoryCard } from '../../shared/memory';
import { useQuery } from '../api/use-query';
import type { Listing } from './selection';

const PAGE_SIZE = 60;

export interface Rows {
  /** Undefined until the first answer. */
  total: number | undefined;
  error: Failure | undefined;
  at: (index: number) => MemoryCard | undefined;
  indexOf: (id: string | null | undefined) => number | undefined;
  /** Loads the rows around this one. */
  lookAt: (index: number) => void;
}

/** A window on a list of any length: the page in view, and one on each side. */
export function useRows(listing: Listing): Rows {
  const [page, setPage] = useState(0);
  const input = { ...listing, offset: Math.max(0, page - 1) * PAGE_SIZE, limit: 3 * PAGE_SIZE };
  const { data, answered, error } = useQuery('list_memories', input, {
    refresh: ({ memories }) => memories.length > 0,
  });
  const offset = answered?.offset ?? 0;
  return {
    total: data?.total,
    error,
    at: (index) => data?.memories[index - offset],
    indexOf(id) {
      const index = data?.memories.findIndex((memory) => memory.id === id) ?? -1;
      return index < 0 ? undefined : offset + index;
    },
    lookAt: (index) => setPage(Math.floor(index / PAGE_SIZE)),
  };
}

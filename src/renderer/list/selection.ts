import { useState } from 'react';
import { MAX_SELECTION_SIZE } from '../../shared/limits';
import type { Input } from '../../shared/operations';
import { run, useLociEvent } from '../api/client';
import { attempt, toast } from '../app/toasts';

export type Listing = Omit<Input<'list_memories'>, 'limit' | 'offset'>;

export interface Selection {
  ids: ReadonlySet<string>;
  toggle: (id: string) => void;
  /** Adds the rows from one place in the list to another, also those that are not loaded, in place of the open range. */
  selectRange: (from: number, to: number) => void;
  /** Keeps the open range, so that the next one is added to it. */
  closeRange: () => void;
  clear: () => void;
}

const NONE: ReadonlySet<string> = new Set();

/** Holds only memories that the listing shows, so an action never reaches one that has left it. */
export function useSelection(listing: Listing): Selection {
  const { sort: _sort, order: _order, ...filter } = listing;
  const key = JSON.stringify(filter);
  // `range` holds the ids that only the open range has selected.
  const [held, setHeld] = useState({ key, ids: NONE, range: NONE });
  if (held.key !== key) setHeld({ key, ids: NONE, range: NONE });
  const update = (change: (ids: ReadonlySet<string>) => Iterable<string>): void =>
    setHeld((latest) =>
      latest.key === key ? { key, ids: new Set(change(latest.ids)), range: NONE } : latest,
    );
  const setRange = (inRange: string[]): void =>
    setHeld((latest) => {
      if (latest.key !== key) return latest;
      const kept = new Set([...latest.ids].filter((id) => !latest.range.has(id)));
      const added = inRange.filter((id) => !kept.has(id)).slice(0, MAX_SELECTION_SIZE - kept.size);
      return { key, ids: new Set([...kept, ...added]), range: new Set(added) };
    });

  useLociEvent((event) => {
    if (event.type !== 'changes') return;
    const touched = event.reload ? [...held.ids] : event.memories.filter((id) => held.ids.has(id));
    if (touched.length === 0) return;
    attempt(async () => {
      const gone = new Set(touched);
      for (const id of (await run('list_memory_ids', { ...listing, memory_ids: touched })).memory_ids)
        gone.delete(id);
      if (gone.size > 0) update((ids) => [...ids].filter((id) => !gone.has(id)));
    });
  });

  return {
    ids: held.ids,
    toggle: (id) => update((ids) => (ids.has(id) ? [...ids].filter((other) => other !== id) : [...ids, id])),
    selectRange: (from, to) =>
      attempt(async () => {
        const wanted = Math.abs(to - from) + 1;
        const limit = Math.min(wanted, MAX_SELECTION_SIZE);
        const { memory_ids } = await run('list_memory_ids', {
          ...listing,
          offset: Math.min(from, to),
          limit,
        });
        setRange(memory_ids);
        if (limit < wanted)
          toast(`Up to ${limit.toLocaleString('en')} can be selected at once`, { tone: 'info' });
      }),
    closeRange: () => setHeld((latest) => (latest.range.size > 0 ? { ...latest, range: NONE } : latest)),
    clear: () => update(() => []),
  };
}

import { create } from 'zustand';
import { VIEW_DATA_KEY } from '../../shared/app-view';
import type { Failure } from '../../shared/errors';
import { scopeSchema, type MemoryCard, type Scope } from '../../shared/memory';
import type { Hit } from '../../shared/operations/recall';
import { host } from './host-bridge';

export type Card = Pick<
  MemoryCard,
  'id' | 'title' | 'type' | 'snippet' | 'updated_at' | 'private' | 'author'
>;
export type RecalledHit = Card & Partial<Hit>;

interface Answer {
  memories?: RecalledHit[];
  passages?: unknown[];
  error?: Failure;
}

/** The call that the view stands for. */
export const useRecall = create<{ query: string; scope: Scope; answer?: Answer | 'cancelled' }>(() => ({
  query: '',
  scope: {},
}));

/** Call before connecting, or the host's first messages are missed. */
export function followRecall(): void {
  host.addEventListener('toolinput', ({ arguments: given = {} }) =>
    useRecall.setState({
      query: typeof given.query === 'string' ? given.query : '',
      scope: scopeSchema.safeParse(given).data ?? {},
    }),
  );
  host.addEventListener('toolresult', ({ structuredContent, _meta }) =>
    useRecall.setState({ answer: (structuredContent ?? _meta?.[VIEW_DATA_KEY] ?? {}) as Answer }),
  );
  host.addEventListener('toolcancelled', () => useRecall.setState({ answer: 'cancelled' }));
}

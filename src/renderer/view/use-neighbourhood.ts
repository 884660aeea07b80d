import type { Failure } from '../../shared/errors';
import type { MemoryCard } from '../../shared/memory';
import { useQuery } from '../api/use-query';
import { inWords } from '../kit';
import { useRecall } from './recall';

const MAX_LINKS = 200;
const MAX_INFERRED = 3;

export interface Edge {
  from: string;
  to: string;
  label: string;
  /** Nobody made this link: the two are only alike. */
  isInferred: boolean;
}

export interface Neighbourhood {
  /** As they are now, without those that are gone. Undefined until that is known. */
  cards: ReadonlyMap<string, MemoryCard> | undefined;
  edges: Edge[];
  error: Failure | undefined;
}

/** Some memories, with those that they are linked to and those that are most like the first, in the recall's scope. */
export function useNeighbourhood(memory_ids: string[]): Neighbourhood {
  const scope = useRecall((recall) => recall.scope);
  const [memory_id] = memory_ids;
  const ask = <Input>(input: Input): Input | null => (memory_id ? input : null);
  const own = useQuery('list_memories', ask({ memory_ids, scope: 'all', limit: memory_ids.length }));
  const links = useQuery('list_relationships', ask({ ...scope, memory_ids, limit: MAX_LINKS })).data;
  const isThere = own.data?.memories.some(({ id }) => id === memory_id);
  const alike = useQuery('suggest_links', isThere ? { ...scope, memory_id, limit: MAX_INFERRED } : null, {
    refresh: 'never',
  }).data;

  const edges = [
    ...(links?.relationships ?? []).map(({ from_memory_id: from, to_memory_id: to, type, valid_until }) => ({
      from,
      to,
      label: inWords(type) + (valid_until && valid_until < new Date().toISOString() ? ' (ended)' : ''),
      isInferred: false,
    })),
    ...(alike?.pairs ?? []).map(({ from, to, reason }) => ({
      from: from.id,
      to: to.id,
      label: reason,
      isInferred: true,
    })),
  ];
  const ends = [...new Set(edges.flatMap(({ from, to }) => [from, to]))].filter(
    (id) => !memory_ids.includes(id),
  );
  const others = useQuery(
    'list_memories',
    ends.length > 0 ? { ...scope, memory_ids: ends, limit: ends.length } : null,
  ).data;
  const cards =
    own.data && new Map([...own.data.memories, ...(others?.memories ?? [])].map((card) => [card.id, card]));
  return {
    cards,
    edges: edges.filter(({ from, to }) => cards?.has(from) && cards.has(to)),
    error: own.error,
  };
}

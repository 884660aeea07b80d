import type { Direction } from '../shared/relationship';
import { withinBudget } from './budget';
import type { Resource } from './tool';
import { fitGraph, fitRelated } from './tools/relationship';

const numberIn = (query: URLSearchParams, name: string): number | undefined =>
  query.get(name) ? Number(query.get(name)) : undefined;

export const resources: Resource[] = [
  {
    name: 'relationships',
    description: 'The newest relationships',
    uri: 'memory://relationships{?limit,offset}',
    pattern: /^memory:\/\/relationships\/?$/,
    async read(run, _parts, query) {
      const offset = numberIn(query, 'offset') ?? 0;
      const found = await run('list_relationships', { limit: numberIn(query, 'limit'), offset });
      const relationships = withinBudget(found.relationships);
      const next = offset + relationships.length;
      return { relationships, total: found.total, ...(next < found.total && { next_offset: next }) };
    },
  },
  {
    name: 'related memories',
    description: 'The memories linked to one memory',
    uri: 'memory://memory/{id}/related{?depth,direction,offset}',
    pattern: /^memory:\/\/memory\/(.+)\/related$/,
    async read(run, [memory_id = ''], query) {
      const offset = numberIn(query, 'offset');
      const direction = (query.get('direction') || undefined) as Direction | undefined;
      const related = await run('get_related_memories', {
        memory_id,
        max_depth: numberIn(query, 'depth'),
        direction,
        offset,
      });
      return fitRelated(related, offset).structured;
    },
  },
  {
    name: 'memory graph',
    description: 'The graph around one memory',
    uri: 'memory://graph/{id}{?depth,max_nodes}',
    pattern: /^memory:\/\/graph\/(.+)$/,
    async read(run, [memory_id = ''], query) {
      const limits = { max_depth: numberIn(query, 'depth'), max_nodes: numberIn(query, 'max_nodes') };
      return fitGraph(await run('get_memory_graph', { memory_id, ...limits })).structured;
    },
  },
];

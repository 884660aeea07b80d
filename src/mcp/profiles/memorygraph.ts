/** MemoryGraph's twelve tools. Loci's own carry their names already, so most differ only in the arguments listed. */
import * as z from 'zod';
import { MAX_PAGE_SIZE } from '../../shared/limits';
import { operations } from '../../shared/operations';
import { parseInput } from '../../shared/parse-input';
import { pageSize } from '../../shared/values';
import type { Profile, Tool } from '../tool';
import { profile as loci } from './loci';

const own = (name: string): Tool => loci.tools.find((tool) => tool.name === name) as Tool;

const listing = (name: string, advertised: string): Tool => ({
  ...own(name),
  advertised: advertised.split(' ').filter(Boolean),
  extended: false,
});

const search = listing(
  'search_memories',
  'query terms match_mode tags memory_types project_path min_importance search_tolerance relationship_filter limit offset',
);
const ownArguments = z.object({
  limit: pageSize.default(50),
  search_tolerance: z
    .enum(['strict', 'normal', 'fuzzy'])
    .default('normal')
    .describe('strict: every word; fuzzy: by meaning too'),
});

const searchMemories: Tool = {
  ...search,
  input: search.input.extend(ownArguments.shape),
  call(run, args) {
    const { search_tolerance, limit } = parseInput(ownArguments, args);
    if (search_tolerance !== 'fuzzy')
      return search.call(run, {
        ...args,
        limit,
        ...(search_tolerance === 'strict' && { match_mode: 'all' }),
      });
    const { query, terms = [] } = parseInput(operations.search_memories.input, args);
    return own('recall_memories').call(run, { ...args, limit, query: [query, ...terms].join(' ') });
  },
};

const nearby = operations.get_related_memories.input
  .pick({ memory_id: true, max_depth: true })
  .extend({ query: z.string(), offset: operations.search_memories.input.shape.offset });

const contextualSearch: Tool = {
  ...search,
  name: 'contextual_search',
  description: 'Search only among the memories that are linked to one memory.',
  input: nearby,
  advertised: ['memory_id', 'query', 'max_depth'],
  async call(run, args) {
    const { query, offset, ...start } = parseInput(nearby, args);
    const { memories } = await run('get_related_memories', { ...start, limit: MAX_PAGE_SIZE });
    return search.call(run, { query, offset, memory_ids: memories.map(({ id }) => id), scope: 'all' });
  },
};

export const profile: Profile = {
  instructions: loci.instructions,
  resources: loci.resources,
  tools: [
    listing('recall_memories', 'query memory_types project_path limit offset'),
    listing('store_memory', 'type title content summary tags importance context'),
    listing('get_memory', 'memory_id include_relationships content_offset'),
    searchMemories,
    listing('update_memory', 'memory_id title content summary tags importance'),
    listing('delete_memory', 'memory_id'),
    listing(
      'create_relationship',
      'from_memory_id to_memory_id relationship_type strength confidence context',
    ),
    listing('get_related_memories', 'memory_id relationship_types max_depth offset'),
    listing('get_recent_activity', 'days project'),
    listing('get_memory_statistics', ''),
    listing(
      'search_relationships_by_context',
      'scope conditions has_evidence evidence components temporal limit',
    ),
    contextualSearch,
  ],
};

/** MemoryGraph's twelve tools. Loci's own carry their names already, so most differ only in the arguments listed. */
import * as z from 'zod';
import { MAX_PAGE_SIZE } from '../../shared/limits';
import { operations } from '../../shared/operations';
import { parseInput } from '../../shared/parse-input';
import { shorten } from '../../shared/title';
import { pageSize } from '../../shared/values';
import type { Profile, Tool } from '../tool';
import { STORE_DESCRIPTION } from '../tools/memory';
import { fitHits } from '../tools/recall';
import { profile as loci } from './loci';

const own = (name: string): Tool => loci.tools.find((tool) => tool.name === name) as Tool;

const listing = (name: string, advertised: string): Tool => ({
  ...own(name),
  advertised: advertised.split(' ').filter(Boolean),
  extended: false,
});

/** MemoryGraph's clients know no personal scope. */
const storeMemory: Tool = {
  ...listing('store_memory', 'type title content summary tags importance context'),
  description: STORE_DESCRIPTION,
  call: (run, args) => own('store_memory').call(run, { ...args, without_project: 'global' }),
};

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
    const { query, terms = [], match_mode } = parseInput(operations.search_memories.input, args);
    if (search_tolerance !== 'fuzzy' || match_mode === 'all')
      return search.call(run, {
        ...args,
        limit,
        ...(search_tolerance === 'strict' && { match_mode: 'all' }),
      });
    return own('recall_memories').call(run, { ...args, limit, query: [query, ...terms].join(' ') });
  },
};

const RECALLED_BY_DEFAULT = 20;
const MAX_LINKS_SHOWN = 3;
const MAX_SUMMARY_SHOWN = 300;

/** MemoryGraph's list also has each hit's number, importance, summary and relationships. */
const recallMemories: Tool = {
  ...listing('recall_memories', 'query memory_types project_path limit offset'),
  async call(run, args) {
    const request = parseInput(operations.recall_memories.input, { limit: RECALLED_BY_DEFAULT, ...args });
    const found = await run('recall_memories', request);
    const among = {
      memory_ids: found.memories.map(({ id }) => id),
      scope: 'all',
      limit: MAX_PAGE_SIZE,
    } as const;
    const { memories } = await run('read_memories', { ...among, max_content_length: 1 });
    const { relationships } = await run('list_relationships', among);
    return fitHits(found, request, ({ id, importance }, index) => ({
      number: request.offset + index + 1,
      importance,
      summary: shorten(memories.find((memory) => memory.id === id)?.summary ?? '', MAX_SUMMARY_SHOWN),
      relationships: relationships
        .filter((link) => link.from_memory_id === id || link.to_memory_id === id)
        .slice(0, MAX_LINKS_SHOWN)
        .map(({ type, from_memory_id: from, to_memory_id: to }) =>
          from === id ? `${type} → ${to}` : `${type} ← ${from}`,
        )
        .join(', '),
    }));
  },
};

const linking = listing(
  'create_relationship',
  'from_memory_id to_memory_id relationship_type strength confidence context',
);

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
  // It has no briefing.
  instructions: loci.instructions?.replace(/^.*get_briefing.*\n/m, ''),
  speaksToModels: true,
  resources: loci.resources,
  tools: [
    recallMemories,
    storeMemory,
    listing('get_memory', 'memory_id include_relationships content_offset'),
    searchMemories,
    listing('update_memory', 'memory_id title content summary tags importance'),
    listing('delete_memory', 'memory_id'),
    { ...linking, call: (run, args) => linking.call(run, { refuse_cycle: true, ...args }) },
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

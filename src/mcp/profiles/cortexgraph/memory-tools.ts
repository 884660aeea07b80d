import * as z from 'zod';
import { mean } from 'd3-array';
import { withDueMatches } from '../../../shared/decay';
import { MAX_CONTENT_LENGTH, MAX_NOTE_LENGTH, MAX_PAGE_SIZE, MAX_QUERY_LENGTH } from '../../../shared/limits';
import type { Run } from '../../../shared/operations';
import type { ScoredMemory } from '../../../shared/operations/review';
import { DAY_MS } from '../../../shared/time';
import { fraction, id, jsonObject, label, labels } from '../../../shared/values';
import { ANSWER_BUDGET_BYTES, sizeOf, textWithinBudget, withinBudget } from '../../budget';
import type { Tool } from '../../tool';
import { fitted, jsonTool, recallWhole, rounded, type Fields } from '../json-tool';
import { pageOf, paging, relationType, seconds, statusList, toCortexMemory, toStatuses } from './shapes';

const USE_PAGES = 'Use `page` and a smaller `page_size`.';
const MAX_LINKS_SHOWN = 50;
const resultCount = z.int().min(1).max(100).default(10);

const searching = z.object({
  query: z.string().max(MAX_QUERY_LENGTH).optional(),
  tags: labels.optional(),
  status: statusList.default(['active', 'promoted']),
  window_days: z.int().min(1).max(3650).optional().describe('Only memories used in the last days'),
  min_score: fraction.default(0).describe('The least decay score'),
  preview_length: z.int().min(0).max(5000).default(300).describe('0: as much as fits'),
  ...paging,
});

async function search(
  run: Run,
  { query, tags, status, window_days, min_score, preview_length, ...pages }: z.output<typeof searching>,
  { limit, blendsDue = false }: { limit: number; blendsDue?: boolean },
  more: (memory: ScoredMemory) => Fields = () => ({}),
): Promise<Fields> {
  const used_after = window_days ? new Date(Date.now() - window_days * DAY_MS).toISOString() : undefined;
  const considered = Math.max(min_score ? 100 : 0, blendsDue ? 3 * limit : limit);
  const question = { query, tags, statuses: toStatuses(status), used_after, limit: considered };
  const ranked = (await recallWhole(run, question, preview_length || undefined)).filter(
    ({ decay_score }) => decay_score >= min_score,
  );
  const found = blendsDue ? withDueMatches(ranked, limit) : ranked.slice(0, limit);
  const { start, end, fields } = pageOf(pages, found.length);
  const [results, cut] = fitted(
    found
      .slice(start, end)
      .map((memory) => ({ ...toCortexMemory(memory), similarity: memory.similarity, ...more(memory) })),
    USE_PAGES,
  );
  return { count: results.length, results, ...fields, ...cut };
}

/** Opening counts as a use. A long text comes a page at a time. */
async function open(
  run: Run,
  memory_id: string,
  include_relationships: boolean,
  offset: number,
): Promise<Fields> {
  const { memory: whole, links } = await run('get_memory', {
    memory_id,
    include_relationships,
    count_use: offset === 0,
  });
  const content = textWithinBudget(whole.content.slice(offset));
  const next = offset + content.length;
  const facing = (wanted: string, end: string): Fields[] =>
    links
      .slice(0, MAX_LINKS_SHOWN)
      .filter(({ direction }) => direction === wanted)
      .map(({ memory, relationship }) => ({
        [end]: memory.id,
        type: relationType(relationship.type),
        strength: relationship.strength,
      }));
  return {
    content,
    ...(next < whole.content.length && {
      truncated: true,
      left_out: `Open this memory alone with content_offset ${next} for the rest.`,
    }),
    ...(include_relationships && {
      relations: { outgoing: facing('outgoing', 'to'), incoming: facing('incoming', 'from') },
    }),
  };
}

export const memoryTools: Tool[] = [
  jsonTool({
    name: 'save_memory',
    description: 'Save something that will matter in a later conversation.',
    effect: 'adds',
    input: z.object({
      content: z.string().max(MAX_CONTENT_LENGTH),
      tags: labels.optional(),
      entities: labels.optional(),
      source: label.optional(),
      context: z.string().max(MAX_NOTE_LENGTH).optional(),
      meta: jsonObject.optional(),
      strength: z.number().min(1).max(2).optional(),
    }),
    async answer(run, { context: note, ...fields }) {
      const { memory } = await run('store_memory', { ...fields, context: note ? { note } : undefined });
      return { memory_id: memory.id, message: `Memory saved with ID: ${memory.id}` };
    },
  }),
  jsonTool({
    name: 'search_memory',
    description: 'Find memories, best match first. `score` is the decay score.',
    effect: 'reads',
    input: searching.extend({
      top_k: resultCount,
      use_embeddings: z.boolean().optional(),
      include_review_candidates: z.boolean().default(true),
    }),
    answer: (run, input) =>
      search(run, input, { limit: input.top_k, blendsDue: input.include_review_candidates }),
  }),
  jsonTool({
    name: 'search_unified',
    description: 'Find active (`stm`) and promoted (`ltm`) memories together.',
    effect: 'reads',
    input: searching.extend({
      limit: resultCount,
      stm_weight: z.number().optional(),
      ltm_weight: z.number().optional(),
    }),
    answer: (run, input) =>
      search(run, input, { limit: input.limit }, ({ id: memory_id, title, status }) => ({
        memory_id,
        title,
        source: status === 'promoted' ? 'ltm' : 'stm',
      })),
  }),
  jsonTool({
    name: 'open_memories',
    description: 'Read memories by id, with their relations.',
    effect: 'reads',
    input: z.object({
      memory_ids: z.array(id).max(100),
      include_relations: z.boolean().default(true),
      include_scores: z.boolean().default(true),
      content_offset: z.int().min(0).default(0).describe('To read on in a long memory'),
      ...paging,
    }),
    async answer(run, { memory_ids, include_relations, include_scores, content_offset, ...pages }) {
      const found = (await run('read_memories', { memory_ids, scope: 'all', max_content_length: 1 }))
        .memories;
      const { start, end, fields } = pageOf(pages, found.length);
      const opened: Fields[] = [];
      for (const memory of found.slice(start, end)) {
        // What will not be shown is not opened, since that would count as a use.
        if (sizeOf(opened) > ANSWER_BUDGET_BYTES) break;
        opened.push({
          ...toCortexMemory({ ...memory, truncated: false }, include_scores),
          ...(await open(run, memory.id, include_relations, content_offset)),
        });
      }
      const memories = withinBudget(opened);
      const leftOut = end - start - memories.length;
      const cut = leftOut > 0 && { left_out: `${leftOut} more were left out to fit. ${USE_PAGES}` };
      const not_found = memory_ids.filter((wanted) => !found.some((memory) => memory.id === wanted));
      return { count: memories.length, memories, not_found, ...fields, ...cut };
    },
  }),
  jsonTool({
    name: 'read_graph',
    description: 'Read the memories, last used first, and their relations.',
    effect: 'reads',
    input: z.object({
      status: statusList.default(['active']),
      include_scores: z.boolean().default(true),
      limit: z.int().min(1).max(10_000).optional(),
      ...paging,
    }),
    async answer(run, { status, include_scores, limit = Infinity, ...pages }) {
      const statuses = toStatuses(status);
      const { total } = await run('list_memories', { statuses, limit: 1 });
      const { start, end, fields } = pageOf(pages, Math.min(total, limit));
      const page = { offset: start, limit: Math.max(1, Math.min(MAX_PAGE_SIZE, end - start)) };
      const found = end > start ? (await run('read_memories', { statuses, ...page })).memories : [];
      const [memories] = fitted(
        found.map((memory) => toCortexMemory(memory, include_scores)),
        USE_PAGES,
      );
      const memory_ids = found.slice(0, memories.length).map((memory) => memory.id);
      const links = await run('list_relationships', { memory_ids, limit: MAX_PAGE_SIZE });
      const [relations] = fitted(
        links.relationships.map((link) => ({
          id: link.id,
          from: link.from_memory_id,
          to: link.to_memory_id,
          type: relationType(link.type),
          strength: link.strength,
          created_at: seconds(link.created_at),
        })),
        USE_PAGES,
        ANSWER_BUDGET_BYTES / 3,
      );
      const leftOut = end - start - memories.length;
      return {
        memories,
        relations,
        stats: {
          total_memories: total,
          total_relations: (await run('list_relationships', { limit: 1 })).total,
          avg_score: rounded(mean(found, (memory) => memory.decay_score) ?? 0),
          avg_use_count: rounded(mean(found, (memory) => memory.use_count) ?? 0),
          status_filter: status.join(),
        },
        ...fields,
        ...(leftOut > 0 && { left_out: `${leftOut} more memories were left out to fit. ${USE_PAGES}` }),
        ...(relations.length < links.total && {
          more_relations: 'open_memories has the relations of any memory.',
        }),
      };
    },
  }),
  jsonTool({
    name: 'create_relation',
    description:
      'Link two memories: related, causes, supports, contradicts, has_decision or consolidated_from.',
    effect: 'adds',
    input: z.object({
      from_memory_id: id,
      to_memory_id: id,
      relation_type: label,
      strength: fraction.default(1),
      metadata: jsonObject.optional(),
    }),
    async answer(run, { relation_type, ...fields }) {
      const { relationship, created } = await run('create_relationship', {
        ...fields,
        relationship_type: relation_type,
      });
      const { id: relation_id, from_memory_id: from, to_memory_id: to, strength } = relationship;
      if (!created)
        return {
          success: false,
          message: `Relation already exists: ${relation_id}`,
          existing_relation_id: relation_id,
        };
      return { relation_id, from, to, type: relation_type, strength, message: 'Relation created' };
    },
  }),
];

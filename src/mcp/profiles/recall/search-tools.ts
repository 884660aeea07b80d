import { runInNewContext } from 'node:vm';
import * as z from 'zod';
import { LociError } from '../../../shared/errors';
import { MAX_QUERY_LENGTH } from '../../../shared/limits';
import { MEMORY_TYPES, type MemoryType } from '../../../shared/memory';
import { MAX_BRIEFING_TOKENS } from '../../../shared/operations/review';
import { id, label } from '../../../shared/values';
import { textWithinBudget } from '../../budget';
import type { Tool } from '../../tool';
import { fitted, jsonTool, recallWhole } from '../json-tool';
import { contextType, importance, toContextType, toMemoryType, toRecallMemory } from './shapes';

const REGEX_TIMEOUT_MS = 1_000;
const MAX_RESULTS = 100;
const text = z.string().max(MAX_QUERY_LENGTH);

/** In a context of its own, because only there can a pattern that backtracks for ever be stopped. */
function matching<Item extends { content: string }>(items: Item[], pattern: string): Item[] {
  try {
    const script = 'items.map(({ content }) => new RegExp(pattern, "i").test(content))';
    const matches = runInNewContext(script, { items, pattern }, { timeout: REGEX_TIMEOUT_MS }) as boolean[];
    return items.filter((_, index) => matches[index]);
  } catch (cause) {
    throw new LociError(
      {
        code: 'VALIDATION_FAILED',
        message: '`regex` is not a regular expression, or takes too long.',
        remediation: 'Simplify it, or leave it out.',
        context: { parameter: 'regex' },
      },
      { cause },
    );
  }
}

export const searchTools: Tool[] = [
  jsonTool({
    name: 'search_memories',
    description: 'Find memories by meaning and words, best first.',
    effect: 'reads',
    input: z.object({
      query: text,
      limit: z.int().min(1).max(MAX_RESULTS).default(10),
      min_importance: importance.optional(),
      context_types: z.array(contextType).optional(),
      category: label.optional(),
      fuzzy: z.boolean().optional(),
      regex: label.optional().describe('Keep only results whose content matches'),
      output_mode: z.enum(['full', 'summary', 'compact']).default('summary'),
    }),
    async answer(run, { query, limit, min_importance, context_types, category, regex, output_mode }) {
      // `heading` and `information` are one type in Loci, and are told apart here.
      const splitsType = context_types?.includes('heading') !== context_types?.includes('information');
      const hits = await recallWhole(run, {
        query,
        limit: regex || splitsType ? MAX_RESULTS : limit,
        min_importance: min_importance && min_importance / 10,
        memory_types: context_types?.map(toMemoryType),
        meta_filter: category ? { category } : undefined,
      });
      const found = splitsType ? hits.filter((hit) => context_types?.includes(toContextType(hit))) : hits;
      const [results, cut] = fitted(
        (regex ? matching(found, regex) : found)
          .slice(0, limit)
          .map((memory) => ({ ...toRecallMemory(memory, output_mode), similarity: memory.similarity })),
        'Use output_mode "compact", or narrow the query.',
      );
      return { query, count: results.length, output_mode, results, ...cut };
    },
  }),
  jsonTool({
    name: 'recall_relevant_context',
    description: 'The important memories that bear on the task at hand. Call it before starting one.',
    effect: 'reads',
    input: z.object({
      current_task: text,
      query: text.default(''),
      limit: z.int().min(1).max(20).default(5),
      min_importance: importance.default(6),
    }),
    async answer(run, { current_task, query, limit, min_importance }) {
      const found = await recallWhole(run, {
        query: `${current_task} ${query}`,
        limit,
        min_importance: min_importance / 10,
      });
      const [relevant_memories, cut] = fitted(
        found.map((memory) => ({ ...toRecallMemory(memory, 'summary'), similarity: memory.similarity })),
        'Narrow the query.',
      );
      return { current_task, found: relevant_memories.length, relevant_memories, ...cut };
    },
  }),
  jsonTool({
    name: 'get_memory',
    description: 'Read the content of one memory.',
    effect: 'reads',
    input: z.object({ memory_id: id, content_offset: z.int().min(0).default(0) }),
    async answer(run, { memory_id, content_offset }) {
      const { memory } = await run('get_memory', {
        memory_id,
        include_relationships: false,
        count_use: !content_offset,
      });
      const content = textWithinBudget(memory.content.slice(content_offset));
      const end = content_offset + content.length;
      return {
        ...toRecallMemory(memory, 'summary'),
        content,
        ...(end < memory.content.length && { next_content_offset: end }),
      };
    },
  }),
  jsonTool({
    name: 'auto_session_start',
    description: 'Call once at the start of a conversation: what matters in this workspace.',
    effect: 'reads',
    input: z.object({
      workspace_path: label.optional(),
      task_hint: text.optional(),
      max_context_tokens: z.int().min(100).default(2_000),
      include_recent_decisions: z.boolean().optional(),
      include_directives: z.boolean().optional(),
      include_patterns: z.boolean().optional(),
    }),
    async answer(run, { workspace_path, task_hint, max_context_tokens, ...flags }) {
      const isWanted: Partial<Record<MemoryType, boolean | undefined>> = {
        decision: flags.include_recent_decisions,
        directive: flags.include_directives,
        code_pattern: flags.include_patterns,
      };
      const briefing = await run('get_briefing', {
        workspace: workspace_path,
        task: task_hint,
        memory_types: MEMORY_TYPES.filter((type) => isWanted[type] !== false),
        max_tokens: Math.min(max_context_tokens, MAX_BRIEFING_TOKENS),
      });
      return {
        has_context: briefing.memories.length > 0,
        estimated_tokens: briefing.estimated_tokens,
        context: briefing.text,
      };
    },
  }),
];

import type { Output } from '../../shared/operations';
import { DATA_NOTICE, quoteMemory } from '../../shared/quote-memory';
import { moreFrom, withinBudget } from '../budget';
import { briefMemoriesSchema, lines, toBriefCard } from '../cards';
import { operationTool, type Answer, type Tool } from '../tool';

function fitHits(found: Output<'recall_memories'>, { offset = 0 }: { offset?: number | undefined }): Answer {
  const memories = withinBudget(found.memories.map((hit) => ({ ...toBriefCard(hit), score: hit.score })));
  const hasMore = found.has_more || memories.length < found.memories.length;
  const next = offset + memories.length;
  const text = lines(
    `${memories.length} found, best first. ${DATA_NOTICE}`,
    ...memories.map((memory) => quoteMemory(memory, memory.snippet)),
    memories.some(({ truncated }) => truncated) && 'Text that ends in … is cut: get_memory has all of it.',
    hasMore && moreFrom(next),
  );
  return {
    text: memories.length ? text : 'No memory matches. Try other words, or scope "all" for other workspaces.',
    structured: { memories, has_more: hasMore, ...(hasMore && { next_offset: next }) },
  };
}

export const recallTools: Tool[] = [
  operationTool('recall_memories', {
    description:
      'Find what is already known. Call it before starting a task, debugging an error or answering about the user or past work. Ask in plain words.',
    advertised: ['query', 'limit', 'offset', 'scope'],
    output: briefMemoriesSchema,
    answer: fitHits,
  }),
  operationTool('search_memories', {
    description:
      'Search by exact words and filters, or list by filters alone. For a question, use recall_memories.',
    advertised: [
      'query',
      'match_mode',
      'tags',
      'memory_types',
      'min_importance',
      'created_after',
      'created_before',
      'scope',
      'limit',
      'offset',
    ],
    output: briefMemoriesSchema,
    answer: fitHits,
  }),
];

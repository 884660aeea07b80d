import * as z from 'zod';
import { MAX_QUERY_LENGTH } from '../limits';
import { memoryCardSchema, memoryFilterSchema } from '../memory';
import { count, labels, pageSize } from '../values';
import type { OperationGroup } from './operation';

export const hitSchema = memoryCardSchema.extend({ score: z.number() });
export type Hit = z.infer<typeof hitSchema>;

const question = memoryFilterSchema.extend({
  query: z.string().max(MAX_QUERY_LENGTH).default(''),
  limit: pageSize.default(20),
  offset: count.default(0),
});
const hits = z.object({ memories: z.array(hitSchema), has_more: z.boolean() });

export const recallOperations = {
  recall_memories: {
    summary: 'The memories that best answer a question, best first. With no query, the latest.',
    input: question,
    output: hits,
    writes: false,
  },
  search_memories: {
    summary: 'Search by words and filters.',
    input: question.extend({
      limit: pageSize.default(50),
      terms: labels.optional(),
      match_mode: z.enum(['any', 'all']).default('any'),
    }),
    output: hits,
    writes: false,
  },
} satisfies OperationGroup;

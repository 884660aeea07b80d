import * as z from 'zod';
import { memoryCardSchema, scopeSchema } from '../memory';
import { count, label, pageSize } from '../values';
import type { OperationGroup } from './operation';
import { colleagueChangeSchema } from './review';

const tally = z.record(z.string(), count);

export const overviewOperations = {
  get_status: {
    summary: 'Where the store is and how much it holds.',
    input: z.object({}),
    output: z.object({
      version: z.string(),
      format_version: count,
      database: z.string(),
      device: z.string(),
      workspace: z.string().nullable(),
      memories: count,
      relationships: count,
      trashed: count,
      conflicts: count,
    }),
    writes: false,
    personOnly: true,
  },
  get_memory_statistics: {
    summary: 'Totals and averages.',
    input: scopeSchema,
    output: z.object({
      total_memories: count,
      total_relationships: count,
      memories_by_type: tally,
      memories_by_status: tally,
      relationships_by_type: tally,
      average_importance: z.number().nullable(),
      average_confidence: z.number().nullable(),
    }),
    writes: false,
  },
  get_recent_activity: {
    summary: 'What was stored or changed lately, and the problems that have no solution yet.',
    input: scopeSchema.extend({ days: z.int().min(1).max(365).default(7), project: label.optional() }),
    output: z.object({
      days: count,
      total: count,
      memories_by_type: tally,
      memories: z.array(memoryCardSchema),
      unsolved_problems: z.array(memoryCardSchema),
      colleague_changes: z.array(colleagueChangeSchema),
    }),
    writes: false,
  },
  list_tags: {
    summary: 'The tags in use, most used first.',
    input: scopeSchema.extend({
      query: label.default('').describe('Only tags that hold this'),
      limit: pageSize.default(200),
    }),
    output: z.object({ tags: z.array(z.object({ tag: z.string(), memories: count })) }),
    writes: false,
  },
} satisfies OperationGroup;

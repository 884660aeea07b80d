import * as z from 'zod';
import { colleagueChangeLine } from '../../shared/colleague-words';
import { DATA_NOTICE, quoteLines, quoteMemory } from '../../shared/quote-memory';
import { briefMemoriesSchema, lines, toBriefCard } from '../cards';
import { operationTool, type Tool } from '../tool';

const MAX_COUNTS_SHOWN = 50;

const largest = (counts: Record<string, number>): [string, number][] =>
  Object.entries(counts).slice(0, MAX_COUNTS_SHOWN);

const describeCounts = (counts: Record<string, number>): string =>
  largest(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(', ') || 'none';

export const overviewTools: Tool[] = [
  operationTool('get_recent_activity', {
    description:
      'What was stored or changed lately, and which problems are still unsolved. For "where were we?".',
    advertised: ['days'],
    output: briefMemoriesSchema,
    answer(activity) {
      const memories = activity.memories.map(toBriefCard);
      const unsolved = activity.unsolved_problems.map(toBriefCard);
      return {
        text: lines(
          `In the last ${activity.days} days: ${describeCounts(activity.memories_by_type)}. ${DATA_NOTICE}`,
          ...memories.map((memory) => quoteMemory(memory, memory.snippet)),
          memories.length < activity.total &&
            `${activity.total - memories.length} more were left out: use search_memories with no query.`,
          activity.colleague_changes.length > 0 &&
            `Changed by colleagues:\n${quoteLines(activity.colleague_changes.map((change) => `- ${colleagueChangeLine(change)}`))}`,
          unsolved.length > 0 && 'Unsolved problems:',
          ...unsolved.map((memory) => quoteMemory(memory, memory.snippet)),
        ),
        structured: { ...activity, memories, unsolved_problems: unsolved },
      };
    },
  }),
  operationTool('get_memory_statistics', {
    extended: true,
    output: z.object({ total_memories: z.number(), total_relationships: z.number() }),
    answer: (totals) => ({
      text: lines(
        `${totals.total_memories} memories: ${describeCounts(totals.memories_by_type)}.`,
        `${totals.total_relationships} relationships: ${describeCounts(totals.relationships_by_type)}.`,
        totals.total_memories > 0 &&
          `Average importance ${totals.average_importance}, confidence ${totals.average_confidence}.`,
      ),
      structured: {
        ...totals,
        relationships_by_type: Object.fromEntries(largest(totals.relationships_by_type)),
      },
    }),
  }),
];

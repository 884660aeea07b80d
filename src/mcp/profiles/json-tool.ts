/** What the profiles of peers that answer in JSON share. */
import type * as z from 'zod';
import type { Failure } from '../../shared/errors';
import type { Input, Run, Output } from '../../shared/operations';
import type { ScoredMemory } from '../../shared/operations/review';
import { parseInput } from '../../shared/parse-input';
import { withinBudget } from '../budget';
import type { Answer, Tool } from '../tool';

export type Fields = Record<string, unknown>;

interface JsonTool<Schema extends z.ZodObject> extends Pick<Tool, 'name' | 'description' | 'effect'> {
  input: Schema;
  answer: (run: Run, input: z.output<Schema>) => Promise<Fields>;
}

export function failInJson(error: Failure): Answer {
  const structured = { success: false, message: `${error.message} ${error.remediation}`, error };
  return { text: JSON.stringify(structured), structured };
}

/** The text is the same JSON as the value. `success` is true unless the answer says otherwise. */
export function jsonTool<Schema extends z.ZodObject>({ answer, ...tool }: JsonTool<Schema>): Tool {
  return {
    ...tool,
    fail: failInJson,
    async call(run, args) {
      const teams = new Set<string>();
      const noting: Run = async (name, input) => {
        const output = await run(name, input);
        if (name === 'store_memory')
          for (const team of (output as Output<'store_memory'>).shared_with ?? []) teams.add(team);
        return output;
      };
      const fields = await answer(noting, parseInput(tool.input, args));
      const structured = { success: true, ...fields, ...(teams.size > 0 && { shared_with: [...teams] }) };
      return { text: JSON.stringify(structured), structured };
    },
  };
}

/** As many items as fit an answer, and the fields that tell of the rest. */
export function fitted<Item>(
  all: readonly Item[],
  howToGetMore: string,
  budgetBytes?: number,
): [Item[], Fields] {
  const items = withinBudget(all, budgetBytes);
  const leftOut = all.length - items.length;
  return [items, leftOut ? { left_out: `${leftOut} more were left out to fit. ${howToGetMore}` } : {}];
}

export const rounded = (value: number): number => Number(value.toFixed(4));

/** `similarity` is a hit's score as a share of the best one's, since Loci's scores have no fixed scale. */
export async function recallWhole(
  run: Run,
  question: Input<'recall_memories'>,
  max_content_length?: number,
): Promise<(ScoredMemory & { similarity: number })[]> {
  const hits = (await run('recall_memories', question)).memories;
  const scores = new Map(hits.map(({ id, score }) => [id, Math.max(0, score)]));
  const best = Math.max(...scores.values()) || 1;
  const { memories } = await run('read_memories', {
    memory_ids: [...scores.keys()],
    scope: 'all',
    limit: question.limit,
    max_content_length,
  });
  return memories.map((memory) => ({ ...memory, similarity: rounded((scores.get(memory.id) ?? 0) / best) }));
}

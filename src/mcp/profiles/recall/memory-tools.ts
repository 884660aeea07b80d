import * as z from 'zod';
import { LociError } from '../../../shared/errors';
import type { Memory } from '../../../shared/memory';
import type { Run } from '../../../shared/operations';
import { parseInput } from '../../../shared/parse-input';
import { id, label, labels } from '../../../shared/values';
import type { Tool } from '../../tool';
import { jsonTool } from '../json-tool';
import { importance, memoryFields, summaryOf, toChanges } from './shapes';

const MAX_BATCH_SIZE = 500;

async function store(run: Run, fields: z.output<typeof memoryFields>): Promise<Memory> {
  return (await run('store_memory', { ...toChanges(fields), content: fields.content })).memory;
}

async function move(
  run: Run,
  memory_id: string,
  scope: 'global' | 'workspace',
  workspace?: string,
): Promise<Record<string, unknown>> {
  const { memory } = await run('update_memory', { memory_id, scope, workspace });
  if (scope === 'workspace' && memory.workspace === null) {
    throw new LociError({
      code: 'VALIDATION_FAILED',
      message: 'This client is in no workspace, so the memory is global.',
      remediation: 'Name one with `workspace_id`, or start the client in a git repository.',
      context: { parameter: 'workspace_id' },
    });
  }
  return { memory_id, is_global: memory.workspace === null, workspace_id: memory.workspace };
}

export const memoryTools: Tool[] = [
  jsonTool({
    name: 'store_memory',
    description: 'Save something that will matter in a later conversation.',
    effect: 'adds',
    input: memoryFields,
    async answer(run, fields) {
      const memory = await store(run, fields);
      return { memory_id: memory.id, timestamp: Date.parse(memory.created_at), summary: summaryOf(memory) };
    },
  }),
  jsonTool({
    name: 'store_batch_memories',
    description: 'Save several memories.',
    effect: 'adds',
    input: z.object({
      memories: z
        .array(memoryFields.extend({ content: memoryFields.shape.content.regex(/\S/, 'must not be empty') }))
        .max(MAX_BATCH_SIZE),
    }),
    async answer(run, { memories }) {
      const memory_ids: string[] = [];
      for (const fields of memories) memory_ids.push((await store(run, fields)).id);
      return { count: memory_ids.length, memory_ids };
    },
  }),
  jsonTool({
    name: 'quick_store_decision',
    description: 'Save a decision with its reasons.',
    effect: 'adds',
    input: z.object({
      decision: z.string(),
      reasoning: z.string().optional(),
      alternatives_considered: labels.default([]),
      tags: labels.optional(),
      importance: importance.default(7),
    }),
    async answer(run, { decision, reasoning, alternatives_considered: others, ...fields }) {
      const parts = [
        decision,
        reasoning && `Reasoning: ${reasoning}`,
        others.length > 0 && `Alternatives considered: ${others.join(', ')}`,
      ];
      const content = parts.filter(Boolean).join('\n\n');
      return {
        memory_id: (
          await store(run, parseInput(memoryFields, { ...fields, content, context_type: 'decision' }))
        ).id,
      };
    },
  }),
  jsonTool({
    name: 'update_memory',
    description: 'Change the given fields of a memory. Earlier text stays in its history.',
    effect: 'changes',
    input: z.object({ memory_id: id, ...memoryFields.omit({ ttl_seconds: true }).partial().shape }),
    async answer(run, { memory_id, ...fields }) {
      // Not get_memory, which would count as having read the latest text.
      const [held] = (
        await run('read_memories', { memory_ids: [memory_id], scope: 'all', max_content_length: 1 })
      ).memories;
      const { memory, merge } = await run('update_memory', { memory_id, ...toChanges(fields, held) });
      return { memory_id, updated_at: Date.parse(memory.updated_at), ...(merge !== 'none' && { merge }) };
    },
  }),
  jsonTool({
    name: 'delete_memory',
    description: 'Move a memory to the trash. The user can restore it.',
    effect: 'changes',
    input: z.object({ memory_id: id }),
    answer: async (run, input) => ({
      memory_id: (await run('delete_memory', input)).memory_id,
      deleted_at: Date.now(),
    }),
  }),
  jsonTool({
    name: 'convert_to_global',
    description: 'Make a memory visible in every workspace.',
    effect: 'changes',
    input: z.object({ memory_id: id }),
    answer: (run, { memory_id }) => move(run, memory_id, 'global'),
  }),
  jsonTool({
    name: 'convert_to_workspace',
    description: 'Move a memory into this workspace, or the given one.',
    effect: 'changes',
    input: z.object({ memory_id: id, workspace_id: label.optional() }),
    answer: (run, { memory_id, workspace_id }) => move(run, memory_id, 'workspace', workspace_id),
  }),
];

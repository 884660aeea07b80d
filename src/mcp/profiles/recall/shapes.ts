/** Recall's arguments and fields. Its times are Unix milliseconds, and its importance is 1–10. */
import * as z from 'zod';
import { MAX_CONTENT_LENGTH, MAX_SUMMARY_LENGTH } from '../../../shared/limits';
import { memoryType, type Memory, type MemoryType } from '../../../shared/memory';
import type { Input } from '../../../shared/operations';
import { shorten } from '../../../shared/title';
import { label, labels } from '../../../shared/values';
import type { Fields } from '../json-tool';

export const contextType = z.enum([
  'directive',
  'information',
  'heading',
  'decision',
  'code_pattern',
  'requirement',
  'error',
  'todo',
  'insight',
  'preference',
]);
type ContextType = z.infer<typeof contextType>;

export const importance = z.number().min(1).max(10);

export const memoryFields = z.object({
  content: z.string().max(MAX_CONTENT_LENGTH),
  context_type: contextType.optional(),
  tags: labels.optional(),
  importance: importance.optional().describe('1–10; default 5'),
  summary: z.string().max(MAX_SUMMARY_LENGTH).optional(),
  session_id: label.optional(),
  ttl_seconds: z.int().min(60).optional().describe('Noted only: Loci lets nothing expire'),
  is_global: z.boolean().optional(),
  category: label.optional(),
});

export const toMemoryType = (type: ContextType): MemoryType =>
  type === 'todo' ? 'task' : (memoryType.safeParse(type).data ?? 'general');

export function toContextType({ type, meta }: Memory): ContextType {
  if (type === 'general') return meta.context_type === 'heading' ? 'heading' : 'information';
  return type === 'task' ? 'todo' : (contextType.safeParse(type).data ?? 'information');
}

/** The changes to a memory, or to a new one, that Recall's arguments mean. */
export function toChanges(
  given: Partial<z.output<typeof memoryFields>>,
  held: Pick<Memory, 'meta' | 'context'> = { meta: {}, context: {} },
): Partial<Input<'store_memory'>> {
  const { content, tags, summary, session_id, context_type, category, ttl_seconds, is_global } = given;
  const type = context_type && toMemoryType(context_type);
  const extras = { category, ttl_seconds, context_type: type === 'general' ? context_type : undefined };
  const scope = is_global ? 'global' : 'workspace';
  return {
    content,
    tags,
    summary,
    type,
    importance: given.importance && given.importance / 10,
    meta: {
      ...held.meta,
      ...Object.fromEntries(Object.entries(extras).filter(([, value]) => value !== undefined)),
    },
    context: session_id ? { ...held.context, session_id } : undefined,
    scope: is_global === undefined ? undefined : scope,
  };
}

export const summaryOf = ({ summary, content }: Memory): string => summary ?? shorten(content, 150);

export function toRecallMemory(
  memory: Memory & { truncated?: boolean },
  mode: 'full' | 'summary' | 'compact',
): Fields {
  const compact = {
    memory_id: memory.id,
    summary: summaryOf(memory),
    context_type: toContextType(memory),
    ...(memory.author && { author: memory.author }),
  };
  if (mode === 'compact') return compact;
  return {
    ...compact,
    ...(mode === 'full' && { content: memory.content, ...(memory.truncated && { truncated: true }) }),
    importance: Math.max(1, Math.round(memory.importance * 100) / 10),
    tags: memory.tags,
    category: memory.meta.category,
    is_global: memory.workspace === null,
    timestamp: Date.parse(memory.created_at),
  };
}

/** CortexGraph's arguments and fields. Its times are Unix seconds. */
import * as z from 'zod';
import { memoryStatus } from '../../../shared/memory';
import type { ScoredMemory } from '../../../shared/operations/review';
import { normalizeRelationshipType } from '../../../shared/relationship-types';
import { DAY_MS } from '../../../shared/time';
import { rounded, type Fields } from '../json-tool';

const DEFAULT_PAGE_SIZE = 10;

export const paging = { page: z.int().min(1).optional(), page_size: z.int().min(1).max(100).optional() };
type Paging = { page?: number | undefined; page_size?: number | undefined };

export const statusList = z.array(z.enum([...memoryStatus.options, 'all']));
export const toStatuses = (given: z.infer<typeof statusList>): z.infer<typeof memoryStatus>[] =>
  memoryStatus.options.filter((status) => given.includes(status) || given.includes('all'));

/** Without paging arguments the range is everything, and the answer has no `pagination`. */
export function pageOf(
  { page, page_size }: Paging,
  total: number,
): { start: number; end: number; fields: Fields } {
  if (!page && !page_size) return { start: 0, end: total, fields: {} };
  const number = page ?? 1;
  const size = page_size ?? DEFAULT_PAGE_SIZE;
  const total_pages = Math.ceil(total / size);
  const pagination = {
    page: number,
    page_size: size,
    total_count: total,
    total_pages,
    has_more: number < total_pages,
    has_previous: number > 1,
  };
  return { start: (number - 1) * size, end: Math.min(total, number * size), fields: { pagination } };
}

export const seconds = (instant: string): number => Math.floor(Date.parse(instant) / 1000);
export const ageInDays = (instant: string): number =>
  Number(((Date.now() - Date.parse(instant)) / DAY_MS).toFixed(1));

export const relationType = (type: string): string =>
  normalizeRelationshipType(type) === 'RELATED_TO' ? 'related' : type.toLowerCase();

export function toCortexMemory(memory: ScoredMemory, withScore = true): Fields {
  const { id, content, entities, tags, source, use_count, strength, status } = memory;
  return {
    id,
    content,
    entities,
    tags,
    source,
    context: memory.context.note ?? null,
    ...(memory.author && { author: memory.author }),
    created_at: seconds(memory.created_at),
    last_used: seconds(memory.last_used),
    use_count,
    strength,
    status,
    ...(memory.truncated && { truncated: true }),
    ...(withScore && {
      score: rounded(memory.decay_score),
      age_days: ageInDays(memory.created_at),
      review_priority: rounded(memory.review_priority),
    }),
  };
}

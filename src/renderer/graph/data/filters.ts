import { memoryFilterSchema, type MemoryStatus, type MemoryType } from '../../../shared/memory';
import type { Input } from '../../../shared/operations';
import { DEFAULT_GRAPH_LIMIT } from '../../../shared/operations/explorer';
import { MAX_QUERY_LENGTH, MAX_SELECTION_SIZE } from '../../../shared/limits';
import { endOfDay, startOfDay } from '../../../shared/time';
import * as z from 'zod';

/** The filters as the form holds them. Days are `2026-03-01`, in the person's time zone; empty is none. */
export interface Filters {
  text: string;
  tags: string[];
  entities: string[];
  types: MemoryType[];
  statuses: MemoryStatus[];
  /** A workspace's id, `GLOBAL`, or empty for all. */
  workspace: string;
  minDecayScore: number;
  createdFrom: string;
  createdUntil: string;
  usedFrom: string;
  unlinked: boolean;
  limit: number;
  offset: number;
}

/** No workspace has this id, since ids are trimmed. */
export const GLOBAL = ' global';

export const DEFAULT_FILTERS: Filters = {
  text: '',
  tags: [],
  entities: [],
  types: [],
  statuses: ['active', 'promoted'],
  workspace: '',
  minDecayScore: 0,
  createdFrom: '',
  createdUntil: '',
  usedFrom: '',
  unlinked: true,
  limit: DEFAULT_GRAPH_LIMIT,
  offset: 0,
};

const { tags, entities, memory_types, statuses } = memoryFilterSchema.shape;
const day = z.iso.date();
const FIELD_SCHEMAS: { [Name in keyof Filters]: z.ZodType<Filters[Name]> } = {
  text: z.string().max(MAX_QUERY_LENGTH),
  tags: tags.unwrap(),
  entities: entities.unwrap(),
  types: memory_types.unwrap(),
  statuses: statuses.unwrap(),
  workspace: z.string(),
  minDecayScore: z.number().min(0),
  createdFrom: day,
  createdUntil: day,
  usedFrom: day,
  unlinked: z.boolean(),
  limit: z.int().min(1).max(MAX_SELECTION_SIZE),
  offset: z.int().min(0),
};
const NAMES = Object.keys(DEFAULT_FILTERS) as (keyof Filters)[];

/** Reads saved filters. One that makes no sense is at its default. */
export function readFilters(saved: unknown): Filters {
  const fields = Object(saved) as Record<string, unknown>;
  const entries = NAMES.map((name) => [
    name,
    FIELD_SCHEMAS[name].safeParse(fields[name]).data ?? DEFAULT_FILTERS[name],
  ]);
  return Object.fromEntries(entries) as Filters;
}

/** The filters that are not at their default. The limit narrows nothing by choice, so it is not one of them. */
export const activeFilters = (filters: Filters): (keyof Filters)[] =>
  NAMES.filter((name) => name !== 'limit' && String(filters[name]) !== String(DEFAULT_FILTERS[name]));

/** A year that is still being typed, or the end of 9999, limits nothing. */
const limits = (day: string): boolean => day >= '1000' && day < '9999';
const startOf = (day: string): string | undefined => (limits(day) && startOfDay(day)) || undefined;

/** Such a period holds no day, so its end is not applied. */
export const endsBeforeStart = ({ createdFrom, createdUntil }: Filters): boolean =>
  limits(createdFrom) && limits(createdUntil) && createdUntil < createdFrom;

export function toGraphInput(filters: Filters): Input<'get_graph'> {
  const { workspace, createdUntil } = filters;
  return {
    text: filters.text,
    tags: filters.tags,
    entities: filters.entities,
    memory_types: filters.types,
    statuses: filters.statuses,
    ...(workspace === GLOBAL
      ? { scope: 'global' }
      : workspace
        ? { scope: 'workspace', workspace }
        : { scope: 'all' }),
    min_decay_score: filters.minDecayScore,
    created_after: startOf(filters.createdFrom),
    created_before:
      (limits(createdUntil) && !endsBeforeStart(filters) && endOfDay(createdUntil)) || undefined,
    used_after: startOf(filters.usedFrom),
    include_unlinked: filters.unlinked,
    limit: filters.limit,
    offset: filters.offset,
  };
}

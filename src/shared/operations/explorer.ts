import * as z from 'zod';
import { MAX_QUERY_LENGTH, MAX_SELECTION_SIZE } from '../limits';
import { memoryFilterSchema, memorySchema, memoryStatus } from '../memory';
import { relationshipSchema } from '../relationship';
import { count, id } from '../values';
import type { OperationGroup } from './operation';

export const DEFAULT_GRAPH_LIMIT = 1_000;
export const MAX_LOCAL_DEPTH = 5;
export const MAX_COORDINATE = 1_000_000;

const ids = z.array(id).max(MAX_SELECTION_SIZE);
const coordinate = z.number().min(-MAX_COORDINATE).max(MAX_COORDINATE);

/** `pinned` holds a node in place when the map is rearranged. It is not the memory's own `pinned`. */
export const positionSchema = z.object({ x: coordinate, y: coordinate, pinned: z.boolean() });
export type Position = z.infer<typeof positionSchema>;

const graphNodeSchema = memorySchema
  .pick({ id: true, title: true, type: true, status: true, workspace: true, tags: true, use_count: true })
  .extend({
    created_at: z.string(),
    decay_score: z.number(),
    /** All of its relationships, also those to memories that the answer leaves out. */
    relationship_count: count,
    position: positionSchema.nullable(),
  });
export type GraphNode = z.infer<typeof graphNodeSchema>;

const graphEdgeSchema = relationshipSchema.pick({
  id: true,
  from_memory_id: true,
  to_memory_id: true,
  type: true,
  strength: true,
});
export type GraphEdge = z.infer<typeof graphEdgeSchema>;

const graphFilterSchema = memoryFilterSchema.extend({
  statuses: z.array(memoryStatus).default(['active', 'promoted']),
  /** Every word must be in the memory. */
  text: z.string().max(MAX_QUERY_LENGTH).optional(),
  min_decay_score: z.number().min(0).optional(),
  include_unlinked: z.boolean().default(true),
  /** Only this memory and those within so many relationships of it. */
  around: z.object({ memory_id: id, depth: z.int().min(1).max(MAX_LOCAL_DEPTH) }).optional(),
  /** Shown whatever the filters and the limit say. */
  include_ids: ids.default([]),
});
export type GraphFilter = z.output<typeof graphFilterSchema>;

const graphPart = z.object({
  nodes: z.array(graphNodeSchema),
  edges: z.array(graphEdgeSchema),
  total_memories: count,
  /** How many pass the filters, before `limit` and `offset`. */
  filtered_count: count,
});

export const explorerOperations = {
  get_graph: {
    summary: 'The memories that pass the filters, latest first, with the relationships among them.',
    input: graphFilterSchema.extend({
      limit: z.int().min(1).max(MAX_SELECTION_SIZE).default(DEFAULT_GRAPH_LIMIT),
      offset: count.default(0),
    }),
    output: graphPart.extend({ total_relations: count, query_time_ms: z.number() }),
    writes: false,
    personOnly: true,
  },
  get_graph_changes: {
    summary: 'What a graph with these filters needs to catch up with the named changes.',
    input: graphFilterSchema.extend({
      changed_memories: ids.default([]),
      changed_relationships: ids.default([]),
      changed_positions: ids.default([]),
    }),
    output: graphPart.extend({
      /** Of these, `nodes` has those that pass the filters, and `edges` all of their relationships. */
      checked_ids: z.array(z.string()),
      neighbours: z.array(graphNodeSchema.pick({ id: true, relationship_count: true })),
      positions: z.array(positionSchema.extend({ id: z.string() })),
      /** A memory was erased, and with it any trace of whom it linked to: only `get_graph` has their counts. */
      reload: z.boolean(),
    }),
    writes: false,
    personOnly: true,
  },
  save_positions: {
    summary: 'Save where memories stand on the map. An automatic position never replaces a chosen one.',
    input: z.object({
      positions: z.array(positionSchema.extend({ id })).max(MAX_SELECTION_SIZE),
      automatic: z.boolean().default(false),
    }),
    output: z.object({ saved: count }),
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;

import * as z from 'zod';
import { MAX_QUERY_LENGTH, MAX_SELECTION_SIZE } from '../limits';
import { memoryFilterSchema, memorySchema, memoryStatus } from '../memory';
import { outdatedSchema } from '../outdated';
import { relationshipSchema } from '../relationship';
import { count, deadline, id } from '../values';
import type { OperationGroup } from './operation';

export const DEFAULT_GRAPH_LIMIT = 1_000;
export const MAX_LOCAL_DEPTH = 5;
export const MAX_COORDINATE = 1_000_000;
export const TOPIC_COLOURS = 12;
/** The map covers this many of the latest memories. Older ones join it when a window first shows them. */
export const MAPPED_UNASKED = 10_000;
/** Among more memories than this, no single link can be seen. */
export const MAX_INFERRED_AMONG = 2_000;

const ids = z.array(id).max(MAX_SELECTION_SIZE);
const coordinate = z.number().min(-MAX_COORDINATE).max(MAX_COORDINATE);

/** `pinned` holds a node in place when the map is rearranged. It is not the memory's own `pinned`. */
export const positionSchema = z.object({ x: coordinate, y: coordinate, pinned: z.boolean() });
export type Position = z.infer<typeof positionSchema>;

const graphNodeSchema = memorySchema
  .pick({ id: true, title: true, type: true, status: true, workspace: true, use_count: true })
  .extend({
    done: z.literal(true).optional(),
    private: z.literal(true).optional(),
    /** Set for a colleague's memory. */
    author: z.string().optional(),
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

const topicSchema = z.object({
  id: z.int(),
  /** Set for a part of a larger topic. */
  parent: z.int().nullable(),
  name: z.string(),
  /** A number below `TOPIC_COLOURS`. */
  colour: count,
  /** Without those of its parts. */
  memory_ids: z.array(z.string()),
});
export type Topic = z.infer<typeof topicSchema>;

/** What an inferred link rests on: a file or a name that both memories have, their meaning, or their words. */
const basis = z.enum(['file', 'name', 'meaning', 'words']);
export type Basis = z.infer<typeof basis>;

const inferredLinkSchema = z.object({ from_memory_id: z.string(), to_memory_id: z.string(), basis });
export type InferredLink = z.infer<typeof inferredLinkSchema>;

const asOf = deadline.optional().describe('What held at this date');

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
  as_of: asOf,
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
  update_map: {
    summary: 'Give each new memory a topic and a place on the map of meaning.',
    input: z.object({ memory_ids: ids.default([]).describe('Older memories that the map is to cover too') }),
    output: z.object({
      placed: count,
      /** Some were placed by their words, and move once when the model has read them. */
      awaits_model: z.boolean(),
    }),
    writes: true,
    personOnly: true,
    long: true,
  },
  rearrange_map: {
    summary: 'Group all memories afresh, and lay out anew every one that is not pinned in place.',
    input: z.object({}),
    output: z.object({ placed: count }),
    writes: true,
    personOnly: true,
    long: true,
  },
  list_topics: {
    summary: 'The topics of the map, with their memories.',
    input: z.object({ known_version: z.string().max(100).optional() }),
    /** `topics` is null if they are still those of `known_version`. */
    output: z.object({ version: z.string(), topics: z.array(topicSchema).nullable() }),
    writes: false,
    personOnly: true,
  },
  list_outdated: {
    summary: 'The memories on the map that are replaced, expired or known to have failed.',
    input: z.object({ as_of: asOf }),
    output: z.object({
      /** With those whose file has moved or is gone. */
      memories: z.array(outdatedSchema.extend({ id: z.string() })),
      /** More of these may be known in a moment. */
      awaits_git: z.boolean(),
    }),
    writes: false,
    personOnly: true,
  },
  list_inferred_links: {
    summary: 'The links that Loci infers among these memories, where nobody has made or refused one.',
    input: z.object({ memory_ids: z.array(id).max(MAX_INFERRED_AMONG) }),
    output: z.object({ links: z.array(inferredLinkSchema) }),
    writes: false,
    personOnly: true,
  },
  explain_inferred_link: {
    summary: 'What two memories have in common, and the relationship that would say so.',
    input: z.object({ from_memory_id: id, to_memory_id: id, basis }),
    output: z.object({
      reason: z.string(),
      from_memory_id: z.string(),
      to_memory_id: z.string(),
      relationship_type: z.string(),
    }),
    writes: false,
    personOnly: true,
  },
  get_timeline: {
    summary:
      'The moments at which a time slider stops: each takes in an equal share of what has come, ended or expired.',
    input: z.object({}),
    output: z.object({ moments: z.array(z.string()) }),
    writes: false,
    personOnly: true,
  },
  explain_call: {
    summary: 'The memories that a logged recall or reminder gave, in its order, each with why it matches.',
    input: z.object({ call_id: z.int() }),
    output: z.object({
      at: z.string(),
      client: z.string(),
      tool_name: z.string(),
      query: z.string().nullable(),
      memories: z.array(
        memorySchema
          .pick({ id: true, title: true, type: true })
          .extend({ rank: count, why: z.array(z.string()) }),
      ),
      /** How many more it gave, which are in the trash or deleted now. */
      gone: count,
    }),
    writes: false,
    personOnly: true,
  },
} satisfies OperationGroup;

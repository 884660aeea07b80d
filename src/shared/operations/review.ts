import * as z from 'zod';
import { DECAY_MODELS } from '../decay';
import { MAX_CONTENT_LENGTH, MAX_QUERY_LENGTH, MAX_TITLE_LENGTH } from '../limits';
import { memoryCardSchema, memoryFilterSchema, memorySchema, revisionToken, scopeSchema } from '../memory';
import { count, fraction, id, label, labels, pageSize } from '../values';
import type { OperationGroup } from './operation';

export const MAX_MERGED_MEMORIES = 20;
export const MAX_BRIEFING_TOKENS = 10_000;

export const REVIEW_QUEUES = ['due', 'fading', 'promotable'] as const;
export type ReviewQueue = (typeof REVIEW_QUEUES)[number];

const settings = z.object({ decay_model: z.enum(DECAY_MODELS) });
const severalIds = z.array(id).min(2).max(MAX_MERGED_MEMORIES);

/** By id, the text of each source that a merged text was made from. */
const revisions = z.record(id, revisionToken);
const reinforcement = memorySchema
  .pick({ id: true, use_count: true, strength: true, review_count: true, cross_domain_count: true })
  .extend({ old_score: z.number(), new_score: z.number(), cross_domain: z.boolean() });

const decay = { decay_score: z.number(), review_priority: z.number() };

const scoredMemory = memorySchema.extend({ ...decay, truncated: z.boolean() });
export type ScoredMemory = z.infer<typeof scoredMemory>;

export const colleagueChangeSchema = z.object({
  /** What `undo` takes. */
  changeset_id: z.string(),
  at: z.string(),
  author: z.string(),
  /** The AI client that made it for them, if any. */
  client: z.string().nullable(),
  action: z.enum(['added', 'changed', 'trashed', 'restored', 'moved', 'linked', 'deleted', 'took_back']),
  /** It concerns a rule, a preference or something pinned. */
  is_rule: z.boolean(),
  /** The first of `total`. None for what is gone. */
  memories: z.array(
    memoryCardSchema.pick({ id: true, title: true, type: true }).extend({ trashed: z.boolean() }),
  ),
  total: count,
  undo: z.enum(['none', 'possible', 'done']),
});
export type ColleagueChange = z.infer<typeof colleagueChangeSchema>;

export const reviewOperations = {
  list_colleague_changes: {
    summary: 'What other people changed lately, as syncs brought it, newest first.',
    input: z.object({
      days: z.int().min(1).max(365).default(90),
      only_rules: z.boolean().default(false),
      limit: pageSize.default(50),
      offset: count.default(0),
    }),
    output: z.object({ changes: z.array(colleagueChangeSchema), has_more: z.boolean() }),
    writes: false,
    personOnly: true,
  },
  get_review_settings: {
    summary: 'The decay model in use.',
    input: z.object({}),
    output: settings,
    writes: false,
  },
  set_review_settings: {
    summary: 'Choose the decay model.',
    input: settings,
    output: settings,
    writes: true,
    personOnly: true,
  },
  touch_memory: {
    summary: 'Count a use of a memory that proved useful, so that it fades more slowly.',
    input: z.object({ memory_id: id, boost_strength: z.boolean().default(false) }),
    output: reinforcement,
    writes: true,
  },
  observe_memory_usage: {
    summary:
      'Count a use and a review of memories that an answer drew on. Use in another domain strengthens them.',
    input: z.object({ memory_ids: z.array(id).min(1).max(100), context_tags: labels.default([]) }),
    output: z.object({ results: z.array(reinforcement), not_found: z.array(z.string()) }),
    writes: true,
  },
  review_memories: {
    summary:
      'List the memories that are due for review, fading, or used enough to promote. It changes nothing.',
    input: scopeSchema.extend({
      queue: z.enum(REVIEW_QUEUES).default('due'),
      limit: pageSize.default(20),
      offset: count.default(0),
    }),
    output: z.object({
      memories: z.array(memoryCardSchema.extend(decay)),
      totals: z.record(z.enum(REVIEW_QUEUES), count),
    }),
    writes: false,
    long: true,
  },
  read_memories: {
    summary: 'Memories with every field and their decay: in the order of `memory_ids`, else last used first.',
    input: memoryFilterSchema.extend({
      max_content_length: z.int().min(1).max(50_000).default(5_000),
      limit: pageSize.default(100),
      offset: count.default(0),
    }),
    output: z.object({ memories: z.array(scoredMemory), total: count }),
    writes: false,
  },
  cluster_memories: {
    summary: 'Groups of memories that say nearly the same. A group keeps its id while its members stay.',
    input: scopeSchema.extend({
      min_similarity: fraction.optional(),
      max_size: z.int().min(2).max(MAX_MERGED_MEMORIES).default(12),
    }),
    output: z.object({
      clusters: z.array(
        z.object({ id: z.string(), cohesion: fraction, memories: z.array(memoryCardSchema) }),
      ),
    }),
    writes: false,
    long: true,
  },
  preview_merge: {
    summary: 'The text that merging these memories would give.',
    input: z.object({ memory_ids: severalIds }),
    output: memorySchema.pick({ title: true, content: true, tags: true }).extend({ revisions }),
    writes: false,
  },
  merge_memories: {
    summary:
      'Merge memories into a new one that links to them and takes over their links. They are archived, not deleted.',
    input: z.object({
      memory_ids: severalIds,
      title: z.string().max(MAX_TITLE_LENGTH).optional(),
      content: z.string().max(MAX_CONTENT_LENGTH).optional().describe('Default: their distinct paragraphs'),
      /** Default: what the calling client last read. What was written in a source since then is merged in. */
      revisions: revisions.optional(),
    }),
    output: z.object({ memory: memorySchema, moved_relationships: count }),
    writes: true,
  },
  undo_merge: {
    summary:
      'Bring back the sources of a merged memory with their links. It goes to the trash, unless it has changed since.',
    input: z.object({ memory_id: id }),
    output: z.object({ restored_ids: z.array(z.string()), kept: z.boolean() }),
    writes: true,
  },
  get_briefing: {
    summary:
      'What the start of a conversation needs: rules and preferences, where work stopped, what is open and what is coming.',
    input: memoryFilterSchema.pick({ scope: true, workspace: true, memory_types: true }).extend({
      max_tokens: z.int().min(100).max(MAX_BRIEFING_TOKENS).default(1_500),
      task: z.string().max(MAX_QUERY_LENGTH).default('').describe('What the conversation is about, if known'),
      /** The client's own id of the conversation that is briefed, which is then not "the last one". */
      session: label.optional(),
    }),
    output: z.object({
      text: z.string(),
      estimated_tokens: count,
      memories: z.array(
        memoryCardSchema
          .pick({ id: true, title: true, revision: true, snippet: true, truncated: true })
          .extend({ section: z.string() }),
      ),
    }),
    writes: false,
  },
} satisfies OperationGroup;

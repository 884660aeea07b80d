import * as z from 'zod';
import { passageHitSchema } from '../conversation';
import { MAX_QUERY_LENGTH } from '../limits';
import { memoryCardSchema, memoryFilterSchema, scopeSchema } from '../memory';
import { outdatedSchema } from '../outdated';
import { relationshipSchema } from '../relationship';
import { count, deadline, fraction, id, labels, pageSize } from '../values';
import type { OperationGroup } from './operation';

const mentions = z
  .array(
    memoryCardSchema
      .pick({ id: true, title: true, snippet: true, revision: true })
      .extend({ condition: z.string().optional() }),
  )
  .optional();

const hitSchema = memoryCardSchema.extend({
  /** Orders one answer. It cannot be compared across queries. */
  score: z.number(),
  /** Why it matched, in short phrases. */
  why: z.array(z.string()),
  /** Where the hits are not all of the caller's project. */
  workspace_name: z.string().optional(),
  /** Of its note, if that is in a linked folder. */
  path: z.string().optional(),
  /** Set where Loci has grounds to doubt it. */
  outdated: outdatedSchema.optional(),
  /** What a link says of when this solution holds, such as "only works in staging". */
  condition: z.string().optional(),
  /** The next day that its text names, as `YYYY-MM-DD`. */
  due: z.string().optional(),
  /** Where in a long text the section of its snippet begins. */
  content_offset: count.optional(),
  /** Set where they are low. */
  confidence: fraction.optional(),
  effectiveness: fraction.optional(),
  /** What was tried for this problem, and failed. */
  tried: mentions,
  superseded_by: mentions,
  solved_by: mentions,
  contradicts: mentions,
});
export type Hit = z.infer<typeof hitSchema>;

const question = memoryFilterSchema.extend({
  query: z.string().max(MAX_QUERY_LENGTH).default(''),
  limit: pageSize.default(20),
  offset: count.default(0),
});
const hits = z.object({
  memories: z.array(hitSchema),
  has_more: z.boolean(),
  /** With an empty answer: the query's words that no memory has. */
  unknown_words: z.array(z.string()).optional(),
});

export const MODEL_CHOICES = ['auto', 'english', 'multilingual', 'none'] as const;
export type ModelChoice = (typeof MODEL_CHOICES)[number];

export const recallSettingsSchema = z.object({ model: z.enum(MODEL_CHOICES), rerank: z.boolean() });
export type RecallSettings = z.infer<typeof recallSettingsSchema>;

const indexStatusSchema = z.object({
  /** `missing` and `stale` are both mended by `update_index`. Having no model is not a fault. */
  status: z.enum(['healthy', 'stale', 'missing']),
  /** One sentence for a person. */
  summary: z.string(),
  /** How recall works right now. */
  mode: z.enum(['full_text', 'hybrid']),
  state: z.enum(['off', 'not_downloaded', 'downloading', 'indexing', 'ready', 'failed']),
  settings: recallSettingsSchema,
  /** LOCI_SEMANTIC=off, which beats the settings. */
  switched_off: z.boolean(),
  /** The names of the languages that the store is written in, the commonest first. */
  languages: z.array(z.string()),
  models: z.array(z.string()),
  models_folder: z.string().nullable(),
  download: z.object({ done_bytes: count, total_bytes: count }),
  memories: count,
  full_text_indexed: count,
  embedded: count,
  problem: z.object({ message: z.string(), remediation: z.string() }).nullable(),
});
export type IndexStatus = z.infer<typeof indexStatusSchema>;

const suggestionRequest = scopeSchema.extend({
  memory_id: id.optional().describe('Only pairs with this memory'),
  limit: pageSize.default(20),
  offset: count.default(0),
});

const pairSchema = z.object({
  /** The newer of the two, unless the type of a link needs the other order. */
  from: memoryCardSchema,
  to: memoryCardSchema,
  similarity: fraction,
  reason: z.string(),
});

const coverage = {
  total: count,
  /** How many memories were compared: in a large store, the most recently changed. */
  compared: count,
  used_model: z.boolean(),
};

export const recallOperations = {
  recall_memories: {
    summary:
      'The memories that answer a question, best first: those that are relevant, or up to `limit`. With no query, the latest.',
    input: question.extend({
      limit: pageSize.optional().describe('Default: what is relevant, which may be nothing'),
      as_of: deadline.optional().describe('What held at this date'),
      conversations: z.boolean().default(true).describe('Also give passages of conversations'),
    }),
    output: hits.extend({ passages: z.array(passageHitSchema).optional() }),
    writes: false,
  },
  search_memories: {
    summary: 'Search by words and filters.',
    input: question.extend({
      terms: labels.optional(),
      match_mode: z.enum(['any', 'all']).default('any'),
    }),
    output: hits,
    writes: false,
  },
  get_index_status: {
    summary: 'How recall works right now, and how far its models and indexes are.',
    input: z.object({}),
    output: indexStatusSchema,
    writes: false,
  },
  update_index: {
    summary: 'Bring the search indexes up to date, fetching models if need be.',
    input: z.object({
      rebuild: z.boolean().default(false),
      /** False mends the full-text index alone, which is quick and needs no network. */
      semantic: z.boolean().default(true),
    }),
    output: indexStatusSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  set_recall_settings: {
    summary: 'Choose the model, and whether to rerank. Another model rebuilds the index in the background.',
    input: recallSettingsSchema.partial(),
    output: recallSettingsSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  find_duplicates: {
    summary: 'Pairs of memories that say nearly the same, to merge. It changes nothing.',
    input: suggestionRequest.extend({ min_similarity: fraction.optional().describe('Default: 0.75') }),
    output: z.object({ pairs: z.array(pairSchema), ...coverage }),
    writes: false,
    long: true,
  },
  suggest_links: {
    summary: 'Pairs of memories that seem related and are not linked. It changes nothing.',
    input: suggestionRequest,
    output: z.object({ pairs: z.array(pairSchema.extend({ relationship_type: z.string() })), ...coverage }),
    writes: false,
    long: true,
  },
  list_doubts: {
    summary:
      'Pairs of memories of which the newer seems to replace the older, and nobody has said whether it does.',
    input: suggestionRequest,
    output: z.object({
      doubts: z.array(z.object({ older: memoryCardSchema, newer: memoryCardSchema })),
      total: count,
    }),
    writes: false,
    long: true,
  },
  settle_doubt: {
    summary:
      'Say that the newer of two memories replaces the older, or that both are true. It is a link, and syncs.',
    input: z.object({ older_id: id, newer_id: id, verdict: z.enum(['replace', 'both_true']) }),
    output: z.object({ relationship: relationshipSchema }),
    writes: true,
  },
  dismiss_suggestion: {
    summary: 'Stop proposing that two memories be merged, or linked.',
    input: z.object({
      kind: z.enum(['duplicate', 'link']),
      memory_ids: z.array(id).length(2),
      undo: z.boolean().default(false),
    }),
    output: z.object({ dismissed: z.boolean() }),
    writes: true,
  },
} satisfies OperationGroup;

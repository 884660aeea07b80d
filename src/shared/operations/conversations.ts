import * as z from 'zod';
import { conversationSchema, passageHitSchema, passageSchema, ROLES } from '../conversation';
import { MAX_CONTENT_LENGTH, MAX_PAGE_SIZE, MAX_QUERY_LENGTH, MAX_SELECTION_SIZE } from '../limits';
import { MEMORY_TYPES, memorySchema, scopeSchema } from '../memory';
import { count, id, label, pageSize } from '../values';
import { erasureOperations } from './erasure';
import type { OperationGroup } from './operation';

const path = z.string().min(1).max(4_096);

const settingsSchema = z.object({
  paused: z.boolean(),
  /** A conversation is deleted this long after its last word. Null keeps it for ever. */
  keep_days: z.int().min(1).max(36_500).nullable(),
  /** The projects in which nothing is kept: workspaces' ids, and folders. */
  excluded: z.array(z.string()),
  /** `on` sends them to the connected remote. A team's never gets them. */
  sync: z.enum(['on', 'off', 'no_remote', 'team']),
  conversations: count,
  passages: count,
});
export type ConversationSettings = z.infer<typeof settingsSchema>;

const selection = z.object({
  conversation_ids: z.array(id).max(MAX_SELECTION_SIZE).default([]),
  /** Also every one of this workspace or folder. */
  workspace: path.optional(),
  /** Also every one whose last word is older than this. */
  older_than_days: z.int().min(1).max(36_500).optional(),
  all: z.boolean().default(false),
});

export const conversationOperations = {
  list_conversations: {
    summary: 'The conversations that are kept, the latest first.',
    input: scopeSchema.extend({ limit: pageSize.default(50), offset: count.default(0) }),
    output: z.object({ conversations: z.array(conversationSchema), total: count }),
    writes: false,
    personOnly: true,
  },
  search_conversations: {
    summary: 'The passages that have all of these words, best first. The last word may be half typed.',
    input: scopeSchema.extend({ query: z.string().max(MAX_QUERY_LENGTH), limit: pageSize.default(50) }),
    output: z.object({ passages: z.array(passageHitSchema), has_more: z.boolean() }),
    writes: false,
    personOnly: true,
  },
  get_conversation: {
    summary: 'Read what was said around a passage of an earlier conversation.',
    input: z.object({
      /** Of a passage, or of a conversation for its first passage. */
      id,
      before: count.max(MAX_PAGE_SIZE).default(2),
      after: count.max(MAX_PAGE_SIZE).default(2),
    }),
    output: z.object({
      conversation: conversationSchema,
      passage_id: z.string(),
      /** Each with the memories that were stored after it. */
      passages: z.array(
        passageSchema.extend({ memories: z.array(z.object({ id: z.string(), title: z.string() })) }),
      ),
      has_earlier: z.boolean(),
      has_later: z.boolean(),
    }),
    writes: false,
  },
  capture_conversation: {
    summary: "Keep what is new in a client's transcript, or one message from a client that writes none.",
    input: z.object({
      transcript_path: path.optional(),
      message: z
        .object({
          client: label,
          session: label,
          id: label,
          role: z.enum(ROLES),
          text: z.string(),
          /** The first is where it is held. Any of them may be excluded. */
          folders: z.array(path).default([]),
        })
        .optional(),
    }),
    output: z.object({ passages: count }),
    writes: true,
    personOnly: true,
    long: true,
  },
  remember_passage: {
    summary: 'Store a passage, or other words for it, as a memory that links back to it.',
    input: z.object({
      passage_id: id,
      content: z.string().min(1).max(MAX_CONTENT_LENGTH).optional(),
      type: z.enum(MEMORY_TYPES).optional(),
      /** By default the conversation's workspace. */
      global: z.boolean().default(false),
      /** The proposal that this settles. */
      proposal_id: id.optional(),
    }),
    output: z.object({ memory: memorySchema, created: z.boolean() }),
    writes: true,
    personOnly: true,
  },
  list_proposals: {
    summary:
      'Rules and corrections that the user said in conversations, and that no memory holds. It stores nothing.',
    input: scopeSchema.extend({ limit: pageSize.default(20) }),
    output: z.object({
      proposals: z.array(
        z.object({
          id: z.string(),
          content: z.string(),
          type: z.enum(MEMORY_TYPES),
          passage: passageHitSchema,
        }),
      ),
      total: count,
    }),
    writes: false,
    personOnly: true,
    long: true,
  },
  dismiss_proposal: {
    summary: 'Stop proposing this memory.',
    input: z.object({ proposal_id: id, undo: z.boolean().default(false) }),
    output: z.object({ dismissed: z.boolean() }),
    writes: true,
    personOnly: true,
  },
  get_conversation_settings: {
    summary: 'Whether, where and how long conversations are kept, and how many there are.',
    input: z.object({}),
    output: settingsSchema,
    writes: false,
    personOnly: true,
  },
  set_conversation_settings: {
    summary:
      'Pause capture, exclude a project, set how long conversations are kept, or send them to your own remote.',
    input: settingsSchema.pick({ paused: true, keep_days: true }).partial().extend({
      /** A workspace by id or name, or a folder. */
      exclude: path.optional(),
      include: path.optional(),
      sync: z.boolean().optional(),
    }),
    output: settingsSchema,
    writes: true,
    personOnly: true,
  },
  count_conversations: {
    summary: 'How many conversations `erase_conversations` would delete now.',
    input: selection,
    output: z.object({ conversations: count }),
    writes: false,
    personOnly: true,
  },
  erase_conversations: {
    summary:
      "Delete conversations permanently, here and on every synced device. The clients' own transcripts stay.",
    input: selection,
    output: erasureOperations.erase_memories.output
      .pick({ wiped: true, awaits_sync: true, backups: true })
      .extend({ erased: count }),
    writes: true,
    personOnly: true,
    long: true,
  },
} satisfies OperationGroup;

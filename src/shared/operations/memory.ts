import * as z from 'zod';
import { saidInSchema } from '../conversation';
import {
  MAX_CONTENT_LENGTH,
  MAX_LIST_ITEMS,
  MAX_QUERY_LENGTH,
  MAX_SELECTION_SIZE,
  MAX_TITLE_LENGTH,
} from '../limits';
import {
  memoryCardSchema,
  memoryFilterSchema,
  memoryPropertiesSchema,
  memorySchema,
  memoryStatus,
  memoryTextSchema,
  revisionSchema,
  revisionToken,
  textEditSchema,
} from '../memory';
import { linkSchema } from '../relationship';
import { count, deadline, id, label, labels, pageSize } from '../values';
import type { OperationGroup } from './operation';

const target = z.object({ memory_id: id });
const oneMemory = z.object({
  memory: memorySchema,
  /** The names of the teams' remotes that get it. Storing, changing and opening a memory tell them. */
  shared_with: z.array(z.string()).optional(),
});

const placement = {
  scope: z
    .enum(['workspace', 'global', 'personal'])
    .optional()
    .describe('global: holds in every project. personal: life outside work'),
  workspace: label.optional(),
  private: z.boolean().optional().describe('Keep it from the team. Preferences are private by default'),
};
const tagEdits = { add_tags: labels.optional(), remove_tags: labels.optional() };

export const MEMORY_SORTS = [
  'updated_at',
  'created_at',
  'last_used',
  'title',
  'type',
  'importance',
  'use_count',
] as const;

export type MemorySort = (typeof MEMORY_SORTS)[number];

const listing = memoryFilterSchema.extend({
  /** Every word of it must occur. */
  query: z.string().max(MAX_QUERY_LENGTH).default(''),
  /** Only among these. */
  memory_ids: z.array(id).max(MAX_SELECTION_SIZE).optional(),
  trashed: z.boolean().default(false),
  sort: z.enum(MEMORY_SORTS).default('updated_at'),
  order: z.enum(['asc', 'desc']).default('desc'),
  offset: count.default(0),
});

const bulkChange = z.object({
  memory_ids: z.array(id).max(MAX_SELECTION_SIZE),
  ...tagEdits,
  ...placement,
  status: memoryStatus.optional(),
  pinned: z.boolean().optional(),
  done: z.boolean().optional(),
  trashed: z.boolean().optional(),
});

const savedText = oneMemory.extend({
  /** Holds exactly the text as sent: the base for the sender's next edit of that text. */
  written_revision: z.string(),
  merge: z.enum(['none', 'combined', 'conflict']),
});

/** What stands between `[[` and `]]`, and the memory that it means. */
const wikiLinks = z.array(z.object({ text: label, memory_id: id })).max(MAX_LIST_ITEMS);

export const memoryOperations = {
  store_memory: {
    summary: 'Store a memory. The same title and text in the same scope returns the first one.',
    input: z.object({
      content: z
        .string()
        .max(MAX_CONTENT_LENGTH)
        .refine((text) => /\S/.test(text), 'must not be empty'),
      title: z.string().max(MAX_TITLE_LENGTH).optional(),
      summary: memoryTextSchema.shape.summary.optional(),
      ...memoryPropertiesSchema.partial().shape,
      ...placement,
      /** Where it goes if it names no scope and the caller has no project. By default the global scope. */
      without_project: z.enum(['global', 'personal']).optional(),
      valid_until: deadline.nullable().optional().describe('ISO 8601; it is marked as expired after that'),
      replaces: z
        .array(id)
        .max(MAX_LIST_ITEMS)
        .optional()
        .describe('Ids of memories that this one makes outdated'),
    }),
    output: oneMemory.extend({
      created: z.boolean(),
      /** Memories that were there already and say something alike. */
      similar: z.array(memoryCardSchema.pick({ id: true, title: true, author: true })),
      /** The project that a personal memory names, and may belong to. */
      offered_to: z.object({ id: z.string(), name: z.string() }).optional(),
    }),
    writes: true,
  },
  get_memory: {
    summary: 'Read one memory, with its relationships. Opening a memory counts as a use.',
    input: target.extend({
      include_relationships: z.boolean().default(true),
      include_trashed: z.boolean().default(false),
      count_use: z.boolean().default(true),
      /** The client is not shown the text from its start, so what it read before stays the base of its next edit. */
      partial: z.boolean().default(false),
    }),
    output: oneMemory.extend({
      links: z.array(linkSchema),
      total_links: count,
      said_in: saidInSchema.optional(),
      /** Of its note, if that is in a linked folder. */
      path: z.string().optional(),
    }),
    writes: false,
  },
  update_memory: {
    summary: 'Change the given fields. Text changed by someone else meanwhile is merged, never overwritten.',
    input: target.extend({
      ...textEditSchema.shape,
      append: z.string().max(MAX_CONTENT_LENGTH).optional().describe('Add this to the end of the content'),
      edits: z
        .array(z.object({ old: z.string().min(1), new: z.string() }))
        .max(MAX_LIST_ITEMS)
        .optional()
        .describe('Replace phrases that occur once'),
      ...memoryPropertiesSchema.partial().shape,
      ...tagEdits,
      ...placement,
      /** Default: the revision that the calling client last read, else the current one. */
      base_revision: revisionToken.optional(),
      /** An autosave: it replaces the autosave that it started from, so a burst is one revision. */
      typing: z.boolean().default(false),
    }),
    output: savedText,
    writes: true,
  },
  save_draft: {
    summary: "The editor's autosave.",
    input: target.extend({
      ...textEditSchema.shape,
      ...memoryPropertiesSchema.omit({ tags: true }).partial().shape,
      ...tagEdits,
      /** Null makes the memory, under the given id. */
      base_revision: revisionToken.nullable(),
      /** Where it is made, if not in the global scope. It never moves a memory. */
      place: memorySchema.pick({ workspace: true, private: true }).optional(),
      /** Keeps the autosave before it as a version, and does not replace it. */
      new_version: z.boolean().default(false),
      /** Chosen from the completions. Any other link goes by its title. */
      wiki_links: wikiLinks.default([]),
    }),
    output: savedText,
    writes: true,
    personOnly: true,
  },
  resolve_wiki_links: {
    summary: 'The memories that `[[links]]` in a memory lead to. One that leads nowhere is left out.',
    input: target.extend({ texts: labels }),
    output: z.object({ wiki_links: wikiLinks }),
    writes: false,
    personOnly: true,
  },
  delete_memory: {
    summary: 'Move a memory to the trash.',
    input: target,
    output: z.object({ memory_id: z.string(), title: z.string(), trashed: z.boolean() }),
    writes: true,
  },
  restore_memory: {
    summary: 'Take a memory out of the trash.',
    input: target,
    output: oneMemory,
    writes: true,
  },
  change_memories: {
    summary: 'Tag, move, archive, pin, trash or restore many memories.',
    input: bulkChange,
    output: z.object({
      changed_ids: z.array(z.string()),
      /** After a move: the teams that get any of them now, and those that some are taken back from. */
      shared_with: z.array(z.string()).optional(),
      taken_back_from: z.array(z.string()).optional(),
    }),
    writes: true,
    long: true,
  },
  list_memories: {
    summary: 'List memories, or the trash, in a chosen order.',
    input: listing.extend({ limit: pageSize.default(50) }),
    output: z.object({ memories: z.array(memoryCardSchema), total: count }),
    writes: false,
  },
  list_memory_ids: {
    summary: 'The ids alone of a stretch of that list, to select more than is on screen.',
    input: listing.extend({ limit: z.int().min(1).max(MAX_SELECTION_SIZE).default(MAX_SELECTION_SIZE) }),
    output: z.object({ memory_ids: z.array(z.string()) }),
    writes: false,
    personOnly: true,
  },
  get_memory_history: {
    summary: 'List the revisions of a memory, newest first.',
    input: target.extend({ limit: pageSize.default(50), offset: count.default(0) }),
    output: z.object({
      revisions: z.array(revisionSchema),
      total: count,
      memory: memorySchema.pick({ id: true, revision: true }),
    }),
    writes: false,
  },
} satisfies OperationGroup;

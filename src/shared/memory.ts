import * as z from 'zod';
import {
  MAX_CONTENT_LENGTH,
  MAX_NOTE_LENGTH,
  MAX_SELECTION_SIZE,
  MAX_SUMMARY_LENGTH,
  MAX_TITLE_LENGTH,
} from './limits';
import {
  authorSchema,
  beginning,
  count,
  deadline,
  fraction,
  hasBoundedSize,
  id,
  jsonObject,
  label,
  labels,
  TOO_MUCH_JSON,
} from './values';

export const MEMORY_TYPES = [
  'task',
  'code_pattern',
  'problem',
  'solution',
  'project',
  'technology',
  'error',
  'fix',
  'command',
  'file_context',
  'workflow',
  'conversation',
  'decision',
  'preference',
  'directive',
  'requirement',
  'insight',
  'entity',
  'general',
] as const;
export const memoryType = z.enum(MEMORY_TYPES);
export type MemoryType = z.infer<typeof memoryType>;

export const MEMORY_STATUSES = ['active', 'promoted', 'archived'] as const;
export const memoryStatus = z.enum(MEMORY_STATUSES);
export type MemoryStatus = z.infer<typeof memoryStatus>;

export const CONTEXT_LISTS = ['files_involved', 'languages', 'frameworks', 'technologies'] as const;

/** Keys beyond these are kept: peers and clients add their own. */
export const memoryContextSchema = z
  .looseObject({
    project_path: label,
    files_involved: labels,
    languages: labels,
    frameworks: labels,
    technologies: labels,
    git_commit: label,
    git_branch: label,
    working_directory: label,
    timestamp: label,
    session_id: label,
    user_id: label,
    note: z.string().max(MAX_NOTE_LENGTH),
  })
  .partial()
  .refine(hasBoundedSize, TOO_MUCH_JSON);
export type MemoryContext = z.infer<typeof memoryContextSchema>;

/** What a revision holds. A null title is made from the content's first line, and follows it. */
export const memoryTextSchema = z.object({
  title: z.string().max(MAX_TITLE_LENGTH).nullable(),
  content: z.string().max(MAX_CONTENT_LENGTH),
  summary: z.string().max(MAX_SUMMARY_LENGTH).nullable(),
});
export type MemoryText = z.infer<typeof memoryTextSchema>;

/** The content's limit depends on the text that it replaces, so the edit checks it: see `contentLimitOf`. */
export const textEditSchema = memoryTextSchema.extend({ content: z.string() }).partial();

/** Names every revision that a text combines, and they may be any number. */
export const revisionToken = z.string();

/** What a person or a client sets directly, apart from the text. */
export const memoryPropertiesSchema = z.object({
  type: memoryType,
  entity_type: label.nullable(),
  tags: labels,
  entities: labels,
  source: label.nullable(),
  meta: jsonObject,
  context: memoryContextSchema,
  importance: fraction,
  confidence: fraction,
  effectiveness: fraction.nullable(),
  strength: z.number().min(0).max(2),
  status: memoryStatus,
  pinned: z.boolean(),
  /** Closes a task or a problem. */
  done: z.boolean(),
  /** After this it is marked as expired. */
  valid_until: deadline.nullable(),
});

export const memorySchema = z.object({
  id: z.string(),
  /** Names the text as read; an edit passes it back as `base_revision`. */
  revision: z.string(),
  title: z.string(),
  content: z.string(),
  summary: z.string().nullable(),
  ...memoryPropertiesSchema.shape,
  valid_until: z.string().nullable(),
  /** The workspace's id, `:personal`, or null for a global memory. */
  workspace: z.string().nullable(),
  /** No team's remote gets it. */
  private: z.boolean(),
  /** Set if someone else wrote it. */
  author: z.string().optional(),
  use_count: count,
  last_used: z.string(),
  review_count: count,
  last_review_at: z.string().nullable(),
  cross_domain_count: count,
  trashed_at: z.string().nullable(),
  /** Two edits overlap, and the one not shown waits in the list of conflicts. */
  conflicted: z.boolean(),
  created_at: z.string(),
  created_by: authorSchema,
  updated_at: z.string(),
  updated_by: authorSchema,
});
export type Memory = z.infer<typeof memorySchema>;

/** A memory as lists show it. */
export const memoryCardSchema = memorySchema
  .pick({
    id: true,
    title: true,
    type: true,
    tags: true,
    importance: true,
    status: true,
    pinned: true,
    done: true,
    valid_until: true,
    workspace: true,
    private: true,
    author: true,
    use_count: true,
    last_used: true,
    trashed_at: true,
    conflicted: true,
    created_at: true,
    updated_at: true,
    updated_by: true,
    revision: true,
  })
  .extend({ snippet: z.string(), truncated: z.boolean() });
export type MemoryCard = z.infer<typeof memoryCardSchema>;

export const scopeSchema = z.object({
  scope: z
    .enum(['workspace', 'global', 'personal', 'all'])
    .optional()
    .describe('Default: this workspace plus global'),
  workspace: label.optional().describe('Another workspace, by id, name or folder'),
});
export type Scope = z.infer<typeof scopeSchema>;

export const memoryFilterSchema = scopeSchema.extend({
  memory_types: z.array(memoryType).optional(),
  tags: labels.optional().describe('Any of these'),
  entities: labels.optional(),
  statuses: z.array(memoryStatus).optional(),
  pinned: z.boolean().optional(),
  done: z.boolean().optional(),
  project_path: label.optional(),
  min_importance: fraction.optional(),
  created_after: beginning.optional().describe('ISO 8601'),
  created_before: beginning.optional(),
  updated_after: beginning.optional(),
  used_after: beginning.optional(),
  memory_ids: z.array(id).max(MAX_SELECTION_SIZE).optional().describe('Only these memories'),
  relationship_filter: labels.optional().describe('Only memories with a link of one of these types'),
  meta_filter: z.record(label, label).optional().describe('Only memories whose `meta` has these values'),
});
export type MemoryFilter = z.infer<typeof memoryFilterSchema>;

export const revisionSchema = z.object({
  id: z.string(),
  parents: z.array(z.string()),
  title: z.string(),
  content: z.string(),
  summary: z.string().nullable(),
  created_at: z.string(),
  created_by: authorSchema,
  /** The text shown now. Exactly one entry is. */
  current: z.boolean(),
  /** Nobody wrote this one: it combines its parents, and is listed for as long as it is current. */
  merged: z.boolean(),
});
export type Revision = z.infer<typeof revisionSchema>;

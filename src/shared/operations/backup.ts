import * as z from 'zod';
import { count, instant, label } from '../values';
import { recoverySchema } from './health';
import type { OperationGroup } from './operation';

export const REWIND_DAYS = 90;

/** `damaged` is a database file that a repair or a restore set aside. */
export const BACKUP_REASONS = ['daily', 'manual', 'import', 'restore', 'migration', 'damaged'] as const;

export const backupSchema = z.object({
  file: z.string(),
  reason: z.enum(BACKUP_REASONS),
  created_at: z.string(),
  bytes: count,
});
export type Backup = z.infer<typeof backupSchema>;

const path = z
  .string()
  .min(1)
  .max(4096)
  .refine((text) => !/[\0\p{Cs}\uFFFF]/u.test(text), 'must be a path');
const dryRun = z.boolean().default(false);

const memoryChangeSchema = z.object({
  memory_id: z.string(),
  title: z.string(),
  /** `kept` stays as it is, because someone else has since changed the same text. */
  action: z.enum(['added', 'reverted', 'trashed', 'untrashed', 'kept']),
  fields: z.array(z.string()),
  /** The stretch of the content that changes. */
  text: z.object({ before: z.string(), after: z.string() }).nullable(),
});
export type MemoryChange = z.infer<typeof memoryChangeSchema>;

/** What a restore or a rewind did, or would do. */
export const reversalSchema = z.object({
  dry_run: z.boolean(),
  memories: z.record(memoryChangeSchema.shape.action, count),
  relationships: z.object({ linked: count, unlinked: count, reverted: count }),
  /** The first of the memories that are counted above. */
  changes: z.array(memoryChangeSchema),
  /** The input of the `rewind` that takes all of it back. */
  undo: z.object({ client: z.string(), since: z.string(), until: z.string() }).nullable(),
});
export type Reversal = z.infer<typeof reversalSchema>;

export const backupOperations = {
  list_backups: {
    summary: 'The backups of this store, newest first.',
    input: z.object({}),
    output: z.object({ folder: z.string(), backups: z.array(backupSchema) }),
    writes: false,
    personOnly: true,
  },
  create_backup: {
    summary: 'Save a verified copy of the store, in the backup folder or where told.',
    input: z.object({ file: path.optional(), overwrite: z.boolean().default(false) }),
    output: backupSchema.extend({ memories: count }),
    writes: true,
    personOnly: true,
    long: true,
  },
  delete_backups: {
    summary: 'Delete backups that `list_backups` names.',
    input: z.object({ files: z.array(path).max(10_000) }),
    output: z.object({ deleted: z.array(z.string()) }),
    writes: true,
    personOnly: true,
  },
  restore_backup: {
    summary: 'Bring memories and links back to how a backup has them, as new edits. Newer memories stay.',
    input: z.object({ file: path, dry_run: dryRun }),
    output: reversalSchema.extend({
      /** How many memories the backup holds, and how many of those stay deleted for good. */
      held: count,
      erased: count,
      /** The store is damaged, so it is repaired first and a dry run lists no changes. */
      damaged: z.boolean(),
      recovery: recoverySchema.nullable(),
      /** The store as it was before. */
      backup: backupSchema.nullable(),
    }),
    writes: true,
    personOnly: true,
    long: true,
  },
  list_editors: {
    summary: 'The clients whose edits on this device can be rewound, latest first.',
    input: z.object({}),
    output: z.object({
      editors: z.array(z.object({ client: z.string(), edits: count, last_edit_at: z.string() })),
    }),
    writes: false,
    personOnly: true,
    long: true,
  },
  rewind: {
    summary: 'Undo what one client did on this device since a time, as new edits.',
    input: z.object({ client: label.min(1), since: instant, until: instant.optional(), dry_run: dryRun }),
    output: reversalSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
} satisfies OperationGroup;

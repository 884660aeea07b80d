import * as z from 'zod';
import { count } from '../values';
import type { OperationGroup } from './operation';

/** `damaged` is a database file that a repair or a restore set aside. */
export const BACKUP_REASONS = [
  'daily',
  'manual',
  'import',
  'restore',
  'migration',
  'sync',
  'damaged',
] as const;

export const backupSchema = z.object({
  file: z.string(),
  /** Only an erasure names one that is `unfinished`. */
  reason: z.enum([...BACKUP_REASONS, 'unfinished']),
  created_at: z.string(),
  bytes: count,
  /** A check or a restore has found that it cannot be restored. */
  damaged: z.literal(true).optional(),
});
export type Backup = z.infer<typeof backupSchema>;

export const backupPath = z
  .string()
  .min(1)
  .max(4096)
  .refine((text) => !/[\0\p{Cs}\uFFFF]/u.test(text), 'must be a path');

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
    input: z.object({ file: backupPath.optional(), overwrite: z.boolean().default(false) }),
    output: backupSchema.extend({ memories: count, conversations: count }),
    writes: true,
    personOnly: true,
    long: true,
  },
  delete_backups: {
    summary: 'Delete backups that `list_backups` or an erasure names.',
    input: z.object({ files: z.array(backupPath).max(10_000) }),
    output: z.object({ deleted: z.array(z.string()) }),
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;

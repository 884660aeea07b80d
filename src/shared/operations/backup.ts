import * as z from 'zod';
import { count } from '../values';
import type { OperationGroup } from './operation';

/** `damaged` is a database file that a repair or a restore set aside. */
export const BACKUP_REASONS = ['daily', 'manual', 'import', 'restore', 'migration', 'damaged'] as const;

export const backupSchema = z.object({
  file: z.string(),
  reason: z.enum(BACKUP_REASONS),
  created_at: z.string(),
  bytes: count,
});
export type Backup = z.infer<typeof backupSchema>;

export const backupOperations = {} satisfies OperationGroup;

import * as z from 'zod';
import { failureSchema } from '../errors';
import { count } from '../values';
import type { OperationGroup } from './operation';

const findingSchema = z.object({
  area: z.enum(['integrity', 'relationships', 'indexes', 'sync', 'backups', 'erasure', 'clients']),
  /** An `error` means that the store is not sound. */
  severity: z.enum(['ok', 'info', 'warning', 'error']),
  /** Set on an error. */
  code: failureSchema.shape.code.optional(),
  message: z.string(),
  remediation: z.string().nullable(),
  /** The remedy, where the app can offer it as a button. */
  action: z.enum(['repair', 'backup', 'backups', 'sync', 'conflicts', 'clients']).nullable(),
});
export type Finding = z.infer<typeof findingSchema>;

export const recoverySchema = z.object({
  set_aside: z.string(),
  /** The backup that filled the gaps. */
  backup: z.object({ file: z.string(), created_at: z.string() }).nullable(),
  remote: z.enum(['none', 'synced', 'failed']),
  /** At least so many: the damage may have taken every trace of others. */
  lost: z.object({ memories: count, revisions: count, relationships: count }),
  /** The lost memories whose ids are known, and those that may lack their last change. */
  lost_ids: z.array(z.string()),
  outdated_ids: z.array(z.string()),
  /** The latest writes to the file could not be read, so any memory may lack a recent change. */
  lacks_latest: z.boolean(),
  /** Tables that this device alone holds and that could not be read. They are as the backup has them, or empty. */
  unread_tables: z.array(z.string()),
});
export type Recovery = z.infer<typeof recoverySchema>;

const repairReportSchema = z.object({
  memories: count,
  relationships: count,
  /** Links to a missing memory that were removed. */
  unlinked: count,
  /** Null unless the file was damaged. */
  recovery: recoverySchema.nullable(),
});
export type RepairReport = z.infer<typeof repairReportSchema>;

export const healthOperations = {
  check_health: {
    summary: 'Check the file, links, indexes, sync, backups and clients, and name a remedy for each fault.',
    input: z.object({}),
    output: z.object({
      sound: z.boolean(),
      /** Null where the file is too damaged to tell. */
      memories: count.nullable(),
      relationships: count.nullable(),
      index_status: z.enum(['healthy', 'stale', 'missing']),
      sync_status: z.string().nullable(),
      last_backup: z.string().nullable(),
      findings: z.array(findingSchema),
      recommendations: z.array(z.string()),
    }),
    writes: false,
    personOnly: true,
    long: true,
  },
  repair_store: {
    summary: 'Rebuild what is derived. A damaged file is set aside, salvaged and filled in.',
    input: z.object({}),
    output: repairReportSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
} satisfies OperationGroup;

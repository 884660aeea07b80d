import * as z from 'zod';
import { memorySchema, revisionToken, textEditSchema } from '../memory';
import { authorSchema, count, id, pageSize } from '../values';
import type { OperationGroup } from './operation';

const versionSchema = z.object({
  revision: z.string(),
  title: z.string(),
  content: z.string(),
  summary: z.string().nullable(),
  /** Of an edit of a deleted memory, which takes them along if it is kept. */
  tags: z.array(z.string()).optional(),
  created_at: z.string(),
  created_by: authorSchema,
});
export type ConflictVersion = z.infer<typeof versionSchema>;

const conflictSchema = z.object({
  memory_id: z.string(),
  title: z.string(),
  /** The text that every device shows. Null if another device deleted the memory permanently. */
  current: versionSchema.nullable(),
  /** That text with the other edit's words where they clash, or this device's unsynced edit of the deleted memory. */
  other: versionSchema,
  /** Who took the memory back from the team, where that is why it is gone. */
  taken_back_by: z.string().optional(),
});
export type Conflict = z.infer<typeof conflictSchema>;

export const conflictOperations = {
  list_conflicts: {
    summary: 'The edits that overlap, each with both texts.',
    input: z.object({ memory_id: id.optional(), limit: pageSize.default(50), offset: count.default(0) }),
    /** `total` and the page count memories; one that was edited in three ways has two conflicts. */
    output: z.object({ conflicts: z.array(conflictSchema), total: count }),
    writes: false,
    personOnly: true,
  },
  resolve_conflict: {
    summary: 'Keep either text of a conflict, or a merge of them. Both stay in the history.',
    input: z.object({
      memory_id: id,
      /** For a memory that was deleted permanently, `current` discards the edit, and the others store it anew. */
      keep: z.enum(['current', 'other', 'merge']),
      /** The merge. What is left out comes from the current text. */
      ...textEditSchema.shape,
      /** The revisions that were compared. Default: those of the memory's first conflict. */
      current_revision: revisionToken.optional(),
      other_revision: revisionToken.optional(),
    }),
    output: z.object({ memory: memorySchema.nullable() }),
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;

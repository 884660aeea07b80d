import * as z from 'zod';
import { MAX_SELECTION_SIZE } from '../limits';
import { count, id, beginning, label } from '../values';
import type { OperationGroup } from './operation';

export const REWIND_DAYS = 90;

export const dryRun = z.boolean().default(false);

/** Who made a changeset. The name alone says nothing: a client may call itself `app` or `restore`. */
const role = z.enum(['person', 'client']);
export type EditorRole = z.infer<typeof role>;

/** How much of a changeset a revert took back. The rest was changed again since. */
export type RevertOutcome = 'all' | 'part' | 'nothing';

const memoryChangeSchema = z.object({
  memory_id: z.string(),
  title: z.string(),
  /** `kept` stays as it is, wholly or in its `fields`, because someone has changed that since. */
  action: z.enum(['added', 'reverted', 'trashed', 'untrashed', 'kept']),
  fields: z.array(z.string()),
  /** The stretch of the content that changes. */
  text: z.object({ before: z.string(), after: z.string() }).nullable(),
});
export type MemoryChange = z.infer<typeof memoryChangeSchema>;

/** What an undo, a redo, a rewind or a restore did, or would do. */
export const reversalSchema = z.object({
  dry_run: z.boolean(),
  memories: z.record(memoryChangeSchema.shape.action, count),
  relationships: z.object({ linked: count, unlinked: count, reverted: count, kept: count }),
  /** Records of other kinds, such as places in the graph. */
  others: z.object({ reverted: count, kept: count }),
  /** Of conversations, which a restore brings back and no undo takes away. */
  passages: count,
  /** Whose name, or what it includes, was changed back. */
  workspaces: count,
  /** The first of the memories that are counted above. */
  changes: z.array(memoryChangeSchema),
  /** The input of the `rewind` that takes all of it back. */
  undo: z.object({ client: z.string(), role, since: z.string(), until: z.string() }).nullable(),
});
export type Reversal = z.infer<typeof reversalSchema>;

const editorSchema = z.object({ client: z.string(), role, edits: count, last_edit_at: z.string() });

const stepSchema = z.object({
  changeset_id: z.string(),
  /** What was done, in words that follow "Undo" or "Redo". */
  label: z.string(),
  at: z.string(),
  /** How many memories and links it touches. */
  records: count,
});
export type UndoStep = z.infer<typeof stepSchema>;

const stepInput = z.object({ changeset_id: id.optional() });
export const undoneSchema = reversalSchema.extend({ label: z.string() });

export const undoOperations = {
  get_undo_steps: {
    summary: 'What the next undo and the next redo in the window would take back.',
    input: z.object({}),
    output: z.object({ undo: stepSchema.nullable(), redo: stepSchema.nullable() }),
    writes: false,
    personOnly: true,
  },
  undo: {
    summary:
      'Take back a change, by default the latest that was made in the window. What was done since is kept.',
    /** `changeset_ids` takes back several as one step. */
    input: stepInput.extend({ changeset_ids: z.array(id).min(1).max(MAX_SELECTION_SIZE).optional() }),
    output: undoneSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  redo: {
    summary: 'Take back an undo, by default the latest that was made in the window.',
    input: stepInput,
    output: undoneSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  list_editors: {
    summary: 'The clients whose edits on this device can be rewound, latest first.',
    input: z.object({}),
    output: z.object({ editors: z.array(editorSchema) }),
    writes: false,
    personOnly: true,
    long: true,
  },
  rewind: {
    summary: 'Undo what one client did on this device since a time, as new edits.',
    input: z.object({
      client: label.min(1),
      /** Needed only if a client goes by a name that the person's own edits have too. */
      role: role.optional(),
      since: beginning,
      until: beginning.optional(),
      dry_run: dryRun,
    }),
    output: reversalSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
} satisfies OperationGroup;

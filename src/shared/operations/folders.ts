import * as z from 'zod';
import { count, id, label } from '../values';
import type { OperationGroup } from './operation';

export const folderChoicesSchema = z.object({
  /** Loci never changes a file, and an edit made in Loci stays there. */
  read_only: z.boolean(),
  /** Memories that are stored in its scope from now on become notes. */
  new_files: z.boolean(),
  /** Edits also reach `CLAUDE.md`, `AGENTS.md` and rules. */
  write_instructions: z.boolean(),
  /** Null masks credentials only where the scope syncs to a team. */
  mask: z.boolean().nullable(),
});
export type FolderChoices = z.infer<typeof folderChoicesSchema>;

export const DEFAULT_FOLDER_CHOICES: FolderChoices = {
  read_only: false,
  new_files: false,
  write_instructions: false,
  mask: null,
};

const placeSchema = z.object({
  workspace: z.string().nullable(),
  private: z.boolean(),
  /** The names of the teams' remotes that get its memories. */
  teams: z.array(z.string()),
});

const folderSchema = folderChoicesSchema.extend({
  path: z.string(),
  ...placeSchema.shape,
  /** While it is `missing` or `empty`, nothing is trashed or written. */
  state: z.enum(['ok', 'missing', 'empty']),
  notes: count,
  masks: z.boolean(),
  /** The notes that are not in step, and why. */
  problems: z.array(z.object({ file: z.string(), cause: z.string() })),
  total_problems: count,
});
export type LinkedFolder = z.infer<typeof folderSchema>;

const syncedSchema = folderSchema.extend({
  memories: z.object({ added: count, updated: count, moved: count, trashed: count }),
  files: z.object({ written: count, created: count, moved: count }),
  /** Notes whose memories were deleted permanently. */
  erased: count,
  /** How many files and whole folders are not read, by the reason. */
  left_out: z.record(z.string(), count),
});
export type SyncedFolder = z.infer<typeof syncedSchema>;

const path = z.string().trim().min(1).max(4_096);

const placing = z.object({
  path,
  scope: z.enum(['global', 'personal']).optional(),
  workspace: label.optional(),
  private: z.boolean().optional(),
});

export const folderOperations = {
  plan_folder: {
    summary: 'Where the notes of a folder would go if it were linked, and who would see them.',
    input: placing,
    output: placeSchema.extend({ choices: folderChoicesSchema }),
    writes: false,
    personOnly: true,
  },
  link_folder: {
    summary: 'Keep a folder of notes and a scope in step, or change the choices for one that is linked.',
    input: placing.extend(folderChoicesSchema.partial().shape),
    output: syncedSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  sync_folders: {
    summary: 'Bring the linked folders and their memories up to date, once.',
    input: z.object({ path: path.optional(), include_erased: z.boolean().default(false) }),
    output: z.object({ folders: z.array(syncedSchema) }),
    writes: true,
    personOnly: true,
    long: true,
  },
  list_folders: {
    summary: 'The folders that are linked on this device.',
    input: z.object({}),
    output: z.object({ folders: z.array(folderSchema) }),
    writes: false,
    personOnly: true,
  },
  unlink_folder: {
    summary: 'Stop keeping a folder in step. Its files stay, and so do its memories unless they are trashed.',
    input: z.object({ path, trash: z.boolean().default(false) }),
    output: z.object({ path: z.string(), trashed: count }),
    writes: true,
    personOnly: true,
    long: true,
  },
  get_linked_file: {
    summary: 'The file that a memory is kept in step with.',
    input: z.object({ memory_id: id }),
    output: z.object({
      file: z
        .object({
          path: z.string(),
          name: z.string(),
          read_only: z.boolean(),
          problem: z.string().nullable(),
        })
        .nullable(),
    }),
    writes: false,
    personOnly: true,
  },
} satisfies OperationGroup;

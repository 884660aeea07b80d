import * as z from 'zod';
import { MAX_SELECTION_SIZE } from '../limits';
import { id } from '../values';
import { backupSchema } from './backup';
import type { OperationGroup } from './operation';

const safetySettings = z.object({ mask_credentials: z.boolean() });
/** `overridden` means that LOCI_MASK_CREDENTIALS decides. */
const safetyState = safetySettings.extend({ overridden: z.boolean() });

export const safetyOperations = {
  erase_memories: {
    summary: 'Delete memories for good, with their history and links, here and on every synced device.',
    input: z.object({
      memory_ids: z.array(id).max(MAX_SELECTION_SIZE).default([]),
      /** Also everything in the trash. */
      empty_trash: z.boolean().default(false),
    }),
    output: z.object({
      erased_ids: z.array(z.string()),
      /** False while traces remain in the local files. Loci goes on trying, and `loci check` reports it. */
      wiped: z.boolean(),
      /** The remote has yet to hear of it, and keeps the text until the next sync. */
      awaits_sync: z.boolean(),
      /** The backups that still hold any of them. */
      backups: z.array(backupSchema),
    }),
    writes: true,
    personOnly: true,
    long: true,
  },
  get_safety_settings: {
    summary: 'Whether credentials are masked in what clients store.',
    input: z.object({}),
    output: safetyState,
    writes: false,
    personOnly: true,
  },
  set_safety_settings: {
    summary: 'Turn the masking of credentials on or off.',
    input: safetySettings,
    output: safetyState,
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;

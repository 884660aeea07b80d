import * as z from 'zod';
import { MAX_CUE_LENGTH } from '../limits';
import { memoryCardSchema } from '../memory';
import { label } from '../values';
import { CLIENT_IDS } from './clients';
import type { OperationGroup } from './operation';

/** What Activity lists a reminder under, in place of a tool's name. */
export const REMINDER = 'reminder';

const context = z.object({
  /** For the model. Empty where there is nothing to say. */
  text: z.string(),
  memories: z.array(
    memoryCardSchema.pick({ id: true, title: true, revision: true, snippet: true, truncated: true }),
  ),
});

export const hookOperations = {
  brief_conversation: {
    summary: 'The briefing for a conversation that starts, resumes or was compacted.',
    input: z.object({ client: z.enum(CLIENT_IDS), session: label }),
    output: context,
    writes: false,
  },
  get_reminders: {
    summary:
      'The few memories that clearly bear on a prompt, an error or a file, and that the conversation has not had yet.',
    input: z.object({
      session:
        label /** `output` is a command's, where the client does not say whether it failed. A `file` is a path on each line. */,
      cue: z.enum(['prompt', 'error', 'output', 'file']),
      about: z.string().max(MAX_CUE_LENGTH),
    }),
    output: context,
    writes: false,
  },
} satisfies OperationGroup;

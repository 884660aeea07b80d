import type * as z from 'zod';

export interface Operation {
  summary: string;
  input: z.ZodObject;
  output: z.ZodObject;
  /** Whether it changes anything beyond counting a use. A read-only caller is refused these. */
  writes: boolean;
  /** Only the person may call it, from the app or the command line; never an AI client. */
  personOnly?: true;
  /** May take seconds, so the app runs it away from the thread that answers the window. */
  long?: true;
}

export type OperationGroup = Record<string, Operation>;

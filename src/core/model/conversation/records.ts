/** A conversation is a record that says where it was held. Each turn hangs on it, and never changes. */
import * as z from 'zod';
import { ROLES } from '../../../shared/conversation';
import { parseInstant } from '../../../shared/values';
import type { Cells } from '../../kernel/cells';
import { derivedId, isUniversalId, shortHash } from '../../kernel/ids';

/** `stored/ID` says when in the conversation that memory was stored and, after a space, any turn that it was made of. */
export const STORED = 'stored/';

const aboutSchema = z.object({
  client: z.string(),
  workspace: z.string().nullable(),
  folder: z.string().nullable(),
});
export type About = z.infer<typeof aboutSchema>;

const saidSchema = z.object({
  role: z.enum(ROLES),
  at: z.string().refine((text) => parseInstant(text) === text),
  text: z.string(),
});
export type Said = z.infer<typeof saidSchema>;

export const aboutIn = (cells: Cells): About | undefined => aboutSchema.safeParse(cells.about?.[1]).data;
export const saidIn = (cells: Cells): Said | undefined => saidSchema.safeParse(cells.said?.[1]).data;

export const conversationId = (key: string): string => shortHash([key], 16);
export const idOfTurn = (recordId: string): string => recordId.slice(recordId.lastIndexOf('@') + 1);

/** The id in the key of a client's session. One that is no UUID means something only in its folder. */
export const idOfSession = (session: string, folder: string | undefined): string =>
  derivedId('conversation', session, isUniversalId(session) ? null : folder);

import * as z from 'zod';
import { count } from './values';

export const ROLES = ['user', 'assistant'] as const;

export const conversationSchema = z.object({
  id: z.string(),
  title: z.string(),
  /** The program that it was held in, such as "Claude Code". */
  client: z.string(),
  workspace: z.string().nullable(),
  started_at: z.string(),
  updated_at: z.string(),
  passages: count,
});
export type Conversation = z.infer<typeof conversationSchema>;

/** One message, or one part of a very long one. */
export const passageSchema = z.object({
  id: z.string(),
  role: z.enum(ROLES),
  at: z.string(),
  text: z.string(),
});
export type Passage = z.infer<typeof passageSchema>;

/** Its text is the part that matched. */
export const passageHitSchema = passageSchema.extend({
  truncated: z.boolean(),
  conversation: conversationSchema.pick({ id: true, title: true, client: true, workspace: true }),
});
export type PassageHit = z.infer<typeof passageHitSchema>;

/** Where in a conversation a memory was stored. */
export const saidInSchema = z.object({
  passage_id: z.string(),
  at: z.string(),
  title: z.string(),
  client: z.string(),
});
export type SaidIn = z.infer<typeof saidInSchema>;

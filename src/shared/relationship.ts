import * as z from 'zod';
import { MAX_NOTE_LENGTH } from './limits';
import { memoryCardSchema } from './memory';
import { count, fraction, jsonObject } from './values';

export const contextScope = z.enum(['partial', 'full', 'conditional']);

export const relationshipContextSchema = z.object({
  text: z.string(),
  scope: contextScope.nullable(),
  components: z.array(z.string()),
  conditions: z.array(z.string()),
  evidence: z.array(z.string()),
  temporal: z.string().nullable(),
  exceptions: z.array(z.string()),
});
export type RelationshipContext = z.infer<typeof relationshipContextSchema>;

export const contextText = z.string().max(MAX_NOTE_LENGTH);

export const relationshipSchema = z.object({
  id: z.string(),
  from_memory_id: z.string(),
  to_memory_id: z.string(),
  /** A known type, or a free-form one exactly as an import wrote it. */
  type: z.string(),
  category: z.string(),
  strength: fraction,
  confidence: fraction,
  context: relationshipContextSchema,
  metadata: jsonObject,
  evidence_count: count,
  validation_count: count,
  counter_evidence_count: count,
  success_rate: fraction.nullable(),
  created_at: z.string(),
  last_validated: z.string(),
  valid_from: z.string().nullable(),
  valid_until: z.string().nullable(),
});
export type Relationship = z.infer<typeof relationshipSchema>;

export const direction = z.enum(['outgoing', 'incoming', 'both']);
export type Direction = z.infer<typeof direction>;

/** A relationship seen from one end, with the memory at the other. */
export const linkSchema = z.object({
  relationship: relationshipSchema,
  direction: direction.exclude(['both']),
  memory: memoryCardSchema.pick({ id: true, title: true, type: true }),
});
export type Link = z.infer<typeof linkSchema>;

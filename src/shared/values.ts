import { endOfDay, startOfDay } from './time';
import * as z from 'zod';
import { MAX_ID_LENGTH, MAX_JSON_LENGTH, MAX_LABEL_LENGTH, MAX_LIST_ITEMS, MAX_PAGE_SIZE } from './limits';

export const id = z
  .string()
  .min(1)
  .max(MAX_ID_LENGTH)
  .refine((text) => !/[\p{Cc}\p{Cs}\uFFFF]/u.test(text), 'must not hold control characters');

export const fraction = z.number().min(0).max(1);
export const count = z.int().min(0);
export const label = z.string().max(MAX_LABEL_LENGTH);
export const labels = z.array(label).max(MAX_LIST_ITEMS);

export const hasBoundedSize = (value: unknown): boolean => JSON.stringify(value).length <= MAX_JSON_LENGTH;
export const TOO_MUCH_JSON = `must be at most ${MAX_JSON_LENGTH} characters as JSON`;
export const jsonObject = z.record(z.string(), z.unknown()).refine(hasBoundedSize, TOO_MUCH_JSON);

const ISO_8601 = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** What Loci writes itself, on a day that every month has. Most times are such, and need no Date. */
const CANONICAL = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;

/** Reads ISO 8601. A time with no offset is UTC, so that it means the same on every device. */
export function parseInstant(text: string): string | null {
  if (CANONICAL.test(text)) return text;
  const [, day, time = '00:00', offset = 'Z'] = ISO_8601.exec(text.trim()) ?? [];
  const parsed = new Date(`${day}T${time}${offset.toUpperCase()}`);
  if (!day || Number.isNaN(parsed.getTime())) return null;
  // Date rolls 30 February over into March.
  const isRealDay = new Date(day).toISOString().startsWith(day);
  return isRealDay && /^\d{4}-/.test(parsed.toISOString()) ? parsed.toISOString() : null;
}

export const instant = z.string().transform((text, context) => {
  const parsed = parseInstant(text);
  if (parsed) return parsed;
  context.addIssue({
    code: 'custom',
    message: 'must be an ISO 8601 time, such as 2026-03-01 or 2026-03-01T09:30Z',
  });
  return z.NEVER;
});

const dayOrInstant = (momentOf: (day: string) => string | null): z.ZodType<string, string> =>
  z
    .string()
    .transform(
      (text) =>
        (/^\d{4}-\d\d-\d\d$/.test(text.trim()) && parseInstant(text) && momentOf(text.trim())) || text,
    )
    .pipe(instant);

/** In both, a date without a time is the whole of that day, where the person is. */
export const beginning = dayOrInstant(startOfDay);
export const deadline = dayOrInstant(endOfDay);

export const pageSize = z.int().min(1).max(MAX_PAGE_SIZE);

export const authorSchema = z.object({
  client: z.string(),
  device: z.string(),
  /** Set for an AI client, whatever it calls itself. */
  role: z.literal('client').optional(),
  /** The person at the device. Format 1 named none. */
  author: z.string().optional(),
  /** Tells the checkout that a memory was stored in from other clones of its repository. */
  clone: z.string().optional(),
  /** Only in answers: the author, where that is someone else. */
  colleague: z.string().optional(),
});
export type Author = z.infer<typeof authorSchema>;

import * as z from 'zod';
import { defineSetting } from '../../platform/setting';

/** A pause, or with a project its exclusion. A transcript has what was said meanwhile, so one that ended is remembered. */
const gapSchema = z.object({
  project: z.string().nullable(),
  from: z.string(),
  to: z.string().nullable(),
  /** Others in which the project was seen. */
  folders: z.array(z.string()),
});
export type Gap = z.infer<typeof gapSchema>;

export const captureSettings = defineSetting({
  key: 'conversations',
  schema: z.object({ gaps: z.array(gapSchema), keep_days: z.int().min(1).nullable() }),
  default: { gaps: [], keep_days: null },
});

import * as z from 'zod';
import { jsonObject } from '../values';
import type { OperationGroup } from './operation';

const allPreferences = z.object({ preferences: jsonObject });

export const preferencesOperations = {
  get_preferences: {
    summary: 'How the window looks and behaves on this device, such as `theme`.',
    input: z.object({}),
    output: allPreferences,
    writes: false,
    personOnly: true,
  },
  set_preferences: {
    summary: 'Change the given preferences. Null puts one back to its default.',
    input: allPreferences,
    output: allPreferences,
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;

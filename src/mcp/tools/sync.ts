import * as z from 'zod';
import { plural } from '../../shared/plural';
import { lines } from '../cards';
import { operationTool, type Tool } from '../tool';

export const syncTools: Tool[] = [
  operationTool('sync_now', {
    name: 'sync_memories',
    description: "Sync with the user's other devices now. It also runs by itself.",
    withheld: ['automatic'],
    output: z.object({ pulled: z.number(), pushed: z.number() }),
    answer: ({ pulled, pushed, status: { conflicts, scopes, warnings } }) => ({
      text: lines(
        `Synced: ${plural(pulled, 'record')} received, ${pushed.toLocaleString('en')} sent.`,
        scopes === 'none' &&
          'No scope is chosen to sync. The user can choose under Settings in the Loci app.',
        conflicts > 0 && `${plural(conflicts, 'conflict')} for the user to resolve in the Loci app.`,
        warnings.length > 0 && `${plural(warnings.length, 'warning')}: \`loci status\` shows them.`,
      ),
      structured: { pulled, pushed, conflicts },
    }),
  }),
];

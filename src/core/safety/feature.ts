import { operations } from '../../shared/operations';
import type { safetyOperations } from '../../shared/operations/safety';
import { plural } from '../../shared/plural';
import type { Call, Feature } from '../call';
import { readLocalState, writeLocalState } from '../db/local-state';
import { readSwitch } from '../environment';
import { maskCredentialsIn } from './mask';
import { needsScrub } from './scrub';

const masksCredentials = ({ environment, store }: Call): boolean =>
  readSwitch(environment.variables, 'LOCI_MASK_CREDENTIALS') ??
  readLocalState<boolean>(store.db, 'mask_credentials') ??
  true;

export const safetyFeature: Feature<typeof safetyOperations> = {
  handlers: {
    erase_memories: async (call, input) => (await import('./erase')).eraseMemories(call, input),
    get_safety_settings: (call) => ({ mask_credentials: masksCredentials(call) }),
    set_safety_settings(call, { mask_credentials }) {
      writeLocalState(call.store.db, 'mask_credentials', mask_credentials);
      return { mask_credentials: masksCredentials(call) };
    },
  },

  async around(call, name, input, proceed) {
    if (call.caller.kind === 'person') {
      const output = await proceed(input);
      // Sync may have brought another device's erasure. A helper leaves the wiping to its upkeep process.
      if (/^(sync_now|connect_sync)$/.test(name) && needsScrub(call.store.db))
        (await import('./erase')).tryScrub(call.store.db);
      return output;
    }
    if (!operations[name].writes) return proceed(input);

    const found: string[] = [];
    const masked = maskCredentialsIn(input, found);
    if (found.length === 0 || !masksCredentials(call)) return proceed(input);
    const output = await proceed(masked);
    call.remark({
      type: 'notice',
      text: `Loci masked ${plural(found.length, 'credential')} before storing this (${[...new Set(found)].join(', ')}). Store where a secret is kept, not its value.`,
    });
    return output;
  },
};

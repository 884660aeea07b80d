import * as z from 'zod';
import { operations, type Output, type ParsedInput } from '../../../shared/operations';
import type { safetyOperations } from '../../../shared/operations/safety';
import { plural } from '../../../shared/plural';
import type { Call, Feature } from '../../kernel/call';
import { entityNamed } from '../../model/entity/entities';
import { findMemory } from '../../model/memory/read';
import { defineSetting } from '../../platform/setting';
import { findCredentials, maskCredentialsIn } from './mask';

const masking = defineSetting({
  key: 'mask_credentials',
  schema: z.boolean(),
  default: true,
  variables: 'LOCI_MASK_CREDENTIALS',
});

export const masksCredentials = masking.read;

const readSettings = ({ store }: Call): Output<'get_safety_settings'> => ({
  mask_credentials: masking.read(store),
  overridden: masking.overrides(store) !== undefined,
});

/** What the person wrote in the memories that a call changes. Masked, it would be lost, or could not be removed. */
function credentialsHeld(call: Call, name: string, input: object): Set<string> {
  const { memory_id, deletions = [] } = input as ParsedInput<'update_memory'> &
    Partial<ParsedInput<'delete_observations'>>;
  const changed =
    name === 'update_memory'
      ? [findMemory(call.store.db, memory_id)]
      : deletions.map(({ entityName }) => entityNamed(call, entityName));
  const text = changed.flatMap((memory) => [memory?.title, memory?.summary, memory?.content]).join('\n\n');
  return new Set(findCredentials(text).map(({ start, end }) => text.slice(start, end)));
}

export const safetyFeature: Feature<typeof safetyOperations> = {
  handlers: {
    get_safety_settings: readSettings,
    set_safety_settings(call, { mask_credentials }) {
      masking.save(call.store, mask_credentials);
      return readSettings(call);
    },
  },

  async around(call, name, input, proceed) {
    if (call.caller.kind === 'person' || !operations[name].writes) return proceed(input);

    const found: string[] = [];
    let held: Set<string> | undefined;
    const masked = maskCredentialsIn(input, found, {
      has: (secret) => (held ??= credentialsHeld(call, name, input)).has(secret),
    });
    if (found.length === 0 || !masking.read(call.store)) return proceed(input);
    const output = await proceed(masked);
    call.emit({
      type: 'notice',
      text: `Loci masked ${plural(found.length, 'credential')} before storing this (${[...new Set(found)].join(', ')}). Store where a secret is kept, not its value.`,
    });
    return output;
  },
};

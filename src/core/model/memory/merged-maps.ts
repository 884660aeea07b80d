import { memoryPropertiesSchema, type Memory, type MemoryContext } from '../../../shared/memory';
import { parseInput } from '../../../shared/parse-input';

type Maps = Partial<Pick<Memory, 'meta' | 'context'>>;

const mapsSchema = memoryPropertiesSchema.pick({ meta: true, context: true }).partial();

const merged = (held: object, sent: object, removes: (value: unknown) => boolean): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries({ ...held, ...sent }).filter(
      ([key, value]) => !(Object.hasOwn(sent, key) && removes(value)),
    ),
  );

/** A change names only the keys that it sets. `null` removes one, and so does "" in `context`, whose keys are typed. */
export function mergedMaps(held: Memory, { meta, context }: Maps): Maps {
  const maps = {
    ...(meta && { meta: merged(held.meta, meta, (value) => value === null) }),
    ...(context && {
      context: merged(held.context, context, (value) => value === null || value === '') as MemoryContext,
    }),
  };
  // A merge of two devices' edits may have passed the limit already, and such a map must still be able to shrink.
  if (
    JSON.stringify(maps).length >
    JSON.stringify({ meta: meta && held.meta, context: context && held.context }).length
  )
    parseInput(mapsSchema, maps);
  return maps;
}

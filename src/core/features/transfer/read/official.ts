/** The official memory server's entities and relations, and those of its forks. */
import { isObject } from '../../../../shared/is-object';
import { formatObservations } from '../../../model/text/observations';
import type { Item, MemoryDraft } from '../draft';
import { decoded, FieldReader, plainName } from './field-reader';
import type { Fields, JsonRecord } from './json-records';
import { hasEnds, readLink } from './link-fields';
import { readMemory } from './memory-fields';
import { quoted, type Reading } from './reading';

const KINDS = ['entity', 'relation'] as const;
/** An entity's name and observations decide these, whatever a fork wrote beside them. */
const OVERRULED = new Set(['id', 'uuid', 'memoryid', 'type', 'title', 'content', 'workspace']);

export function isOfficial(fields: Fields): boolean {
  const names = Object.keys(fields).map(plainName);
  if (names.includes('content')) return false;
  const kind = fields.type ?? fields._type;
  return (
    KINDS.some((known) => known === kind) ||
    kind === '_aim' ||
    (names.includes('name') && (names.includes('observations') || names.includes('entitytype'))) ||
    (names.includes('from') && names.includes('relationtype'))
  );
}

/** Some forks write an observation as an object. Its other keys are kept, in the same order. */
function readObservations(written: unknown): { texts: string[]; details: Fields[] } {
  const list = decoded(written);
  const observations = (Array.isArray(list) ? (list as unknown[]) : [list]).filter((item) => item !== null);
  const parts = observations.map((observation): [string, Fields] => {
    if (typeof observation === 'string') return [observation, {}];
    const key =
      isObject(observation) && ['text', 'content'].find((name) => typeof observation[name] === 'string');
    if (!key) return [JSON.stringify(observation), {}];
    const { [key]: text, ...details } = observation as Fields;
    return [text as string, details];
  });
  return { texts: parts.map(([text]) => text), details: parts.map(([, details]) => details) };
}

function readEntity(field: FieldReader, { place, text }: JsonRecord): MemoryDraft | undefined {
  const { reading } = field;
  const name = field.take(['name'], (value) =>
    typeof value === 'object' ? undefined : `${value as string}`,
  );
  if (!name?.trim()) return reading.skip(place, 'The entity has no name.', text);
  const observations = field.take(['observations'], readObservations);
  if (!observations)
    reading.warn(place, `The entity ${quoted(name)} has no list of observations, and was kept without any.`);
  const { texts = [], details = [] } = observations ?? {};
  const rest = Object.entries(field.left());
  const isTyped = rest.some(([key]) => plainName(key) === 'entitytype');
  const keptAs = (key: string): string => {
    if (key === 'type' && !isTyped) return 'entity_type';
    return OVERRULED.has(plainName(key)) ? `original_${key}` : key;
  };
  const fields = {
    ...Object.fromEntries(rest.map(([key, value]) => [keptAs(key), value])),
    ...(details.some((detail) => Object.keys(detail).length) && { observation_details: details }),
    type: 'entity',
    title: name,
    content: formatObservations(texts),
  };
  const draft = readMemory(fields, place, reading, text);
  if (draft?.text.title === null) return reading.skip(place, 'The name of the entity is too long.', text);
  return draft;
}

export function officialItem(record: JsonRecord, reading: Reading): Item | undefined {
  const { fields, place, text, section } = record;
  // One fork marks its files with a first line that holds no data.
  if (fields.type === '_aim') return undefined;
  const field = new FieldReader(fields, place, reading);
  const kind = field.choice(['type'], KINDS);
  if (kind === 'relation' || (!kind && hasEnds(fields))) {
    const draft = readLink(field.left(), 'entity', place, reading, text);
    return draft && { kind: 'link', draft, place };
  }
  if (!kind && section !== 'entities' && !isOfficial(fields))
    return reading.skip(place, 'It is neither an entity nor a relation.', text);
  const draft = readEntity(field, record);
  return draft && { kind: 'memory', draft, place };
}

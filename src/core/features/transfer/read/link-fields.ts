import { isObject } from '../../../../shared/is-object';
import { MAX_NOTE_LENGTH, MAX_TITLE_LENGTH } from '../../../../shared/limits';
import { relationshipCategory } from '../../../../shared/relationship-types';
import { extractContext } from '../../../model/relationship/context';
import type { End, LinkDraft, Place } from '../draft';
import { defined, FieldReader, plainName } from './field-reader';
import type { Fields } from './json-records';
import { toId } from './memory-fields';
import type { Reading } from './reading';

const FROM_NAMES = ['frommemoryid', 'fromid', 'from', 'source'];
const TO_NAMES = ['tomemoryid', 'toid', 'to', 'target'];

export function hasEnds(fields: Fields): boolean {
  const names = Object.keys(fields).map(plainName);
  return FROM_NAMES.some((name) => names.includes(name)) && TO_NAMES.some((name) => names.includes(name));
}

/** A structure that its own text would give again is kept as that text. */
function toContextText(value: unknown): string | undefined {
  let text = value;
  if (isObject(value)) {
    const json = JSON.stringify(value);
    text =
      typeof value.text === 'string' && JSON.stringify(extractContext(value.text)) === json
        ? value.text
        : json;
  }
  return typeof text === 'string' && (isObject(value) || text.length <= MAX_NOTE_LENGTH) ? text : undefined;
}

function toName(value: unknown): string | undefined {
  const name = typeof value === 'number' ? String(value) : value;
  return typeof name === 'string' && name.trim() && name.length <= MAX_TITLE_LENGTH ? name : undefined;
}

/** Undefined, and reported, when an end is missing. */
export function readLink(
  fields: Fields,
  by: End['by'],
  place: Place,
  reading: Reading,
  excerpt?: string,
): LinkDraft | undefined {
  const field = new FieldReader(fields, place, reading);
  const [from, to] = [FROM_NAMES, TO_NAMES].map((names) => field.take(names, by === 'id' ? toId : toName));
  if (from === undefined || to === undefined)
    return reading.skip(
      place,
      `The relationship does not say where it ${from === undefined ? 'starts' : 'ends'}.`,
      excerpt,
    );
  const type = field.text([
    'relationtype',
    'relationshiptype',
    'reltype',
    'type',
    'relation',
    'relationship',
    'label',
  ]);
  if (type === undefined) reading.warn(place, 'The relationship has no type, and was kept as RELATED_TO.');
  const properties: LinkDraft['properties'] = defined({
    strength: field.number(['strength'], 1),
    confidence: field.number(['confidence'], 1),
    context: field.take(['context'], toContextText, 'a short text'),
    success_rate: field.number(['successrate'], 1),
    valid_from: field.time(['validfrom']),
    valid_until: field.time(['validuntil']),
  });
  const facts: LinkDraft['facts'] = defined({
    created_at: field.time(['createdat']),
    last_validated: field.time(['lastvalidated']),
    evidence_count: field.count(['evidencecount']),
    validation_count: field.count(['validationcount']),
    counter_evidence_count: field.count(['counterevidencecount']),
  });
  // Both follow from the ends and the type.
  field.discard(['id']);
  field.choice(['category'], [relationshipCategory(type ?? '')]);
  properties.metadata = field.rest(field.object(['metadata', 'meta']));
  return { from: { by, value: from }, to: { by, value: to }, type: type ?? 'RELATED_TO', properties, facts };
}

import type { Item } from '../draft';
import { plainName } from './field-reader';
import type { JsonRecord } from './json-records';
import { hasEnds, readLink } from './link-fields';
import { readMemory } from './memory-fields';
import type { Reading } from './reading';
import { CONTENT_NAMES } from './text-names';

export function isLink({ fields, section }: JsonRecord): boolean {
  if (section) return /^(relations|relationships|edges|links)$/i.test(section);
  return hasEnds(fields) && !Object.keys(fields).some((key) => CONTENT_NAMES.includes(plainName(key)));
}

/** A record whose fields go by Loci's own names, or near ones. */
export function plainItem(record: JsonRecord, reading: Reading, isExported?: boolean): Item | undefined {
  const { fields, place, text } = record;
  if (isLink(record)) {
    const draft = readLink(fields, 'id', place, reading, text);
    return draft && { kind: 'link', draft, place };
  }
  const draft = readMemory(fields, place, reading, text, isExported);
  return draft && { kind: 'memory', draft, place };
}

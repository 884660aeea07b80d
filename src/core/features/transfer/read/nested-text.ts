/** Text that a record holds further down: in blocks, in messages, or in a list of records of its own. */
import { isObject } from '../../../../shared/is-object';
import { plainName } from './field-reader';
import type { Fields } from './json-records';
import { CONTENT_NAMES, TITLE_NAMES } from './text-names';

const SPEAKER_NAMES = new Set(['role', 'sender', 'speaker', 'from']);

const valueNamed = (fields: Fields, isWanted: (name: string) => boolean): unknown[] =>
  Object.entries(fields).flatMap(([key, value]) => (isWanted(plainName(key)) ? [value] : []));

function speakerOf(fields: Fields): string | undefined {
  const [speaker] = valueNamed(fields, (name) => SPEAKER_NAMES.has(name));
  return typeof speaker === 'string' ? speaker : undefined;
}

/** Of a string, a list of lines, blocks such as `{type: 'text', text}`, or messages. Undefined where there is none. */
export function textIn(value: unknown): string | undefined {
  if (value === null || value === undefined) return undefined;
  if (typeof value !== 'object') return `${value as string}`;
  if (isObject(value))
    return valueNamed(value, (name) => name === 'parts' || CONTENT_NAMES.includes(name))
      .map(textIn)
      .find(Boolean);
  const items = value as unknown[];
  if (items.every((line) => typeof line === 'string')) return items.join('\n');
  const texts = items.flatMap((item) => {
    const text = textIn(item);
    const speaker = isObject(item) && speakerOf(item);
    return text ? (speaker ? `${speaker}: ${text}` : text) : [];
  });
  return texts.join('\n\n') || undefined;
}

interface List {
  key: string;
  records: Fields[];
}

/** At any depth. An object whose members all are records with a text is a list too. */
function listsIn(fields: Fields): List[] {
  const members = Object.values(fields);
  if (members.length > 0 && members.every((member) => isObject(member) && textIn(member)))
    return [{ key: '', records: members as Fields[] }];
  return Object.entries(fields).flatMap(([key, value]) => {
    if (isObject(value))
      return /^(?:meta|metadata|context)$/.test(key) ? [] : listsIn(value).map((list) => ({ ...list, key }));
    const records = Array.isArray(value) ? value.filter(isObject) : [];
    return records.length ? [{ key, records }] : [];
  });
}

const hasText = ({ records }: List): boolean =>
  records.some((record) => textIn(record) ?? listsIn(record).some(hasText));

/** A record with no text of its own is one chat if it holds messages, and otherwise stands for the records that it holds. */
export function unwrapped(fields: Fields): Fields[] {
  const isFlat = (): boolean => Object.values(fields).every((value) => typeof value !== 'object');
  const all = 'content' in fields || isFlat() || textIn(fields) !== undefined ? [] : listsIn(fields);
  const [title] = valueNamed(fields, (name) => TITLE_NAMES.includes(name));
  const lists = title !== undefined || all.some(hasText) ? all.filter(hasText) : all;
  const chat = lists.find((list) => hasText(list) && list.records.some(speakerOf));
  if (chat) {
    const { [chat.key]: _messages, ...others } = fields;
    return [{ ...others, content: textIn(chat.records) }];
  }
  if (lists.length === 0) return [fields];
  const held = lists.flatMap(({ records }) => records.flatMap(unwrapped));
  return title === undefined ? held : held.map((record) => ({ group: title, ...record }));
}

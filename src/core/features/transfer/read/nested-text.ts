/** Text that a record holds further down: in blocks, in messages, or in a list of records of its own. */
import { plainName } from './field-reader';
import { isFields, type Fields } from './json-records';
import { CONTENT_NAMES } from './text-names';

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
  if (isFields(value))
    return valueNamed(value, (name) => name === 'parts' || CONTENT_NAMES.includes(name))
      .map(textIn)
      .find(Boolean);
  const items = value as unknown[];
  if (items.every((line) => typeof line === 'string')) return items.join('\n');
  const texts = items.flatMap((item) => {
    const [text, speaker] = [textIn(item), isFields(item) && speakerOf(item)];
    return text ? (speaker ? `${speaker}: ${text}` : text) : [];
  });
  return texts.join('\n\n') || undefined;
}

/** The lists of records that have text, at any depth. */
function listsIn(fields: Fields): { key: string; records: Fields[] }[] {
  return Object.entries(fields).flatMap(([key, value]) => {
    if (/^(?:meta|metadata|context|history)$/.test(key) && !Array.isArray(value)) return [];
    if (isFields(value)) return listsIn(value).map((list) => ({ ...list, key }));
    const records = Array.isArray(value) ? value.filter(isFields) : [];
    return records.some((record) => textIn(record) ?? listsIn(record).length) ? [{ key, records }] : [];
  });
}

/** A record with no text of its own is one chat if it holds messages, and otherwise stands for the records that it holds. */
export function unwrapped(fields: Fields): Fields[] {
  const isFlat = (): boolean => Object.values(fields).every((value) => typeof value !== 'object');
  const lists = 'content' in fields || isFlat() || textIn(fields) !== undefined ? [] : listsIn(fields);
  const chat = lists.find(({ records }) => records.some(speakerOf));
  if (!chat) return lists.length ? lists.flatMap(({ records }) => records.flatMap(unwrapped)) : [fields];
  const { [chat.key]: _messages, ...others } = fields;
  return [{ ...others, content: textIn(chat.records) }];
}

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

const titleIn = (fields: Fields): unknown => valueNamed(fields, (name) => TITLE_NAMES.includes(name))[0];

const hasTitle = (item: unknown): item is Fields =>
  isObject(item) && typeof titleIn(item) === 'string' && !speakerOf(item);

/** A record of its own, where a block or a message is a part of some text. */
const isTitled = (item: unknown): item is Fields => hasTitle(item) && !!textIn(item);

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
    if (text && hasTitle(item)) return `${titleIn(item) as string}\n${text}`;
    return text ? (speaker ? `${speaker}: ${text}` : text) : [];
  });
  return texts.join('\n\n') || undefined;
}

interface List {
  key: string;
  records: Fields[];
}

/** A record without its lists of titled records. Those are no part of its text, even under a key such as `notes`. */
function apart(fields: Fields): { own: Fields; titled: Fields[] } {
  const isList = (value: unknown): value is Fields[] =>
    Array.isArray(value) && value.some(isTitled) && value.every(isObject);
  return {
    own: Object.fromEntries(Object.entries(fields).filter(([, value]) => !isList(value))),
    titled: Object.values(fields).filter(isList).flat(),
  };
}

/** At any depth. An object whose members all are records with a text is a list too. */
function listsIn(fields: Fields): List[] {
  const members = Object.values(fields);
  if (members.length > 0 && members.every((member) => isObject(member) && textIn(apart(member).own)))
    return [{ key: '', records: members as Fields[] }];
  return Object.entries(fields).flatMap(([key, value]) => {
    if (isObject(value))
      return /^(?:meta|metadata|context)$/.test(key) ? [] : listsIn(value).map((list) => ({ ...list, key }));
    const records = Array.isArray(value) ? value.filter(isObject) : [];
    return records.length ? [{ key, records }] : [];
  });
}

/** A chat, a collection or a label has a description too, and that is not what it holds. */
const bodyIn = (fields: Fields): string | undefined =>
  textIn(Object.fromEntries(Object.entries(fields).filter(([key]) => plainName(key) !== 'description')));

const hasText = ({ records }: List): boolean =>
  records.some((record) => textIn(record) ?? listsIn(record).some(hasText));

/** A record with no text of its own is one chat if it holds messages, and otherwise stands for the records that it holds. */
export function unwrapped(fields: Fields): Fields[] {
  if ('content' in fields || Object.values(fields).every((value) => typeof value !== 'object'))
    return [fields];
  const title = titleIn(fields);
  const grouped = (records: Fields[]): Fields[] =>
    records.flatMap(unwrapped).map((record) => (title === undefined ? record : { group: title, ...record }));
  const { own, titled } = apart(fields);
  if (bodyIn(own) !== undefined) return [fields];
  const all = listsIn(fields);
  const lists = title !== undefined || all.some(hasText) ? all.filter(hasText) : all;
  const chat = lists.find((list) => hasText(list) && list.records.some(speakerOf));
  if (chat) {
    const { [chat.key]: _messages, ...others } = fields;
    return [{ ...others, content: textIn(chat.records) }];
  }
  if (textIn(own) !== undefined) return titled.some(bodyIn) ? [own, ...grouped(titled)] : [fields];
  return lists.length ? grouped(lists.flatMap(({ records }) => records)) : [fields];
}

/** The objects of a JSON file, whether it has one to a line, several indented ones, or lists in one document. */
import { parse as parseLoosely, type ParseError } from 'jsonc-parser';
import { isObject } from '../../../../shared/is-object';
import { hasTooManyValues, TOO_MANY_VALUES } from '../../../../shared/json-size';
import { MAX_NESTING_DEPTH } from '../../../../shared/limits';
import { isNestedTooDeeply } from '../../../../shared/parse-input';
import { MAX_EXPORTED_RECORD_LENGTH, type Place } from '../draft';
import { documentPieces, type JsonPiece } from './json-document';
import type { Reading } from './reading';
import { CODE_FENCE, MAX_RECORD_LENGTH, TOO_LONG, type TextFile } from './text-file';

export type Fields = Record<string, unknown>;

export interface JsonRecord {
  fields: Fields;
  place: Place;
  text: string;
  /** The key of the list that held it. */
  section?: string | undefined;
}

export const withoutNulls = (fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));

const RECORD_LISTS =
  /^(memories|entities|relations|relationships|nodes|edges|links|items|records|data|results|notes)$/i;
const TEXT_KEYS = /^(content|text|observations|entityType)$/i;
/** Under any other key, a list counts if its first record has a text. Messages are parts of one chat. */
const holdsRecords = (section: string, first: string): boolean =>
  RECORD_LISTS.test(section) ||
  (/^\{[^]*"(?:content|text|body|memory|note|description|fact|messages|mapping)"\s*:/i.test(first) &&
    !/messages|turns|history/i.test(section));

/** Python writes these for a missing number. Strings are matched only to step over them. */
const NOT_A_NUMBER = /("[^"\\]*(?:\\.[^"\\]*)*"?)|-?\b(?:NaN|Infinity)\b/g;

/** Comments and trailing commas are forgiven. Undefined for what is not JSON even so. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const errors: ParseError[] = [];
    try {
      const value: unknown = parseLoosely(
        text.replace(NOT_A_NUMBER, (_, string?: string) => string ?? 'null'),
        errors,
        { allowTrailingComma: true },
      );
      return errors.length ? undefined : value;
    } catch {
      return undefined;
    }
  }
}

/** Past a comment or a code fence. Empty if no line opens a list or an object. */
export function fromFirstValue(head: string): string {
  const start = head.search(/^[ \t\uFEFF]*[[{]/m);
  return start < 0 ? '' : head.slice(start).trimStart();
}

/** The plain members of a document that holds lists of records, or undefined if the text is no such document. */
export function documentHeader(head: string): Fields | undefined {
  const text = fromFirstValue(head);
  if (!text) return undefined;
  if (text.startsWith('['))
    return /^\[\s*(\{|\]|\/\/|$)/.test(text) && !/^\[.*\]\s*\n\s*\{/.test(text) ? {} : undefined;
  // After a line that opens no list, an object at the margin is the next record, even if that line was cut off.
  const firstValue = /^(.*[^[\s])\s{0,9}\n\{/.exec(text)?.[1] ?? text;
  const header: Fields = {};
  const lists = new Set(/"(memories|entities)"\s*:\s*\[\s*\]/.exec(firstValue)?.slice(1));
  for (const { text: value, key, section } of documentPieces([firstValue])) {
    if (TEXT_KEYS.test(key ?? section ?? '') && !lists.has('memories')) return undefined;
    if (key !== undefined) header[key] = parseJson(value);
    else if (section && value.startsWith('{') && holdsRecords(section, value)) lists.add(section);
  }
  const isNamed = ['id', 'name', 'title'].some((key) => key in header);
  return (isNamed ? lists.has('memories') || lists.has('entities') : lists.size > 0) ? header : undefined;
}

/** Whether a line is there to be read as JSON. Ctrl-Z ends a file that DOS tools joined. */
export const holdsValue = (line: string): boolean =>
  !!line && line !== '\u001A' && !/^(\/\/|#)/.test(line) && !CODE_FENCE.test(line);

function* linePieces(file: TextFile): Generator<JsonPiece> {
  let line = 0;
  let indented: JsonPiece | undefined;
  for (const written of file.lines()) {
    line++;
    const text = written.trim();
    if (indented && !written.startsWith('{')) {
      if (indented.text.length <= MAX_RECORD_LENGTH) indented.text += `\n${text}`;
      if (!written.startsWith('}')) continue;
      yield indented;
      indented = undefined;
      continue;
    }
    if (indented) yield indented;
    indented = text === '{' ? { text, line } : undefined;
    if (!indented && holdsValue(text)) yield { text, line };
  }
  if (indented) yield indented;
}

/** Two writers at once can leave two objects on one line. */
function parseValues(text: string): unknown[] | undefined {
  const value = parseJson(text.replace(/,$/, ''));
  if (value !== undefined) return Array.isArray(value) && value.length > 0 ? value : [value];
  const joined = text.split(/(?<=\})[\s\uFEFF]*(?=\{")/).map(parseJson);
  return joined.length > 1 && joined.every(isObject) ? joined : undefined;
}

function* recordsOf(
  { text, line, section }: JsonPiece,
  file: TextFile,
  reading: Reading,
  maxLength = MAX_RECORD_LENGTH,
): Generator<JsonRecord> {
  const place = { ...file.place, line };
  const isCrowded = hasTooManyValues(text);
  const values = text.length > maxLength || isCrowded ? undefined : parseValues(text);
  reading.tally.records += values?.length ?? 1;
  if (text.length > maxLength) reading.skip(place, TOO_LONG, text);
  else if (isCrowded) reading.skip(place, `It ${TOO_MANY_VALUES}. Split it.`, text);
  else if (!values) {
    const isCutOff = text.startsWith('{') && !/\},?$/.test(text);
    reading.skip(place, `It is not valid JSON${isCutOff ? ': it is cut off' : ''}.`, text);
  }
  for (const fields of values ?? []) {
    if (!isObject(fields)) reading.skip(place, 'It is not a JSON object.', text);
    else if (isNestedTooDeeply(fields, -2))
      reading.skip(place, `It is nested more than ${MAX_NESTING_DEPTH} levels deep.`, text);
    else yield { fields, place, text, section };
  }
}

export function* jsonRecords(file: TextFile, reading: Reading): Generator<JsonRecord> {
  const header = documentHeader(file.head());
  if (!header) {
    for (const piece of linePieces(file)) yield* recordsOf(piece, file, reading);
    return;
  }
  const maxLength = header.generator === 'loci' ? MAX_EXPORTED_RECORD_LENGTH : MAX_RECORD_LENGTH;
  const pieces = documentPieces(file.chunks(), maxLength);
  const isRead = new Map([['', true]]);
  try {
    for (let next = pieces.next(); ; next = pieces.next()) {
      if (next.done) {
        if (next.value === undefined) return;
        return reading.warn(
          { ...file.place, line: next.value },
          'The file is cut off here. What came before was read.',
        );
      }
      const { section, line, text } = next.value;
      if (section === undefined) continue;
      const isFirst = !isRead.has(section);
      if (isFirst) isRead.set(section, holdsRecords(section, text));
      if (isRead.get(section)) yield* recordsOf(next.value, file, reading, maxLength);
      else if (isFirst) {
        reading.warn(
          { ...file.place, line },
          `The list "${section}" holds neither memories nor relationships, and was not read.`,
        );
      }
    }
  } finally {
    pieces.return(undefined);
  }
}

/** Front matter as people type it: YAML where it is, and its evident meaning where it is not quite. */
import { isScalar, parseDocument, visit, type Document } from 'yaml';
import { isObject } from '../../../../shared/is-object';
import { MAX_JSON_LENGTH } from '../../../../shared/limits';
import { isNestedTooDeeply } from '../../../../shared/parse-input';
import type { Fields } from './json-records';

/** It takes more room as JSON. */
export const MAX_FRONT_MATTER_LENGTH = MAX_JSON_LENGTH / 2;
/** Of front matter that is too long for `meta`, this much is read for its fields. */
const OPENING_LENGTH = 5_000;

const OPENING = /^\s*(-{3,}|\+\+\+)[ \t]*\n/;
const CLOSING = /^(?:-{3,}|\.\.\.|\+\+\+)[ \t]*(?:\n|$)/m;
const KEY = /^(["']?)([\p{L}\p{N}_][\p{L}\p{N}_ .\-/]{0,60}?)\1\s*[:：=](?!\/\/)[ \t\u00A0]*(.*)$/u;
/** These are text, even where YAML would see a number or a truth value. */
const TEXT_KEYS = /^(title|name|id|permalink|summary)$/i;

export interface FrontMatter {
  fields: Fields;
  body: string;
  /** What the person should know of how it was read. */
  remarks: string[];
}

/** The parser's own check takes quadratic time. */
function hasRepeatedKey(document: Document): boolean {
  let isRepeated = false;
  visit(document, {
    Map(_, { items }) {
      isRepeated ||= new Set(items.map(({ key }) => (isScalar(key) ? key.value : key))).size < items.length;
    },
  });
  return isRepeated;
}

function parseYaml(text: string): Fields | undefined {
  try {
    const document = parseDocument(text, { logLevel: 'silent', uniqueKeys: false });
    const isSound = document.errors.length + document.warnings.length === 0 && !hasRepeatedKey(document);
    const value: unknown = isSound ? document.toJS() : undefined;
    // Through JSON, which has no infinity and no cycles.
    return isObject(value) && !isNestedTooDeeply(value)
      ? (JSON.parse(JSON.stringify(value)) as Fields)
      : undefined;
  } catch {
    return undefined;
  }
}

const unquoted = (text: string): string => text.trim().replace(/^["'“‘„](.*)["'”’“]$/s, '$1');

/** YAML would misread these without a word: `#tag` as a comment, `[[Link]]` as a list, `1.10` as a number. */
function isPlainText(key: string, written: string): boolean {
  if (/^["'|>]/.test(written)) return false;
  if (TEXT_KEYS.test(key)) return !/^(|~|null)$/.test(written);
  return /^\[\[|^[“‘„]|(^|[\s,[])#[^\s#]/.test(written);
}

function readValue(key: string, first: string, more: string[], parsed: Fields | undefined): unknown {
  const lines = more.map((line) => line.trim()).filter(Boolean);
  const withoutComment = (text: string): string => unquoted(text.replace(/\s#\s.*/, ''));
  const isList = !first && lines.length > 0 && lines.every((line) => /^[-*•]/.test(line));
  const items = isList ? lines.map((line) => line.slice(1).trim()) : [];
  const isYaml = !isPlainText(key, first) && !items.some((item) => isPlainText('', item));
  const value = isYaml
    ? (parsed ?? parseYaml([`${JSON.stringify(key)}: ${first}`, ...more].join('\n')))
    : undefined;
  if (value && Object.hasOwn(value, key) && (!isList || Array.isArray(value[key]))) return value[key];
  if (isList) return items.map(withoutComment);
  const text = withoutComment([first, ...lines].join(' '));
  return /^\[[^[\]]*$/.test(text) && !TEXT_KEYS.test(key) ? `${text}]` : text;
}

function readFields(text: string, remarks: string[]): Fields {
  const parsed = parseYaml(text);
  const lines = text
    .split('\n')
    .map((line) =>
      line.replace(/^[\t\u00A0 ]+/, (indent) => indent.replaceAll('\t', '  ').replaceAll('\u00A0', ' ')),
    );
  const margin = /^ */.exec(lines.find((line) => line.trim()) ?? '')?.[0] ?? '';
  const blocks: { key: string; first: string; more: string[] }[] = [];
  const strays: string[] = [];
  for (const written of lines) {
    const line = written.startsWith(margin) ? written.slice(margin.length) : written.trimStart();
    const last = blocks.at(-1);
    // Under a key that has its value already, an indented key is a slip of the hand.
    const isSlip = !parsed && last?.first && !/^[|>[{]/.test(last.first);
    const [, , key, first = ''] = KEY.exec(isSlip ? line.trimStart() : line) ?? [];
    if (key) blocks.push({ key, first: first.trim(), more: [] });
    else if (last && /^(\s|[-*•\]}]|$)/.test(line)) last.more.push(line);
    else if (line.trim() && !line.startsWith('#')) strays.push(line);
  }
  const fields = new Map(Object.entries(parsed ?? {}));
  const repeats = new Map<string, number>();
  for (const { key, first, more } of blocks) {
    if (parsed && !Object.hasOwn(parsed, key)) continue;
    const value = readValue(key, first, more, parsed);
    const isRepeat = !parsed && fields.has(key) && JSON.stringify(fields.get(key)) !== JSON.stringify(value);
    const times = isRepeat ? (repeats.get(key) ?? 0) + 1 : 0;
    if (isRepeat) repeats.set(key, times);
    if (times === 1)
      remarks.push(
        `The front matter has \`${key}\` twice. The first counts, and the other was kept as extra data.`,
      );
    fields.set(isRepeat ? `${key} (again${times > 1 ? ` ${times}` : ''})` : key, value);
  }
  if (!parsed && strays.length) {
    remarks.push('Some lines of the front matter are not `key: value`, and were kept as extra data.');
    fields.set('front_matter', strays.join('\n'));
  }
  return Object.fromEntries(fields);
}

export function hasFrontMatter(text: string): boolean {
  const opening = OPENING.exec(text);
  const first =
    opening &&
    text
      .slice(opening[0].length, 2_000)
      .split('\n')
      .find((line) => !/^\s*(#|$)/.test(line));
  return !!first && (KEY.test(first.trim()) || CLOSING.test(first));
}

/** `text` has plain newlines, at least in its front matter. */
export function splitFrontMatter(text: string): FrontMatter {
  const remarks: string[] = [];
  if (!hasFrontMatter(text)) return { fields: {}, body: text, remarks };
  const rest = text.replace(OPENING, '');
  let closing: RegExpExecArray | null = CLOSING.exec(rest);
  // A rule further down, after a blank line and a heading, is the note's own.
  if (
    !closing ||
    (/\n\n#+ /.test(rest.slice(0, closing.index)) && !parseYaml(rest.slice(0, closing.index)))
  ) {
    remarks.push(
      'The front matter is not closed with ---. It was read up to the first blank line or heading.',
    );
    closing = /^(?:--)?\n|^(?=#+ )|(?![^])/m.exec(rest) as RegExpExecArray;
  }
  const isExported = /^loci: 1$/m.test(rest.slice(0, OPENING_LENGTH));
  if (closing.index > MAX_FRONT_MATTER_LENGTH && !isExported) {
    const opening = rest.slice(0, rest.lastIndexOf('\n', OPENING_LENGTH) + 1);
    return {
      fields: readFields(opening, []),
      body: text,
      remarks: [
        'The front matter is too long for the memory’s extra data, and was kept as part of the text.',
      ],
    };
  }
  const fields = readFields(rest.slice(0, closing.index), remarks);
  return { fields, body: rest.slice(closing.index + closing[0].length), remarks };
}

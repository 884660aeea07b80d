/** Changes one key of YAML front matter where it stands, and no other line. Texts have plain newlines. */
import { isMap, isScalar, isSeq, parseDocument, stringify, type Pair, type ParsedNode } from 'yaml';
import { tagIdentity } from '../../../model/memory/fields';

const BLOCK = /^(\s*---[ \t]*\n)((?:.*\n)*?)(?=(?:---|\.\.\.)[ \t]*(?:\n|$))/;

type Entry = Pair<ParsedNode, ParsedNode | null>;

const inline = (value: string | string[]): string =>
  stringify(value, {
    collectionStyle: 'flow',
    flowCollectionPadding: false,
    lineWidth: 0,
    blockQuote: false,
  }).trimEnd();

const lineStart = (text: string, at: number): number => (at > 0 ? text.lastIndexOf('\n', at - 1) + 1 : 0);
const lineEnd = (text: string, at: number): number => text.indexOf('\n', at - 1) + 1;

/** `names` are what the key may be called, and a new one takes the first. What is no YAML is left as it is. */
function editKey(
  text: string,
  names: readonly string[],
  edit: (yaml: string, entry?: Entry) => string,
): string {
  const [block = '', opening = '', yaml = ''] = BLOCK.exec(text) ?? [];
  const { contents, errors } = parseDocument(yaml, { logLevel: 'silent', uniqueKeys: false });
  if (errors.length || (contents && !isMap(contents)) || /^\s*\+\+\+/.test(text)) return text;
  const named = (name: string): Entry | undefined =>
    contents?.items.find(({ key }) => isScalar(key) && String(key.value).toLowerCase() === name);
  const edited = edit(yaml, names.map(named).find(Boolean));
  if (block) return opening + edited + text.slice(block.length);
  return edited ? `---\n${edited}---\n${text}` : text;
}

function withValue(yaml: string, name: string, entry: Entry | undefined, value: string | null): string {
  if (!entry) return value === null ? yaml : `${yaml}${name}: ${value}\n`;
  const [keyStart, keyEnd] = entry.key.range;
  const afterColon = yaml.indexOf(':', keyEnd) + 1;
  const [start = 0, end = 0] = entry.value?.range ?? [];
  const valueEnd = start < end ? yaml.slice(0, end).trimEnd().length : afterColon;
  if (value === null)
    return yaml.slice(0, lineStart(yaml, keyStart)) + yaml.slice(lineEnd(yaml, valueEnd + 1));
  return `${yaml.slice(0, afterColon)} ${value}${yaml.slice(valueEnd)}`;
}

/** Null removes the key. */
export const setText = (text: string, names: readonly [string, ...string[]], value: string | null): string =>
  editKey(text, names, (yaml, entry) =>
    withValue(yaml, names[0], entry, value === null ? null : inline(value)),
  );

export function changeTags(text: string, added: readonly string[], removed: readonly string[]): string {
  const gone = new Set(removed.map(tagIdentity));
  const stays = (tag: unknown): boolean => !gone.has(tagIdentity(String(tag).replace(/^#/, '')));
  return editKey(text, ['tags', 'tag', 'labels', 'keywords'], (yaml, entry) => {
    const list = entry?.value;
    if (isSeq(list) && !list.flow) {
      const lines = list.items.map(
        ({ range: [start, end] }) => [lineStart(yaml, start), lineEnd(yaml, end + 1)] as const,
      );
      const [first = 0] = lines[0] ?? [];
      const [, last = 0] = lines.at(-1) ?? [];
      const dash = /^\s*-\s*/.exec(yaml.slice(first))?.[0] ?? '  - ';
      let edited =
        yaml.slice(0, last) + added.map((tag) => `${dash}${inline(tag)}\n`).join('') + yaml.slice(last);
      for (const [at, [start, end]] of [...lines.entries()].reverse())
        if (!stays(list.items[at]?.toJSON())) edited = edited.slice(0, start) + edited.slice(end);
      return edited;
    }
    const value: unknown = list?.toJSON();
    const held = (typeof value === 'string' ? value.split(/\s*,\s*/) : [value ?? []].flat()).map(String);
    const kept = held.filter(stays);
    if (kept.length === held.length && added.length === 0) return yaml;
    return withValue(yaml, 'tags', entry, inline([...kept, ...added]));
  });
}

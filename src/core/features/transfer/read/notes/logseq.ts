/** Logseq's file names, and the `key:: value` lines that open a page. */
import { MAX_FRONT_MATTER_LENGTH } from '../front-matter';
import { decodedPath } from './links';
import type { Parsed, ParsedNote } from './parsed-note';

const PROPERTY = /(?:- |[ \t]{0,2})([\p{L}\p{N}_][\p{L}\p{N}_.-]{0,60})::(?: +(.*))?(?:\n|$)/uy;
const LIST_KEY = /^(?:alias(?:es)?|tags)$/i;
const LIST_ITEM = /#?\[\[([^[\]]+)\]\]|"([^"]+)"|[^,，\s](?:(?! #)[^,，])*/g;

/** `a, [[b, c]], #d` */
export const listItems = (value: string): string[] =>
  Array.from(value.matchAll(LIST_ITEM), ([plain, linked, quoted]) => (linked ?? quoted ?? plain).trim());

/** A slash is written as three underscores, and what else a file system forbids as in a URL. */
export const pageName = (stem: string, isGraph: boolean): string =>
  isGraph || /[^_]___[^_]|%2F/.test(stem) ? decodedPath(stem.replaceAll('___', '/')) : stem;

/** Takes the page's properties off the body. A first block that holds nothing else counts as them. */
export function withPageProperties(note: ParsedNote): ParsedNote {
  const { body } = note;
  const entries: [string, unknown][] = [];
  let end = body.search(/[^\n]|$/);
  for (PROPERTY.lastIndex = end; ; end = PROPERTY.lastIndex) {
    const [line, key, value = ''] = PROPERTY.exec(body) ?? [];
    if (end > MAX_FRONT_MATTER_LENGTH) return note;
    if (!key || (entries.length > 0 && line?.startsWith('-'))) break;
    entries.push([key, LIST_KEY.test(key) ? listItems(value) : value.trim()]);
  }
  const fields = Object.fromEntries(entries);
  // A repeated key would lose a value.
  if (entries.length === 0 || Object.keys(fields).length < entries.length) return note;
  return { ...note, fields: { ...fields, ...note.fields }, body: body.slice(end) };
}

/** A graph has a file for each day and page that was only opened, and keeps its templates in pages. */
export function withoutScaffolding(note: ParsedNote): Parsed {
  const blocks = note.body.split(/^[-*](?=\s|$)/m).filter((block) => block.trim());
  if (blocks.length === 0 && Object.keys(note.fields).every((key) => key === 'title'))
    return { leftOut: 'empty' };
  const isTemplate = (block: string): boolean =>
    /^[ \t]*template:: /m.test(block.split(/\n[ \t]+-/, 1)[0] ?? '');
  return 'template' in note.fields || (blocks.length > 0 && blocks.every(isTemplate))
    ? { leftOut: 'template' }
    : note;
}

/** Org files, also org-roam's, Denote's and Logseq's. The text stays as it is written. */
import { MAX_FRONT_MATTER_LENGTH } from '../front-matter';
import type { Fields } from '../json-records';
import { listItems } from './logseq';
import type { ParsedNote } from './parsed-note';

const HEADER_LINE =
  /(?:#\+(?!begin|end|name|caption|results)(\w[\w-]*):|:([\w-]+):)(.*)(?:\n|$)|(?:# (.*)|[ \t]*)\n/iy;
const HEADLINE_TAGS = /^\*+ .*[ \t]:([\p{L}\p{N}_@#%:]{1,200}):[ \t]*$/gmu;
/** Org-roam's form: words, and phrases in quotes. */
const quotedWords = (value: string): string[] =>
  Array.from(value.matchAll(/"([^"]+)"|\S+/g), ([word, phrase]) => phrase ?? word);

const LISTS: Record<string, [field: string, split: (value: string) => string[]]> = {
  filetags: ['tags', (value) => value.split(/[:\s]+/).filter(Boolean)],
  roam_tags: ['tags', quotedWords],
  roam_alias: ['aliases', quotedWords],
  roam_aliases: ['aliases', quotedWords],
  alias: ['aliases', listItems],
};

export function parseOrg(text: string, isLogseq: boolean): ParsedNote {
  const values = new Map<string, string[]>();
  const lists = new Set<string>();
  let end = 0;
  for (HEADER_LINE.lastIndex = 0; ; end = HEADER_LINE.lastIndex) {
    const [line, keyword, property, value, comment] = HEADER_LINE.exec(text) ?? [];
    const written = value ?? comment ?? '';
    if (!line || HEADER_LINE.lastIndex > MAX_FRONT_MATTER_LENGTH) break;
    const key = (keyword ?? property ?? 'comments').toLowerCase();
    if (!written.trim()) continue;
    // To Org itself, `#+TAGS` only lists those that headlines may have.
    const list =
      key === 'tags' && isLogseq ? (['tags', listItems] as const) : Object.hasOwn(LISTS, key) && LISTS[key];
    const field = list ? list[0] : key === 'tags' ? 'org_tags' : key;
    if (list) lists.add(field);
    const held = values.get(field) ?? [];
    for (const item of list ? list[1](written) : [written.trim()]) held.push(item);
    values.set(field, held);
  }
  const { id, ...fields }: Fields = Object.fromEntries(
    [...values].map(([field, held]) => [field, lists.has(field) ? held : held.join(' ')]),
  );
  const body = text.slice(end);
  return {
    fields,
    body,
    syntax: 'org',
    appId: typeof id === 'string' && id.length >= 32 ? id : undefined,
    tags: [...body.matchAll(HEADLINE_TAGS)].flatMap(([, tags = '']) => tags.split(':').filter(Boolean)),
  };
}

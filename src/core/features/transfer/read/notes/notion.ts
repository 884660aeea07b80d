/** Notion's export names each page's file by its title and id, and lists a database row's properties under its heading. */
import type { Fields } from '../json-records';
import { wholeTitle, type ParsedNote } from './parsed-note';

const FILE_NAME = /(?:^|\/)([^/]*) ([\da-f]{32})(?:_all)?\.(?:md|html|csv)$/;
const PROPERTY = /^([^\s:#>*|[!-][^:]{0,60}): (.*)$/;

const FIELDS: [name: RegExp, field: string][] = [
  [/^(?:tags?|labels?|keywords|topics?|categor(?:y|ies))$/i, 'tags'],
  [/^(?:created(?: time| at| on)?|date created|creation date)$/i, 'created_at'],
  [/^(?:last (?:edited|updated|modified)(?: time)?|updated(?: at)?|modified)$/i, 'updated_at'],
  [/^date$/i, 'date'],
  [/^(?:description|summary)$/i, 'description'],
];

export const isNotionFile = (path: string): boolean => FILE_NAME.test(path);

/** A database's columns are the person's own, so one called `Status` or `Workspace` is not Loci's field of that name. */
function toFields(properties: readonly (readonly [string, string])[]): Fields {
  const fields = new Map<string, string>();
  const meta = new Map<string, string>();
  for (const [name, value] of properties) {
    const field = FIELDS.find(([pattern]) => pattern.test(name))?.[1];
    // Of a range of days, the first counts.
    if (field && !fields.has(field)) fields.set(field, value.replace(/^@| → .*/g, ''));
    else meta.set(name, value);
  }
  return { ...Object.fromEntries(fields), ...(meta.size > 0 && { meta: Object.fromEntries(meta) }) };
}

/** The properties stay in the text too: they are all that many rows have, and a page's first lines may only look like them. */
export function parseNotionPage(path: string, body: string): ParsedNote {
  const [, name = '', appId] = FILE_NAME.exec(path) ?? [];
  const [heading = '', first = ''] = body.split('\n\n', 2);
  const lines = first
    .trimEnd()
    .split('\n')
    .map((line) => PROPERTY.exec(line));
  const isListed = heading.startsWith('# ') && lines.every(Boolean);
  const properties = isListed ? lines.map((line) => [line?.[1] ?? '', line?.[2] ?? ''] as const) : [];
  return {
    fields: toFields(properties),
    body,
    title: wholeTitle(name, body) || 'Untitled',
    appId,
    syntax: 'untagged',
  };
}

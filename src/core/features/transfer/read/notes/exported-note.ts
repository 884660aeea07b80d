/** A note of Loci's own Markdown export. */
import { RELATIONS_MARK, WIKI_LINK } from '../../note-syntax';
import type { Fields } from '../json-records';
import { scanBody, type NoteLink } from './links';

/** Its line ends are the memory's own, and must stay. */
export const isAsExported = (text: string): boolean => /^---\n(.+\n)*?loci: 1\n/.test(text.slice(0, 2_000));

/** Takes off what the export added, which leaves the memory's text exactly as it was. */
export function unwrapExported(
  { loci: _version, aliases: _aliases, loci_links, ...fields }: Fields,
  body: string,
): { fields: Fields; content: string; links: NoteLink[] } {
  const at = body.lastIndexOf(`\n${RELATIONS_MARK}\n`);
  const text = at < 0 ? body : body.slice(0, at).replace(/\n(\n(`{3,}|~{3,}))?$/, '');
  const originals = new Map<string, string>();
  for (const pair of Array.isArray(loci_links) ? loci_links : []) {
    const [written, original] = String(pair).split(' <- ');
    if (written && original) originals.set(`[[${written}]]`, `[[${original}]]`);
  }
  return {
    fields,
    content: text.replace(WIKI_LINK, (link) => originals.get(link) ?? link),
    links: at < 0 ? [] : scanBody(body.slice(at)).links,
  };
}

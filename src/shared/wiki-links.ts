import { MAX_LIST_ITEMS, MAX_TITLE_LENGTH } from './limits';
import { markdownLines, withoutCodeSpans } from './markdown-lines';
import { shorten } from './title';

const MAX_TEXT_LENGTH = 200;

/** `[[Title]]`, or `[[Title|words to show]]`. The space in a shell's `[[ -f x ]]` keeps that out. */
export const WIKI_LINK = /\[\[([^\s[\]|][^[\]|\n]{0,999})(?:\|([^[\]\n]{1,1000}))?\]\]/g;

/** Those inside code are none. */
export function wikiLinksIn(content: string): string[] {
  if (!content.includes('[[')) return [];
  const texts = [...markdownLines(content)].flatMap(([line, isProse]) =>
    isProse && line.includes('[[')
      ? Array.from(withoutCodeSpans(line).matchAll(WIKI_LINK), ([, text = '']) => text.trim())
      : [],
  );
  return [...new Set(texts)].slice(0, MAX_LIST_ITEMS);
}

/** A title as it can stand in a link, without what Markdown would read as markup. */
export const wikiLinkText = (title: string): string =>
  shorten(
    title.replace(/(?:[\s[\]|`*~<>\\]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}]))+/gu, ' ').trim(),
    MAX_TEXT_LENGTH,
  ) || 'Untitled';

/** How links find a note: without case or extension, and with hyphens for spaces, as in a permalink. */
export const linkName = (name: string): string =>
  name
    .slice(0, MAX_TITLE_LENGTH)
    .normalize('NFC')
    .trim()
    .toLowerCase()
    .replace(/\.(md|markdown)$/, '')
    .replace(/[\s_-]+/g, '-');

/** A link's text without the heading or block that it points to. */
export const linkTarget = (text: string): string => text.replace(/(?<=.)[#^].*|\\$/, '').trim();

const FILE =
  /\.(png|jpe?g|gif|svg|webp|avif|bmp|heic|tiff?|pdf|mp[34]|m4a|wav|ogg|flac|webm|mov|mkv|canvas|base|excalidraw|docx?|xlsx?|pptx?|csv|zip)$/i;

/** False for an attachment, an address, a place in the same note, and what is only code or a template's blank. */
export const mayNameNote = (target: string): boolean =>
  !FILE.test(target) &&
  !/^(?:[#^*:/]|[\d.-]+(?:, ?[\d.-]+)+$|(?:https?|file|id|mailto):)|\{\{|<%/.test(target);

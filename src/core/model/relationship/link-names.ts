/** What a `[[link]]` may call a memory besides its title, and where a memory has links. */
import type { Memory } from '../../../shared/memory';
import { NOTE_FILE } from '../../../shared/note-files';
import { linkName, wikiLinksIn } from '../../../shared/wiki-links';

type Named = Pick<Memory, 'title' | 'source' | 'meta'>;

const textsIn = (value: unknown): string[] => [value].flat().filter((item) => typeof item === 'string');

/** The aliases, and for a note its path and its file's name. Most memories have none. */
export function linkNamesOf({ title, source, meta }: Named): string[] {
  const path = source !== null && NOTE_FILE.test(source) ? source.replace(NOTE_FILE, '') : undefined;
  const ofNote =
    path === undefined
      ? []
      : [title, path, path.slice(path.lastIndexOf('/') + 1), ...textsIn(meta.permalink)];
  return [...new Set([...ofNote, ...textsIn(meta.aliases), ...textsIn(meta.alias)].map(linkName))];
}

/** Those of its text, and those of its properties, such as `author: "[[Ida]]"`. */
export const linkTextsOf = ({ content, meta }: Pick<Memory, 'content' | 'meta'>): string[] => [
  ...wikiLinksIn(content),
  ...wikiLinksIn(Object.values(meta).flatMap(textsIn).join('\n')),
];

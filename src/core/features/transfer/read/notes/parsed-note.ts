import type { LeftOutReason } from '../../../../../shared/note-files';
import type { Fields } from '../json-records';
import type { Vault } from './vault';

export interface NoteFile {
  /** Within its source, with forward slashes. */
  path: string;
  text: string;
  /** Of the file. They date a note that says nothing of its own dates. */
  modifiedMs?: number | undefined;
  bornMs?: number | undefined;
  vault?: Vault | undefined;
}

/** A note as its app means it. Each app's reader ends here. */
export interface ParsedNote {
  /** Named as in front matter. */
  fields: Fields;
  body: string;
  /** For a note whose fields give none. By default its file's name. */
  title?: string | undefined;
  /** What else links may call it. */
  names?: string[];
  /** The id that its app gave it, which every export of it has. */
  appId?: string | undefined;
  tags?: string[];
  /** Without it, the body is Markdown in which `#word` is a tag. Bear's links name a heading after a slash. */
  syntax?: 'org' | 'untagged' | 'bear';
  /** What the person should know of how it was read. */
  remarks?: string[];
}

export type Parsed = ParsedNote | { leftOut: LeftOutReason };

/** The name under which `[text](app://note/ID)` and the like find a note. */
export const nameById = (id: string): string => `id:${id.replaceAll('-', '').toLowerCase()}`;

const lettersOf = (text: string): string =>
  text
    .normalize('NFC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Apps cut a title and strip its punctuation to name the file. The heading has it whole. */
export function wholeTitle(name: string, body: string): string {
  const heading = /^\s*# +(\S.*)/.exec(body.slice(0, 900))?.[1]?.trim();
  return heading && lettersOf(heading).startsWith(lettersOf(name)) ? heading : name;
}

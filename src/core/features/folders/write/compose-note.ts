/** A note's file with its memory's changes, and all else as it was. */
import type { MemoryText } from '../../../../shared/memory';
import { MARKDOWN_FILE } from '../../../../shared/note-files';
import { tagIdentity } from '../../../model/memory/fields';
import { mergeText } from '../../../model/text/merge-text';
import { decodeText, encodeText, isGuess } from '../../../platform/text-encoding';
import { findCredentials } from '../../masking/mask';
import { shownTitle } from '../../transfer/import/identity';
import { LINE_END } from '../../transfer/read/text-file';
import type { Seen } from '../file-rows';
import { HeldBack } from '../held-back';
import { plainContent } from '../history';
import type { Pass } from '../pass';
import { parseNoteFile, type LinkedNote, type NoteFile } from '../read/note-file';
import { changeTags, setText } from './edit-front-matter';
import { withLineEndsOf } from './line-ends';
import { restoreSecrets } from './restore-secrets';

interface Composed {
  bytes: Buffer;
  seen: Seen;
}

interface Wanted {
  /** What Loci had when the file was last in step. */
  before: MemoryText;
  text: MemoryText;
  tags: readonly string[];
}

function withContent(whole: string, content: string, edited: string): string {
  if (content === '') return `${whole}${/[^\n]$/.test(whole) ? '\n' : ''}${edited}\n`;
  const at = whole.lastIndexOf(content);
  if (at >= 0) return whole.slice(0, at) + edited + whole.slice(at + content.length);
  // The reader changed it, as it does the links in Loci's own export.
  const [base, older, newer] = [content, whole, edited].map((each) => ({
    title: null,
    summary: null,
    content: each,
  }));
  return mergeText(base as MemoryText, older as MemoryText, newer as MemoryText, false).text.content;
}

/** A memory's text ends without the spaces of the file's last line. They stay on that line when others follow it. */
function withLastSpaces(whole: string, content: string, edited: string): string {
  const lastLine = content.slice(content.lastIndexOf('\n') + 1);
  const spaces = whole.trimEnd().endsWith(content)
    ? (/^[ \t]*/.exec(whole.slice(whole.trimEnd().length))?.[0] ?? '')
    : '';
  const at = `\n${edited}`.lastIndexOf(`\n${lastLine}\n`) + lastLine.length;
  const isFollowed = content && at >= lastLine.length && !`\n${edited}`.endsWith(`\n${lastLine}`);
  return isFollowed ? edited.slice(0, at) + spaces + edited.slice(at) : edited;
}

const lacking = (tags: readonly string[], others: readonly string[]): string[] => {
  const known = new Set(others.map(tagIdentity));
  return tags.filter((tag) => !known.has(tagIdentity(tag)));
};

const beyondAscii = (text: string): string => text.replace(/\p{ASCII}+/gu, '');

const hasMask = (value: string | null): boolean => !!value?.includes('[masked ');

/** Each step is kept only if the note then reads as wanted. A title, summary or tag that has no place stays in Loci. */
export function composeNote(
  pass: Pass,
  file: Pick<NoteFile, 'path' | 'bytes' | 'stats'>,
  { before, text, tags }: Wanted,
): Composed {
  const { text: written, ...saved } = file.bytes.length
    ? decodeText(file.bytes)
    : { text: '', encoding: 'UTF-8', hasBom: false };
  const first = parseNoteFile(pass, file);
  if (!('draft' in first)) throw new HeldBack('problem' in first ? first.problem : 'It is no longer a note.');
  let state = { plain: written.replace(LINE_END, '\n'), bytes: file.bytes, note: first };

  function attempt(plain: string, isRight: (note: LinkedNote) => boolean): boolean {
    if (plain === state.plain) return isRight(state.note);
    if (!encodeText(written, saved).equals(file.bytes))
      throw new HeldBack(
        'The file has bytes that are no text, which writing would destroy. Save it as UTF-8.',
      );
    // Under a wrong guess, any other letter would be written as one that the person never typed.
    if (isGuess(saved.encoding) && beyondAscii(plain) !== beyondAscii(written))
      throw new HeldBack(
        `The file is not UTF-8, and ${saved.encoding} is only a guess, so the edit’s letters might be garbled. Save it as UTF-8.`,
      );
    const bytes = encodeText(withLineEndsOf(written, plain), saved);
    const note = parseNoteFile(pass, { ...file, bytes });
    if (!('draft' in note) || !isRight(note)) return false;
    state = { plain, bytes, note };
    return true;
  }

  const held = plainContent(first.unmasked.text.content);
  const isEdited = plainContent(text.content) !== plainContent(before.content);
  const edited = isEdited
    ? plainContent(restoreSecrets(held, before.content, plainContent(text.content)))
    : held;
  const content = withLastSpaces(state.plain, held, edited);
  const rest =
    content === edited
      ? state.plain
      : state.plain.trimEnd() + state.plain.slice(state.plain.trimEnd().length).replace(/^[ \t]+/, '');
  const hasContent = ({ unmasked }: LinkedNote): boolean => plainContent(unmasked.text.content) === content;
  // The memory has yet to hear of those spaces.
  const composed = (): Composed => ({
    bytes: state.bytes,
    seen: { ...state.note.seen, ...(content !== edited && { content: '' }) },
  });
  if (content !== held && !attempt(withContent(rest, held, content), hasContent))
    throw new HeldBack(
      'The new text would be read as the note’s properties, or is too long. Make the edit in the file.',
    );
  // Front matter would take the place of a page's own properties in Logseq.
  const hasOtherHead =
    !/^\s*---/.test(state.plain) &&
    (pass.notes.vaultOf(file.path)?.app === 'logseq' || !plainContent(state.plain).startsWith(content));
  if (!MARKDOWN_FILE.test(file.path) || first.seen.instructs || hasOtherHead) return composed();

  const fields = [
    {
      names: ['title', 'name'],
      wanted: text.title,
      isNews: text.title !== null && text.title !== before.title,
      of: shownTitle,
    },
    {
      names: ['summary', 'description'],
      wanted: text.summary || null,
      isNews: text.summary !== before.summary,
      of: (each: MemoryText) => each.summary || null,
    },
  ] as const;
  for (const { names, wanted, isNews, of } of fields) {
    const present = of(state.note.unmasked.text);
    if (!isNews || wanted === present || hasMask(wanted) || findCredentials(present ?? '').length) continue;
    attempt(
      setText(state.plain, names, wanted),
      (note) => hasContent(note) && of(note.unmasked.text) === wanted,
    );
  }

  const tagsOf = (note: LinkedNote): string[] => note.draft.properties.tags ?? [];
  const present = tagsOf(state.note);
  // A `#tag` that the edit put in the text, or took out of it, is not yet so in the memory's list.
  const added = lacking(lacking(tags, tagsOf(first)), present).filter((tag) => !hasMask(tag));
  const removed = lacking(tagsOf(first), tags);
  const kept = [...lacking(present, removed), ...added];
  if (added.length + removed.length > 0)
    attempt(
      changeTags(state.plain, added, removed),
      (note) => hasContent(note) && lacking(kept, tagsOf(note)).length === 0,
    );
  return composed();
}

/** The notes of a folder, or one by itself, whichever app wrote them. */
import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { LociError } from '../../../../../shared/errors';
import type { LeftOutReason } from '../../../../../shared/note-files';
import { findWorktree } from '../../../../model/workspace/checkout';
import type { Item, MemoryDraft, Place } from '../../draft';
import { orNone, toFileError } from '../../file-errors';
import { Reading } from '../reading';
import { isBinary, LINE_END, MAX_RECORD_LENGTH, TextFile, TOO_LONG } from '../text-file';
import { notionHtmlToMarkdown } from './html';
import { isInstructionFile, isLocalInstructionFile } from './instruction-files';
import { isJoplinName, JoplinIndex, parseJoplinItem } from './joplin';
import { noteItems, parseNote, toNote, type Note } from './note';
import type { FolderEntry, NoteFolder } from './note-folder';
import { isNotionFile } from './notion';
import type { NoteFile, Parsed } from './parsed-note';
import { bundleName, withBundleInfo } from './textbundle';
import { readJsonFile, type Vault } from './vault';

/** Such a folder may hold a million files, so it is reported as one. */
const UNCOUNTED = new Set<LeftOutReason>(['hidden', 'dependencies', 'ignored', 'app_data', 'unreadable']);

export interface Surroundings {
  /** An upload, or what was unpacked: the folders around it are Loci's own. */
  isCopy: boolean;
  /** The person's home folder. */
  home: string;
}

interface Found extends Surroundings {
  file: Pick<TextFile, 'path' | 'place'>;
  /** Within the source. */
  path: string;
  vault?: Vault | undefined;
  joplin?: JoplinIndex;
}

const withSlashes = (path: string): string => path.replaceAll(sep, '/');

/** An instruction file is known by its path in its repository, and belongs to that project. One in `~/.claude` is for all. */
function placeOfInstructions({
  file,
  isCopy,
  home,
}: Found): ({ path: string } & Pick<MemoryDraft, 'project'>) | undefined {
  if (isCopy || !isInstructionFile(withSlashes(file.path))) return undefined;
  const real = join(realpathSync(dirname(file.path)), basename(file.path));
  const [realHome = home] = orNone(() => [realpathSync(home)]);
  const fromHome = withSlashes(relative(realHome, real));
  if (
    /^(?:\.(?:claude|codex|gemini|cursor|config)\/|[^/]+$)/.test(fromHome) &&
    !findCheckoutBelow(real, realHome)
  )
    return { path: `~/${fromHome}` };
  const root = findCheckoutBelow(real, realHome);
  if (!root) return undefined;
  const path = withSlashes(relative(root, real));
  return { path, project: { folder: root, isPrivate: isLocalInstructionFile(path) } };
}

/** A repository of dotfiles is no project. */
function findCheckoutBelow(file: string, home: string): string | undefined {
  const root = findWorktree(dirname(file))?.root;
  return root === undefined || /^(?:\.\w+)?$/.test(relative(home, root)) ? undefined : root;
}

function parseByApp(note: NoteFile, { file, joplin }: Found): Parsed {
  const item = joplin && isJoplinName(note.path) && parseJoplinItem(note.text.replace(LINE_END, '\n'));
  if (item) return joplin.noteOf(item);
  const isHtml = /\.html$/i.test(note.path) && isNotionFile(note.path);
  const parsed = parseNote(isHtml ? { ...note, text: notionHtmlToMarkdown(note.text) } : note);
  const bundle = bundleName(withSlashes(file.path))?.normalize('NFC');
  if (bundle === undefined || 'leftOut' in parsed) return parsed;
  return withBundleInfo(parsed, bundle, readJsonFile(join(dirname(file.path), 'info.json')));
}

/** Undefined, and reported, when it cannot be a memory. */
export function readNote(
  found: Found,
  text: string,
  { mtimeMs: modifiedMs, birthtimeMs: bornMs }: Stats,
  reading: Reading,
): Note | { leftOut: LeftOutReason } | undefined {
  const { path, project } = placeOfInstructions(found) ?? { path: found.path };
  const noteFile = { path, text, vault: found.vault, modifiedMs, bornMs };
  const parsed: Parsed =
    isBinary(text) && !text.startsWith('---') ? { leftOut: 'not_a_note' } : parseByApp(noteFile, found);
  if ('leftOut' in parsed) return parsed;

  reading.tally.records++;
  const note = toNote(noteFile, parsed, reading, found.file.place);
  if (note && project) note.draft.project = project;
  // Other notes link to it by its path in the folder.
  if (path !== found.path) note?.draft.names?.push(`/${found.path}`);
  return note;
}

export function* noteFileItems(found: Found & { file: TextFile }, reading: Reading): Generator<Item> {
  const { file } = found;
  const text = file.head(MAX_RECORD_LENGTH + 1);
  if (text.length > MAX_RECORD_LENGTH) return reading.skipFile(file.place, TOO_LONG);
  const note = readNote(found, text, statSync(file.path), reading);
  if (!note) return;
  if ('leftOut' in note) return reading.leaveOut(found.path, note.leftOut);
  reading.filesRead++;
  yield* noteItems(note, file.place);
}

/** Puts the files of a folder that is left out in the report. */
export function reportLeftOut(root: string, { path, leftOut }: FolderEntry, reading: Reading): void {
  if (!leftOut) return;
  if (!path.endsWith('/') || UNCOUNTED.has(leftOut)) return reading.leaveOut(path, leftOut);
  for (const entry of orNone(() => readdirSync(join(root, path), { withFileTypes: true })))
    reportLeftOut(root, { path: `${path}${entry.name}${entry.isDirectory() ? '/' : ''}`, leftOut }, reading);
}

function joplinIndex(root: string, entries: readonly FolderEntry[]): JoplinIndex {
  const index = new JoplinIndex();
  for (const { path } of entries.filter((entry) => !entry.leftOut && isJoplinName(entry.path))) {
    const [text = ''] = orNone(() => [new TextFile(join(root, path), new Reading()).head(MAX_RECORD_LENGTH)]);
    const item = parseJoplinItem(text.replace(LINE_END, '\n'));
    if (item) index.add(item);
  }
  return index;
}

export function* folderItems(
  folder: NoteFolder,
  entries: readonly FolderEntry[],
  surroundings: Surroundings,
  reading: Reading,
): Generator<Item> {
  const { root } = folder;
  const joplin = joplinIndex(root, entries);
  for (const entry of entries) {
    const { path, leftOut } = entry;
    const place: Place = { file: path };
    if (leftOut) {
      reportLeftOut(root, entry, reading);
      continue;
    }
    try {
      const file = new TextFile(join(root, path), reading, place);
      yield* noteFileItems({ ...surroundings, file, path, vault: folder.vaultOf(path), joplin }, reading);
    } catch (error) {
      const failure = toFileError(error, path);
      if (failure === error || !(failure instanceof LociError)) throw failure;
      reading.skipFile(place, failure.message);
    }
  }
}

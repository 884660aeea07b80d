/** Transcripts and chat exports, alone or in the folders in which their programs keep them. */
import { readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { LociError } from '../../../../shared/errors';
import { hasTooManyValues, TOO_MANY_VALUES } from '../../../../shared/json-size';
import { NOTE_FILE } from '../../../../shared/note-files';
import { readExported } from '../../conversations/chat-exports';
import { transcriptDrafts } from '../../conversations/transcript';
import { readLine } from '../../conversations/transcript-lines';
import type { Item } from '../draft';
import { orNone, toFileError } from '../file-errors';
import { claudeMemoryItems, isClaudeMemory } from './claude-memory';
import { documentPieces, type JsonPiece } from './json-document';
import { fromFirstValue, holdsValue, parseJson } from './json-records';
import type { FolderEntry } from './notes/note-folder';
import { Reading } from './reading';
import type { Source } from './source';
import { MAX_RECORD_LENGTH, TextFile } from './text-file';

const SAMPLE_LINES = 200;
const SAMPLE_LENGTH = 2_000_000;
const MAX_EXPORTED_LENGTH = 100_000_000;
const MAX_DEPTH = 5;
const FILES_SAMPLED = 5;

export const EXPORT_FILE = /(?:^|[\\/])conversations(?:-\d+)?\.json$/i;
const FIRST_TIME = /(?<="timestamp": ?")[^"]+/;
const EXPORT_START = /^\s*\[\s*\{[^]*?"(?:mapping"\s*:\s*\{|chat_messages"\s*:\s*\[)/;

export const isChatExport = (head: string): boolean => EXPORT_START.test(fromFirstValue(head));

/** Its lines, or the items of the one list that a tool such as `jq` has made of them. */
function* transcriptPieces(file: TextFile, length?: number): Generator<JsonPiece> {
  if (/^\[\s*\{/.test(fromFirstValue(file.head())))
    return yield* documentPieces(length ? [file.head(length)] : file.chunks());
  let line = 0;
  for (const text of file.lines(length)) {
    line++;
    if (holdsValue(text.trim())) yield { text, line };
  }
}

/** By the first lines. Claude Code names the session after the message, which an image makes too long to sample. */
export function isTranscript(file: TextFile): boolean {
  let read = 0;
  for (const { text } of transcriptPieces(file, SAMPLE_LENGTH)) {
    const line = hasTooManyValues(text) ? undefined : readLine(parseJson(text));
    if ((line?.client && line.session) || text.startsWith('{"parentUuid":')) return true;
    if (++read === SAMPLE_LINES) break;
  }
  return false;
}

export function* transcriptItems(file: TextFile, reading: Reading): Generator<Item> {
  function* values(): Generator<unknown> {
    for (const { text, line } of transcriptPieces(file)) {
      reading.tally.records++;
      const isTooLong = text.length > MAX_RECORD_LENGTH || hasTooManyValues(text);
      const value = isTooLong ? undefined : parseJson(text);
      // It may hold a secret, so it is not quoted.
      if (value === undefined)
        reading.skip(
          { ...file.place, line },
          isTooLong ? 'It is over the limit for one record.' : 'It is not valid JSON.',
        );
      else yield value;
    }
  }
  for (const draft of transcriptDrafts(file.path, values()))
    yield { kind: 'conversation', draft, place: file.place };
}

export function* chatExportItems(file: TextFile, reading: Reading): Generator<Item> {
  let hasText = false;
  for (const { text, line } of documentPieces(file.chunks(), MAX_EXPORTED_LENGTH)) {
    reading.tally.records++;
    const place = { ...file.place, line };
    if (hasTooManyValues(text)) {
      reading.skip(place, `It ${TOO_MANY_VALUES}.`);
      continue;
    }
    const value = parseJson(text);
    const draft = readExported(value);
    hasText ||= !!draft?.turns.length;
    if (draft) yield { kind: 'conversation', draft, place };
    else
      reading.skip(
        place,
        value === undefined
          ? 'It is not valid JSON, or is cut off.'
          : 'It is not a conversation of ChatGPT’s or Claude’s.',
      );
  }
  if (!hasText) reading.warn(file.place, 'No conversation in it has a message that Loci can read.');
}

/** Paths within `root`. Subagents' transcripts hold nothing that the person said. */
/** Claude Code keeps the long output of tools as text files. */
const isNote = (path: string): boolean => NOTE_FILE.test(path) && !/(?:^|\/)tool-results\//.test(path);

function* filesIn(root: string, folder = '', depth = 0): Generator<FolderEntry> {
  const entries = orNone(() => readdirSync(join(root, folder), { withFileTypes: true })).sort((a, b) =>
    a.name < b.name ? -1 : 1,
  );
  for (const entry of entries) {
    const path = posix.join(folder, entry.name);
    if (
      entry.isFile() &&
      (path.endsWith('.jsonl') || EXPORT_FILE.test(path) || isClaudeMemory(join(root, path)))
    )
      yield { path };
    else if (!entry.isDirectory()) yield { path, leftOut: isNote(path) ? 'other_notes' : 'not_a_note' };
    else if (depth < MAX_DEPTH && !/^(?:\.|node_modules$|subagents$|__MACOSX$)/.test(entry.name))
      yield* filesIn(root, path, depth + 1);
    else yield { path: `${path}/`, leftOut: 'app_data' };
  }
}

function readerOf(file: TextFile): ((file: TextFile, reading: Reading) => Generator<Item>) | undefined {
  if (EXPORT_FILE.test(file.path)) return isChatExport(file.head()) ? chatExportItems : undefined;
  return isTranscript(file) ? transcriptItems : undefined;
}

function skipFile(error: unknown, path: string, reading: Reading): void {
  const failure = toFileError(error, path);
  if (!(failure instanceof LociError)) throw failure;
  reading.skipFile({ file: path }, failure.message);
}

/** A fork repeats its original's turns, and they go to whichever is read first. */
function openOldestFirst(
  root: string,
  paths: readonly string[],
  reading: Reading,
): { path: string; file: TextFile }[] {
  const dated = paths.flatMap((path) => {
    try {
      const file = new TextFile(join(root, path), reading, { file: path });
      // As a string it would keep the whole head in memory.
      const atMs = Date.parse(FIRST_TIME.exec(file.head())?.[0] ?? '') || 0;
      return { path, file, atMs, bornMs: statSync(file.path).birthtimeMs };
    } catch (error) {
      skipFile(error, path, reading);
      return [];
    }
  });
  return dated.sort((a, b) => a.atMs - b.atMs || a.bornMs - b.bornMs);
}

function* folderItems(root: string, paths: readonly string[], reading: Reading): Generator<Item> {
  for (const { path, file } of openOldestFirst(root, paths, reading)) {
    try {
      if (isClaudeMemory(file.path)) {
        yield* claudeMemoryItems(file, reading);
        continue;
      }
      const read = readerOf(file);
      if (read) reading.filesRead++;
      else reading.leaveOut(path, 'app_data');
      yield* read?.(file, reading) ?? [];
    } catch (error) {
      skipFile(error, path, reading);
    }
  }
}

/** Undefined for a folder that is no client's own and no export. */
export function clientFolderSource(root: string, reading: Reading): Source | undefined {
  const entries = [...filesIn(root)];
  const paths = entries.flatMap(({ path, leftOut }) => (leftOut ? [] : path));
  const [notes, others] = [true, false].map((isMemory) =>
    paths.filter((path) => isClaudeMemory(join(root, path)) === isMemory),
  ) as [string[], string[]];
  // The largest, since a session in which nothing was said leaves a file too.
  const sampled = others
    .map((path) => ({ path, size: statSync(join(root, path)).size }))
    .sort((a, b) => b.size - a.size)
    .slice(0, FILES_SAMPLED);
  const hasConversations = sampled.some(({ path }) =>
    orNone(() => [readerOf(new TextFile(join(root, path), new Reading()))]).some(Boolean),
  );
  if (!hasConversations && notes.length === 0) return undefined;
  for (const { path, leftOut } of entries) if (leftOut) reading.leaveOut(path, leftOut);
  return {
    format: hasConversations ? 'conversations' : 'markdown',
    items: folderItems(root, paths, reading),
  };
}

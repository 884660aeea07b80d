/** Tells a source's format from its content. A file's extension only settles what the content leaves open. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileTypeFromFile } from 'file-type';
import { LEFT_OUT_REASONS, MARKDOWN_FILE, NOTE_FILE } from '../../../../shared/note-files';
import type { Columns, ImportFormat } from '../../../../shared/operations/transfer';
import type { Item } from '../draft';
import { unreadable } from '../file-errors';
import { claudeMemoryItems, isClaudeMemory } from './claude-memory';
import {
  chatExportItems,
  clientFolderSource,
  EXPORT_FILE,
  isChatExport,
  isTranscript,
  transcriptItems,
} from './conversations';
import { CORTEX_MEMORIES, CORTEX_RELATIONS } from './cortexgraph';
import { csvItems, findCsvHeader, guessCsvHeader } from './csv';
import { hasFrontMatter } from './front-matter';
import { jsonFormat, jsonItems } from './json-source';
import { memoryGraphDatabase } from './memorygraph';
import { isInstructionFile } from './notes/instruction-files';
import { NoteFolder, type FolderEntry } from './notes/note-folder';
import { folderItems, noteFileItems, reportLeftOut, type Surroundings } from './notes/note-items';
import { isNotionFile } from './notes/notion';
import { isSimplenote, SIMPLENOTE_FILE, simplenoteItems } from './notes/simplenote';
import { Reading } from './reading';
import { isBinary, LINE_END, TextFile } from './text-file';

const CLIENT_FOLDER =
  /[\\/](?:\.(?:claude|codex|gemini)(?:[\\/](?:projects|sessions|tmp))?|projects[\\/](?:[A-Za-z]-)?-[^\\/]*)$/;
const SEE_FORMATS =
  'Loci reads its own export, JSON, CSV, notes in Markdown, Org or plain text, the exports of note apps and chats, transcripts, and the files of other memory servers. To read any other text as one note, give it the extension .txt.';
const ARCHIVE_TYPES = ['zip', 'tar', 'tar.gz', 'gz'] as const;
/** An archive in an archive in an archive is no export. */
const MAX_ARCHIVE_DEPTH = 2;

export interface Source {
  format: ImportFormat;
  items: Iterable<Item | undefined> | AsyncIterable<Item | undefined>;
}

export interface Opening extends Surroundings {
  forced: ImportFormat | undefined;
  columns: Columns;
  /** A new place to unpack an archive in. */
  spool: () => string;
  signal: AbortSignal;
  archiveDepth?: number;
}

function textKind(path: string, written: string): 'json' | 'csv' | 'markdown' | undefined {
  const head = written.replace(LINE_END, '\n');
  const lines = head
    .split('\n', 50)
    .map((line) => line.trim())
    .filter(Boolean);
  const isNamedNote = MARKDOWN_FILE.test(path) || isInstructionFile(basename(path));
  const isPlainText = NOTE_FILE.test(path) && !isNamedNote;
  const opensJson = (line: string): boolean => /^(\{\s*("|$)|\[\s*(\{|\]$|$))/.test(line);
  if (opensJson(lines[0] ?? '')) return 'json';
  if (
    hasFrontMatter(head) ||
    /\.org$/i.test(path) ||
    (isNotionFile(basename(path)) && !path.endsWith('.csv'))
  )
    return 'markdown';
  const header = findCsvHeader(head);
  const isTable =
    header &&
    header.names.filter(Boolean).length > 1 &&
    !(header.delimiter === '|' && header.names[0] === '') &&
    // A sentence may have "name" or "notes" between two commas.
    (header.known > 1 || !NOTE_FILE.test(path) || (header.line === 1 && header.delimiter !== ','));
  if (isTable && (header.line === 1 || (!isNamedNote && !lines.slice(0, 4).some(opensJson)))) return 'csv';
  if (isNamedNote) return 'markdown';
  const isNote = /^#{1,6} \S|\[\[.{1,200}\]\]/m.test(head);
  if (lines.slice(0, 5).some(opensJson) && !(isNote && head.includes('```'))) return 'json';
  if (/\.[ct]sv$/i.test(path) || (header?.line === 1 && !isNote && !isPlainText)) return 'csv';
  if (/\.(?:html?|xml|enex|opml|rtf)$/i.test(path)) return undefined;
  if (isNote || isPlainText) return 'markdown';
  return /\.(nd)?jsonl?$/i.test(path) ? 'json' : undefined;
}

function cortexSource(folder: string, reading: Reading): Source {
  const names = [CORTEX_MEMORIES, CORTEX_RELATIONS].filter((name) => existsSync(join(folder, name)));
  const files = names.map((name) => new TextFile(join(folder, name), reading, { file: name }));
  reading.filesRead += files.length;
  return { format: 'cortexgraph', items: jsonItems(files, 'cortexgraph', reading) };
}

/** For a folder of which only some files are the source. */
function reportOthers(root: string, entries: readonly FolderEntry[], isRead: RegExp, reading: Reading): void {
  for (const { path, leftOut = 'other_notes' } of entries)
    if (!isRead.test(path)) reportLeftOut(root, { path, leftOut }, reading);
}

function folderSource(root: string, reading: Reading, opening: Opening): Source {
  const { forced, archiveDepth } = opening;
  const folder = new NoteFolder(root, opening);
  const entries = [...folder.walk()];
  const notes = entries.filter(({ leftOut }) => !leftOut).map(({ path }) => path);

  const logs = [root, join(root, 'jsonl')].find((each) => existsSync(join(each, CORTEX_MEMORIES)));
  if (logs && forced !== 'markdown') {
    reportOthers(root, entries, /^(?:jsonl\/)?(?:memories|relations)\.jsonl$/, reading);
    return cortexSource(logs, reading);
  }
  const simplenote = join(root, SIMPLENOTE_FILE);
  if (existsSync(simplenote) && isSimplenote(new TextFile(simplenote, new Reading()).head())) {
    const others = entries.map(({ path, leftOut = 'copy' as const }) => ({ path, leftOut }));
    reportOthers(root, others, /^source\/notes\.json$/, reading);
    reading.filesRead++;
    return {
      format: 'markdown',
      items: simplenoteItems(new TextFile(simplenote, reading, { file: SIMPLENOTE_FILE }), reading),
    };
  }

  // A folder of notes may have a transcript somewhere in it, and is still a folder of notes.
  const firstNote = notes.find((path) => MARKDOWN_FILE.test(path));
  const isExport = entries.some(
    ({ path }) => EXPORT_FILE.test(path) && (archiveDepth || !path.includes('/')),
  );
  const mayBeClients =
    forced === 'conversations' ||
    (!forced &&
      (!firstNote || isExport || isClaudeMemory(join(root, firstNote)) || CLIENT_FOLDER.test(root)));
  const ofClient = mayBeClients && clientFolderSource(root, reading);
  if (ofClient) return ofClient;
  if (notes.length) return { format: 'markdown', items: folderItems(folder, entries, opening, reading) };

  const reasons = new Set(entries.flatMap(({ leftOut }) => (leftOut ? LEFT_OUT_REASONS[leftOut] : [])));
  throw unreadable(
    root,
    `This ${archiveDepth ? 'archive' : 'folder'} holds no notes, conversations or memories that Loci reads.${reasons.size ? ` Its files are: ${[...reasons].join('; ')}.` : ''}`,
    archiveDepth ? 'Unpack it, and choose one file in it to import.' : 'Choose one file in it to import.',
  );
}

/** Goes past the folders that only wrap an archive's content, whose names differ from one export to the next. */
function contentOf(folder: string): string {
  const [only, ...others] = readdirSync(folder, { withFileTypes: true }).filter(
    ({ name }) => !/^(?:__MACOSX|\.DS_Store)$/.test(name),
  );
  if (!only || others.length > 0 || /\.textbundle$|^(?:source|pages|journals)$/i.test(only.name))
    return folder;
  return only.isDirectory() ? contentOf(join(folder, only.name)) : join(folder, only.name);
}

async function archiveSource(
  path: string,
  type: (typeof ARCHIVE_TYPES)[number],
  reading: Reading,
  opening: Opening,
): Promise<Source> {
  const folder = opening.spool();
  await (await import('./archive')).unpack(path, type, { folder, reading, signal: opening.signal });
  const within = { ...opening, isCopy: true, archiveDepth: (opening.archiveDepth ?? 0) + 1 };
  const content = contentOf(folder);
  const isOneFile =
    type === 'gz' || (statSync(content).isFile() && statSync(content).size > 0 && !NOTE_FILE.test(content));
  if (isOneFile) return fileSource(content, reading, within);
  return folderSource(statSync(content).isFile() ? dirname(content) : content, reading, within);
}

function refuseUnknown(path: string, extension = /\.(\w+)$/.exec(path)?.[1]?.toLowerCase()): never {
  if (/^(?:xls[xm]?|ods|numbers|cfb)$/.test(extension ?? ''))
    throw unreadable(
      path,
      'This is a workbook or another Office file.',
      'Save the sheet as CSV, and import that.',
    );
  if (extension === 'rdb')
    throw unreadable(
      path,
      'This is a Redis or FalkorDB file.',
      'Export JSON from its memory server, and import that.',
    );
  if (/^(?:7z|bz2|xz|zst|rar|gz|zip)$/.test(extension ?? ''))
    throw unreadable(
      path,
      `This is an archive (${extension}) that Loci does not open.`,
      'Unpack it, and import what is inside.',
    );
  const kind = extension ? ` (${extension.toUpperCase()})` : '';
  throw unreadable(path, `This file${kind} is in no format that Loci knows.`, SEE_FORMATS);
}

function textSource(
  file: TextFile,
  head: string,
  kind: ImportFormat | 'json',
  reading: Reading,
  opening: Opening,
): Source {
  const { path } = file;
  if (kind === 'markdown')
    return { format: kind, items: noteFileItems({ ...opening, file, path: basename(path) }, reading) };
  const format = kind === 'json' && !isSimplenote(head) ? undefined : kind;
  reading.filesRead++;
  if (format === 'json') return { format: 'markdown', items: simplenoteItems(file, reading) };
  if ((!format || format === 'conversations') && isChatExport(head))
    return { format: 'conversations', items: chatExportItems(file, reading) };
  if (format === 'conversations' || (!format && isTranscript(file)))
    return { format: 'conversations', items: transcriptItems(file, reading) };
  if (format === 'csv') {
    const header = guessCsvHeader(head, opening.columns) ?? refuseUnknown(path);
    return { format, items: csvItems(file, header, opening.columns, reading) };
  }
  const json = (format as Exclude<typeof format, 'markdown'>) ?? jsonFormat(file, head);
  if (json !== 'cortexgraph' || basename(path) !== CORTEX_MEMORIES)
    return { format: json, items: jsonItems([file], json, reading, opening.columns) };
  reading.filesRead--;
  return cortexSource(dirname(path), reading);
}

async function fileSource(path: string, reading: Reading, opening: Opening): Promise<Source> {
  const { forced, columns, archiveDepth = 0 } = opening;
  const type = (await fileTypeFromFile(path))?.ext;
  if (type === 'sqlite') {
    reading.filesRead++;
    return { format: 'memorygraph', items: memoryGraphDatabase(path, reading) };
  }
  const archive = ARCHIVE_TYPES.find((each) => each === type);
  if (archive && archiveDepth < MAX_ARCHIVE_DEPTH) return archiveSource(path, archive, reading, opening);

  const file = new TextFile(path, reading);
  const head = file.head();
  if (!head.trim()) {
    reading.warn({}, 'The file is empty.');
    return { format: forced ?? 'jsonl', items: [] };
  }
  if (!forced && isClaudeMemory(path)) return { format: 'markdown', items: claudeMemoryItems(file, reading) };
  const kind = forced ?? textKind(path, head) ?? (columns.content ? 'csv' : undefined);
  // The type alone does not decide: a note may begin with "BM" or "GIF".
  const isOtherFile = (isBinary(head) && (!!type || kind === 'markdown')) || (type === 'pdf' && !forced);
  return !kind || isOtherFile ? refuseUnknown(path, type) : textSource(file, head, kind, reading, opening);
}

export async function openSource(path: string, reading: Reading, opening: Opening): Promise<Source> {
  const stats = statSync(path);
  if (stats.isDirectory()) return folderSource(path, reading, opening);
  if (stats.isFile()) return fileSource(path, reading, opening);
  throw unreadable(
    path,
    'This is neither a file nor a folder.',
    'To import from a pipe, use `loci import -`.',
  );
}

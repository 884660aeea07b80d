import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Output, ParsedInput } from '../../../../shared/operations';
import type { ExportFormat } from '../../../../shared/operations/transfer';
import type { Call } from '../../../kernel/call';
import { checkpoint } from '../../../platform/batches';
import { expandPath } from '../../../platform/environment';
import { refuseOwnStore, toFileError, unreadable } from '../file-errors';
import { newSpool } from '../spool';
import { csvRows } from './csv';
import { cypher } from './cypher';
import { dot, mermaid } from './diagrams';
import { lociJson } from './json';
import { markdownNotes, type NamedText } from './markdown';
import { officialLines } from './official';
import { Selection } from './selection';
import { gexf, graphml } from './xml';
import { zipped } from './zip';
import { renameWhenFree } from '../../../platform/held-files';

const FLUSH_BYTES = 256 * 1024;
const NOTES_PER_TURN = 200;

type Pause = (kept: string) => Promise<void>;

type Pieces = Iterable<string> | AsyncIterable<Buffer>;

const WRITERS: Record<ExportFormat, (selection: Selection) => Pieces> = {
  json: lociJson,
  official: officialLines,
  markdown: (selection) => zipped(markdownNotes(selection)),
  csv: csvRows,
  graphml,
  gexf,
  dot,
  mermaid,
  cypher,
};

async function* gathered(pieces: Pieces, pause?: Pause): AsyncGenerator<Buffer> {
  const waiting: Buffer[] = [];
  let bytes = 0;
  for await (const piece of pieces) {
    const buffer = Buffer.from(piece);
    waiting.push(buffer);
    if ((bytes += buffer.length) < FLUSH_BYTES) continue;
    yield Buffer.concat(waiting.splice(0));
    bytes = 0;
    await pause?.('No file was written.');
  }
  yield Buffer.concat(waiting);
}

/** Needs no room on the disk. It stops when the reader has seen enough. */
async function print(blocks: AsyncIterable<Buffer>): Promise<void> {
  for await (const block of blocks)
    if (await new Promise((written) => process.stdout.write(block, written))) return;
}

/** An earlier file of that name stays until the new one is whole. */
async function replaceFile(path: string, blocks: AsyncIterable<Buffer>): Promise<void> {
  const held = statSync(path, { throwIfNoEntry: false });
  if (held && !held.isFile()) return writeFile(path, blocks);
  const target = held ? realpathSync(path) : path;
  const partial = `${target}.${randomUUID().slice(0, 8)}.partial`;
  mkdirSync(dirname(target), { recursive: true });
  try {
    await writeFile(partial, blocks, { mode: 0o600, flush: true });
    renameWhenFree(partial, target);
  } finally {
    rmSync(partial, { force: true });
  }
}

async function writeFolder(path: string, notes: Iterable<NamedText>, pause: Pause): Promise<void> {
  if (
    existsSync(path) &&
    (!statSync(path).isDirectory() || readdirSync(path).some((name) => !name.startsWith('.')))
  )
    throw unreadable(
      path,
      'Something is there already, and an export never writes over notes.',
      'Choose a new or empty folder.',
    );
  mkdirSync(path, { recursive: true, mode: 0o700 });
  let written = 0;
  for (const { name, text } of notes) {
    writeFileSync(join(path, name), text, { flag: 'wx' });
    if (++written % NOTES_PER_TURN) continue;
    await pause(`The ${written} notes written until then stay in the folder.`);
  }
}

export async function exportMemories(
  call: Call,
  input: ParsedInput<'export_memories'>,
): Promise<Output<'export_memories'>> {
  const { environment } = call;
  const { format } = input;
  const selection = new Selection(call, input);
  const { memories, relationships } = selection.counts;
  const pause: Pause = (kept) =>
    checkpoint(call, kept, { label: 'Exporting', done: selection.done, total: memories + relationships });
  if (input.path === '-') {
    await print(gathered(WRITERS[format](selection)));
    return { format, memories, relationships, path: null, download_id: null };
  }
  let path = input.path ? expandPath(input.path, environment.variables) : environment.home;
  let id: string | null = null;
  try {
    if (input.path) refuseOwnStore(path, environment.databasePath);
    else ({ id, path } = newSpool(call));
    if (format === 'markdown' && input.path && !/\.zip$/i.test(path))
      await writeFolder(path, markdownNotes(selection), pause);
    else await replaceFile(path, gathered(WRITERS[format](selection), pause));
  } catch (error) {
    throw toFileError(error, path);
  }
  return { format, memories, relationships, path: id ? null : path, download_id: id };
}

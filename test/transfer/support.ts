import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import ZipStream from 'zip-stream';
import type { ImportReport } from '../../src/shared/operations/transfer';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';

export const jsonLines = (...records: unknown[]) =>
  records.map((record) => `${JSON.stringify(record)}\n`).join('');

export const entity = (name: string, ...observations: string[]) => ({
  type: 'entity',
  name,
  entityType: 'tool',
  observations,
});
export const relation = (from: string, to: string, relationType = 'uses') => ({
  type: 'relation',
  from,
  to,
  relationType,
});

export function writeTree(files: Record<string, string | Buffer>, root = tempFolder()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** A store, with short ways to import into it and to see what it holds. */
export function openTransfer(options?: Parameters<typeof openCore>[0]) {
  const core = openCore(options);
  const { run } = core;
  const folder = tempFolder();
  const importText = (
    content: string | Buffer,
    { name = 'data', ...input }: { name?: string; [option: string]: unknown } = {},
  ) => run('import_memories', { path: join(writeTree({ [name]: content }, folder), name), ...input });
  const importTree = (files: Record<string, string | Buffer>, input = {}) =>
    run('import_memories', { path: writeTree(files, join(folder, 'tree')), ...input });
  async function exportText(input = {}) {
    const path = join(folder, 'exported');
    await run('export_memories', { path, ...input });
    return readFileSync(path, 'utf8');
  }
  const dump = async (input = {}) => JSON.parse(await exportText(input));
  const memories = async () => (await dump()).memories;
  const titled = async (title: string) => (await memories()).find((memory) => memory.title === title);
  const contents = async () => (await memories()).map(({ content }) => content).sort();
  /** Each relationship as `from type to`, by titles. */
  async function links(): Promise<string[]> {
    const all = await dump();
    const titleOf = (id: string) => all.memories.find((memory) => memory.id === id).title;
    return all.relationships
      .map((link) => `${titleOf(link.from_memory_id)} ${link.type} ${titleOf(link.to_memory_id)}`)
      .sort();
  }
  return { ...core, folder, importText, importTree, exportText, dump, memories, titled, contents, links };
}

/** A zip file of these files, whatever their names. */
export async function zipOf(files: Record<string, string | Buffer>, date = new Date()): Promise<Buffer> {
  const archive = new ZipStream({ forceLocalTime: true });
  const bytes = buffer(archive);
  const add = promisify(archive.entry.bind(archive));
  for (const [name, content] of Object.entries(files)) await add(Buffer.from(content), { name, date });
  archive.finalize();
  return bytes;
}

/** The files that a report leaves out, by their reason. */
export const leftOutOf = ({ left_out }: ImportReport) =>
  Object.fromEntries(left_out.map(({ reason, files }) => [reason, files.toSorted()]));

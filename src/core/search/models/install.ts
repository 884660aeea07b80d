import { copyFile, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LociError } from '../../../shared/errors';
import { writeBertGraph } from './bert-graph';
import { installedFolder, modelName, partialPath, sourceFolder, type Model } from './catalog';
import { downloadFile, sha256Of, type Source } from './download';
import { GRAPH_FILE, WEIGHTS_FILE } from './onnx-writer';

const CHECKSUMS_FILE = 'checksums.txt';

async function checksumsOf(folder: string, model: Model): Promise<string> {
  const names = [GRAPH_FILE, WEIGHTS_FILE, model.tokenizer.name];
  const lines = names.map(async (name) => `${await sha256Of(join(folder, name))}  ${name}\n`);
  return (await Promise.all(lines)).join('');
}

/** Downloads the published files and keeps only the much smaller graph made from them. Needs the folder's lock. */
export async function installModel(root: string, model: Model, hub: Source): Promise<void> {
  const source = sourceFolder(root, model);
  const published = {
    ...hub,
    url: `${hub.url.replace(/\/+$/, '')}/${model.repository}/resolve/${model.revision}`,
  };
  await mkdir(source, { recursive: true });
  const tokenizer = await downloadFile(published, model.tokenizer, source);
  const weights = await downloadFile(published, model.weights, source);

  const made = partialPath(installedFolder(root, model));
  await mkdir(made, { recursive: true });
  writeBertGraph(weights, model, made);
  await copyFile(tokenizer, join(made, model.tokenizer.name));
  await writeFile(join(made, CHECKSUMS_FILE), await checksumsOf(made, model));
  await rename(made, installedFolder(root, model));
  await Promise.all([rm(weights), rm(tokenizer)]);
}

/** Damaged weights would give wrong answers in silence. They are removed, so that they are fetched again. */
export async function verifyModel(root: string, model: Model): Promise<void> {
  const folder = installedFolder(root, model);
  try {
    if ((await checksumsOf(folder, model)) === (await readFile(join(folder, CHECKSUMS_FILE), 'utf8'))) return;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
  await rm(folder, { recursive: true, force: true });
  throw new LociError({
    code: 'SERVICE_UNAVAILABLE',
    message: `The files of the model ${modelName(model)} were damaged.`,
    remediation: 'Run `loci index` to fetch them again.',
  });
}

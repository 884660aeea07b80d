import * as fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { LociError } from '../../../shared/errors';
import { decodeText, encodeText, type Saved } from '../../platform/text-encoding';
import { writeAtomically } from '../../platform/write-atomically';
import { refuseConfig } from './config-text';

const MAX_CONFIG_BYTES = 64 * 2 ** 20;
export interface ConfigFile extends Saved {
  path: string;
  text: string;
  exists: boolean;
}

function explain(path: string, action: 'read' | 'write', cause: unknown): LociError {
  const { code } = cause as NodeJS.ErrnoException;
  const isFull = code === 'ENOSPC' || code === 'EDQUOT';
  return new LociError(
    {
      code: isFull ? 'STORAGE_FULL' : 'STORAGE_PERMISSION',
      message: `Loci cannot ${action} ${path} (${code}).`,
      remediation: isFull
        ? 'Free some disk space and try again.'
        : 'Check that it is a file that you may change, or add the entry from `loci connect --print` by hand.',
    },
    { cause },
  );
}

export function readConfigFile(path: string): ConfigFile {
  let bytes: Buffer;
  try {
    const stats = fs.statSync(path);
    if (!stats.isFile()) refuseConfig(path, 'is not a file');
    if (stats.size > MAX_CONFIG_BYTES) refuseConfig(path, `is over ${MAX_CONFIG_BYTES / 2 ** 20} MB`);
    bytes = fs.readFileSync(path);
  } catch (error) {
    if (error instanceof LociError) throw error;
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw explain(path, 'read', error);
    return { path, text: '', encoding: 'utf-8', hasBom: false, exists: false };
  }
  return { path, ...decodeText(bytes), exists: true };
}

/** A config is often a link into a dotfiles repository, and must stay one, even before its target exists. */
function followLinks(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

const copyOf = (path: string, number: number): string =>
  `${path}.loci-backup${number > 1 ? `-${number}` : ''}`;

/** What the file held before each of Loci's changes, the oldest first. */
export function earlierTexts(path: string): string[] {
  const texts: string[] = [];
  while (fs.existsSync(copyOf(path, texts.length + 1)))
    texts.push(readConfigFile(copyOf(path, texts.length + 1)).text);
  return texts;
}

function keepCopy(path: string): string {
  for (let number = 1; ; number++) {
    const copy = copyOf(path, number);
    if (fs.existsSync(copy)) continue;
    fs.copyFileSync(path, copy, fs.constants.COPYFILE_EXCL);
    return copy;
  }
}

export function requireWritable({ path, exists }: ConfigFile): void {
  try {
    if (exists) fs.accessSync(path, fs.constants.W_OK);
  } catch (error) {
    throw explain(path, 'write', error);
  }
}

export const removeConfigFile = ({ path }: ConfigFile): void => fs.rmSync(followLinks(path));

/** Replaces the file in one step, in its own encoding and mode. Returns the copy of the old one. */
export function writeConfigFile(config: ConfigFile, text: string): string | null {
  const target = followLinks(config.path);
  requireWritable(config);
  if (config.text.includes('\uFFFD')) refuseConfig(config.path, 'has damaged characters');
  try {
    fs.mkdirSync(dirname(target), { recursive: true });
    const backup = config.exists ? keepCopy(config.path) : null;
    writeAtomically(target, encodeText(text, config), config.exists ? fs.statSync(target).mode : undefined);
    return backup;
  } catch (error) {
    throw explain(config.path, 'write', error);
  }
}

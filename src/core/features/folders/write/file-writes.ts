/** What Loci does to a linked folder stays inside it, and deletes no note. */
import {
  accessSync,
  constants,
  linkSync,
  lstatSync,
  mkdirSync,
  renameSync,
  rmSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { shortHash } from '../../../kernel/ids';
import { flush } from '../../../platform/flush';
import { removeQuietly } from '../../../platform/remove-quietly';
import { HeldBack } from '../held-back';

export const statOf = (file: string): Stats | undefined => lstatSync(file, { throwIfNoEntry: false });

/** The file at a path within the folder. No step of the way may lead elsewhere. */
export function fileWithin(root: string, path: string, { makesFolders = false } = {}): string {
  const steps = path.split('/');
  let at = root;
  for (const [index, step] of steps.entries()) {
    const isName = !/^\.{0,2}$|[\\\0]/.test(step) && !(process.platform === 'win32' && step.includes(':'));
    const stats = isName ? statOf((at = join(at, step))) : undefined;
    if (!isName || stats?.isSymbolicLink()) throw new HeldBack('Its path leads out of the folder.');
    if (!stats && makesFolders && index < steps.length - 1) mkdirSync(at);
  }
  return at;
}

/** Hidden, and the same after a crash, so that the next run finds it. */
export const sideFileOf = (file: string, device: string): string =>
  join(dirname(file), `.loci-${shortHash([file, device], 12)}`);

export function writeFresh(file: string, bytes: Uint8Array, mode?: number): void {
  rmSync(file, { force: true });
  try {
    writeFileSync(file, bytes, { flag: 'wx', mode, flush: true });
  } catch (error) {
    removeQuietly(file);
    throw error;
  }
}

export function assertWritable(file: string, { mode }: Stats): void {
  if (!(mode & 0o222)) throw new HeldBack('The file is read-only.');
  accessSync(file, constants.W_OK);
}

/** False if something is there already, which stays. A link is refused then, where a rename would replace it. */
export function takeFreeName(from: string, to: string): boolean {
  try {
    linkSync(from, to);
  } catch {
    // Or the disk has no such links.
    if (statOf(to)) return false;
    renameSync(from, to);
  }
  rmSync(from, { force: true });
  return true;
}

export function moveToFreeName(from: string, to: string): boolean {
  const isMoved = takeFreeName(from, to);
  // Else a power cut could take back a rename that the database has noted.
  if (isMoved) flush(dirname(to));
  return isMoved;
}

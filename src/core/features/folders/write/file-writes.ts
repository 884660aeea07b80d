/** All that Loci does to a linked folder. It stays inside, replaces only what it has read, and deletes no note. */
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { shortHash } from '../../../kernel/ids';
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

/** Hidden, and the same after a crash, so that the next run finds them. */
export function sideFilesOf(file: string, device: string): Record<'fresh' | 'replaced', string> {
  const name = join(dirname(file), `.loci-${shortHash([file, device], 12)}`);
  return { fresh: `${name}.new`, replaced: `${name}.old` };
}

/** With the rights and the owner of the file that it is to replace. */
export function writeFresh(file: string, bytes: Uint8Array, like?: Stats): void {
  rmSync(file, { force: true });
  const handle = openSync(file, 'wx', like?.mode);
  try {
    if (like && process.getuid?.() === 0) fchownSync(handle, like.uid, like.gid);
    if (like) fchmodSync(handle, like.mode & 0o777);
    writeFileSync(handle, bytes);
    fsyncSync(handle);
  } catch (error) {
    removeQuietly(file);
    throw error;
  } finally {
    closeSync(handle);
  }
}

/** Else a power cut could take back a rename that the database has noted. Windows cannot open a folder. */
function flushFolderOf(file: string): void {
  if (process.platform === 'win32') return;
  const handle = openSync(dirname(file), 'r');
  try {
    fsyncSync(handle);
  } finally {
    closeSync(handle);
  }
}

export function assertWritable(file: string, { mode }: Stats): void {
  if (!(mode & 0o222)) throw new HeldBack('The file is read-only.');
  accessSync(file, constants.W_OK);
}

/** Gives a file a second name. False on a disk that has no such links. */
function tryLinking(file: string, name: string): boolean {
  try {
    linkSync(file, name);
    return true;
  } catch (error) {
    if (['EEXIST', 'ENOENT'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return false;
  }
}

/**
 * Puts the fresh file in the note's place, unless that has changed since it was read. The replaced one keeps a
 * second name, since an editor that has it open may still write to it.
 */
export function swapIn(
  file: string,
  { fresh, replaced }: ReturnType<typeof sideFilesOf>,
  read: Buffer,
): void {
  rmSync(replaced, { force: true });
  const { ino } = lstatSync(file);
  tryLinking(file, replaced);
  if (!readFileSync(file).equals(read) || lstatSync(file).ino !== ino) return;
  renameSync(fresh, file);
  flushFolderOf(file);
}

/** False if something is there already, which stays. */
export function moveToFreeName(from: string, to: string): boolean {
  if (statOf(to)) return false;
  if (tryLinking(from, to)) rmSync(from);
  else renameSync(from, to);
  flushFolderOf(to);
  return true;
}

/**
 * Brings the data folder out of AppData on Windows. What a packaged client's helper makes there is redirected
 * into that package, where the app does not see it and an uninstall deletes it. So there may be several stores.
 *
 * - One process moves at a time, and the others wait for it.
 * - Each store is copied with its WAL, while nobody can open it, into a folder of `incoming`. Only then is it removed.
 * - The app's store becomes the store, unless there is one. `takeInOtherStores` merges the rest into it.
 * - After a kill at any step the next process goes on. At worst a store comes twice, which a merge does not mind.
 */
import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeError } from '../../../shared/describe-error';
import { LociError } from '../../../shared/errors';
import { readFolder, STORE_FILE, type Environment } from '../../platform/environment';
import { realPath, tryLock } from '../../platform/file-lock';
import { removeQuietly } from '../../platform/remove-quietly';
import { flush } from '../../platform/flush';
import { logFailure } from '../../platform/log';
import { movePath } from '../../platform/move-path';
import { STORE_SUFFIX } from './header';
import { renameWhenFree, retryWhileHeld } from '../../platform/held-files';

const LOCK_WAIT_MS = 120_000;
const CHUNK_BYTES = 1024 * 1024;
/** libuv's UV_FS_O_EXLOCK: the file is shared with nobody, so it opens only if nobody has it open. */
const EXCLUSIVE = process.platform === 'win32' ? 0x1000_0000 : 0;
const PARTIAL = '.partial';
/** The files beside the database that go with it. */
const COMPANIONS = ['-wal', '-mark', '-repaired', '-repair-lock'];
/** Where two data folders both have one of these, either serves. */
const INTERCHANGEABLE = /^(models|transfers|desktop|bin|sync-(token|key)-.*)$/;

const namesIn = (folder: string): string[] =>
  existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder) : [];
const incomingOf = (home: string): string => join(home, 'incoming');

/** The databases that wait to become the store, or to be merged into it. */
export const incomingStores = (home: string): string[] =>
  namesIn(incomingOf(home))
    .filter((name) => !name.endsWith(PARTIAL))
    .sort()
    .map((name) => join(incomingOf(home), name, STORE_FILE))
    .filter((file) => existsSync(file));

/** Another database there is named by MEMORY_TURSO_PATH, and stays where that says. */
function movableNames(folder: string): string[] {
  const names = namesIn(folder);
  const others = names
    .flatMap((name) => /^(.+)-mark$/.exec(name)?.[1] ?? [])
    .filter((name) => name !== STORE_FILE);
  return names.filter((name) => !others.some((other) => name === other || name.startsWith(`${other}-`)));
}

function redirectedHomes(variables: Environment['variables']): string[] {
  const packages = join(readFolder(variables, 'LOCALAPPDATA', '~/AppData/Local'), 'Packages');
  try {
    return namesIn(packages).map((name) => join(packages, name, 'LocalCache/Roaming/Loci'));
  } catch (error) {
    // A client's sandbox may hide them.
    logFailure('looking into the packages', error);
    return [];
  }
}

/** Redirected ones first: inside its package, one of them hides the real folder. */
function formerHomes({ home, variables }: Environment, formerHome: string): string[] {
  return (
    [...redirectedHomes(variables), formerHome]
      // One may be a link to the other.
      .filter((folder) => existsSync(folder) && realPath(folder) !== realPath(home))
      // What holds only another database needs no more work.
      .filter((folder) => movableNames(folder).length > 0 || namesIn(folder).length === 0)
  );
}

export function whileMoving(home: string, work: () => void): void {
  mkdirSync(home, { recursive: true, mode: 0o700 });
  const lock = tryLock(join(home, 'move-lock'), LOCK_WAIT_MS);
  if (!lock) {
    throw new LociError({
      code: 'STORAGE_LOCKED',
      message: 'The data folder is being moved out of AppData.',
      remediation: 'Try again in a moment.',
    });
  }
  try {
    work();
  } finally {
    if (incomingStores(home).length === 0) removeQuietly(incomingOf(home));
    lock.release();
  }
}

function copyFrom(source: number, to: string): void {
  const target = openSync(to, 'w', 0o600);
  try {
    const chunk = Buffer.alloc(CHUNK_BYTES);
    for (let length; (length = readSync(source, chunk)) > 0;)
      writeFileSync(target, chunk.subarray(0, length));
  } finally {
    closeSync(target);
  }
}

/** A package may hold only the WAL that its helper wrote beside the real folder's database. */
const hasWalAlone = (folder: string): boolean =>
  !existsSync(join(folder, STORE_FILE)) &&
  !!statSync(join(folder, `${STORE_FILE}-wal`), { throwIfNoEntry: false })?.size;

function fetchStore(folder: string, home: string, formerHome: string): void {
  const file = join(folder, STORE_FILE);
  const database = hasWalAlone(folder) ? join(formerHome, STORE_FILE) : file;
  if (!existsSync(database)) return;
  // The app's sorts first.
  const rank = folder === formerHome ? 0 : 1;
  const stage = join(incomingOf(home), `${rank}-${Date.now()}-${randomUUID()}`);
  const copy = join(stage + PARTIAL, STORE_FILE);
  const held = retryWhileHeld(() => openSync(database, constants.O_RDONLY | EXCLUSIVE));
  try {
    mkdirSync(stage + PARTIAL, { recursive: true, mode: 0o700 });
    copyFrom(held, copy);
    for (const suffix of COMPANIONS) {
      // SQLite follows a link, and keeps these beside the real file.
      const from = (suffix === '-mark' ? file : realPath(file)) + suffix;
      if (existsSync(from)) writeFileSync(copy + suffix, readFileSync(from), { mode: 0o600, flush: true });
    }
    flush(copy);
    renameWhenFree(stage + PARTIAL, stage);
    retryWhileHeld(() => rmSync(`${file}-wal`, { force: true }));
  } finally {
    closeSync(held);
    removeQuietly(stage + PARTIAL);
  }
  retryWhileHeld(() => rmSync(file, { force: true }));
}

/** It outlives its store, and keeps a restore from reviving what was erased. Only the store in use keeps its choices. */
function fetchLedger(folder: string, home: string, keepsChoices: boolean): void {
  const [from, to] = [folder, home].map((each) => join(each, `${STORE_FILE}-ledger`)) as [string, string];
  if (!existsSync(from)) return;
  const lines = readFileSync(from, 'utf8')
    // It names the backups that were saved by hand.
    .replaceAll(`${pathToFileURL(folder).href}/`, `${pathToFileURL(home).href}/`)
    .split('\n')
    .filter((line) => keepsChoices || !line.startsWith('state '));
  appendFileSync(to, `\n${lines.join('\n')}`, { mode: 0o600, flush: true });
}

/** A token of the app's folder takes the place of a package's, and none that of the store in use. */
function fetchOther(from: string, to: string, name: string, hasStore: boolean): void {
  if (name.startsWith(STORE_FILE) && STORE_SUFFIX.test(name.slice(STORE_FILE.length)))
    return rmSync(from, { recursive: true });
  if (!existsSync(to) || (!hasStore && name.startsWith('sync-'))) return movePath(from, to);
  if (INTERCHANGEABLE.test(name)) return rmSync(from, { recursive: true });
  if (statSync(from).isDirectory() && statSync(to).isDirectory()) {
    for (const each of namesIn(from)) fetchOther(join(from, each), join(to, each), '', hasStore);
    return rmdirSync(from);
  }
  const isSame =
    statSync(from).isFile() && statSync(to).isFile() && readFileSync(from).equals(readFileSync(to));
  if (isSame) rmSync(from);
  else movePath(from, `${to}.${randomUUID().slice(0, 8)}`);
}

function fetchHome(folder: string, home: string, formerHome: string): void {
  fetchStore(folder, home, formerHome);
  const hasStore = existsSync(join(home, STORE_FILE));
  const isFirst = folder === formerHome || !existsSync(join(formerHome, STORE_FILE));
  fetchLedger(folder, home, isFirst && !hasStore);
  for (const name of movableNames(folder).filter((each) => each !== STORE_FILE)) {
    try {
      fetchOther(join(folder, name), join(home, name), name, hasStore);
    } catch (error) {
      // The next start tries again.
      logFailure('moving a file out of AppData', error);
    }
  }
  if (existsSync(folder) && namesIn(folder).length === 0) removeQuietly(folder);
}

function promoteFirst(home: string): void {
  const [first] = incomingStores(home);
  const store = join(home, STORE_FILE);
  if (!first || existsSync(store)) return;
  // What a deleted store left under these names gives way.
  for (const suffix of [...COMPANIONS, ''])
    if (existsSync(first + suffix)) movePath(first + suffix, store + suffix);
}

function toMoveError(error: unknown, folder: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!syscall) return error;
  return new LociError(
    {
      code: code === 'EBUSY' ? 'STORAGE_LOCKED' : code === 'ENOSPC' ? 'STORAGE_FULL' : 'STORAGE_PERMISSION',
      message:
        code === 'EBUSY'
          ? 'The store has to move out of AppData, and another program, such as an older Loci, still has it open.'
          : `The store cannot be moved out of AppData (${describeError(error)}).`,
      remediation:
        code === 'EBUSY'
          ? 'Quit Loci and your AI clients, then start them again. Nothing is lost.'
          : 'Check that your user folder can be written, and has room for a copy of the store. Nothing is lost.',
      context: { file: folder },
    },
    { cause: error },
  );
}

export function moveOutOfAppData(environment: Environment): void {
  const { home, formerHome } = environment;
  // In this order, a move that is under way shows in one of the two.
  if (!formerHome || (formerHomes(environment, formerHome).length === 0 && !existsSync(incomingOf(home))))
    return;
  whileMoving(home, () => {
    for (const folder of formerHomes(environment, formerHome)) {
      try {
        fetchHome(folder, home, formerHome);
      } catch (error) {
        // Starting without the app's store would look like a loss. Any other can join it later.
        const hasStore = existsSync(join(home, STORE_FILE));
        const hasOwn = folder !== formerHome && existsSync(join(formerHome, STORE_FILE));
        // Such a WAL can be read only while the app's database stays as it is.
        const needsOwn = hasWalAlone(folder);
        if (!hasStore && (!hasOwn || needsOwn)) throw toMoveError(error, folder);
        logFailure('moving a store out of AppData', error);
        if (needsOwn) break;
      }
    }
    try {
      promoteFirst(home);
    } catch (error) {
      throw toMoveError(error, home);
    }
  });
}

import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect } from 'vitest';
import type { Input } from '../../src/shared/operations';
import { openCore } from '../support/core';
import type { Device } from '../support/devices';
import { tempFolder } from '../support/home';
import { gitIn } from '../support/repository';

type Core = ReturnType<typeof openCore>;
type Files = Record<string, string | Buffer>;

export function makeFolder(files: Files = {}, name = 'notes') {
  const root = join(tempFolder(), name);
  mkdirSync(root);
  const at = (path: string) => join(root, path);
  const place = (path: string) => {
    mkdirSync(dirname(at(path)), { recursive: true });
    return at(path);
  };
  const folder = {
    root,
    at,
    write: (path: string, text: string | Buffer) => writeFileSync(place(path), text),
    /** As a person would, a while after whatever Loci last wrote. */
    edit(path: string, change: (text: string) => string) {
      folder.write(path, change(folder.read(path)));
      const later = new Date(Date.now() + 5_000);
      utimesSync(at(path), later, later);
    },
    read: (path: string) => readFileSync(at(path), 'utf8'),
    move: (from: string, to: string) => renameSync(at(from), place(to)),
    remove: (path: string) => rmSync(at(path), { recursive: true }),
    /** Hidden ones too, apart from git's. */
    files: (): Record<string, string> =>
      Object.fromEntries(
        readdirSync(root, { recursive: true, encoding: 'utf8' })
          .map((path) => path.replaceAll(sep, '/'))
          .filter((path) => !path.startsWith('.git/') && statSync(at(path)).isFile())
          .map((path) => [path, folder.read(path)]),
      ),
  };
  for (const [path, text] of Object.entries(files)) folder.write(path, text);
  return folder;
}
export type TestFolder = ReturnType<typeof makeFolder>;

/** A core's view of a folder. */
export function linkOf<Opened extends Core>(core: Opened, folder: TestFolder) {
  const { run, loci } = core;
  const get = async (memory_id: string) =>
    (await run('get_memory', { memory_id, include_trashed: true, count_use: false })).memory;
  const idOf = (path: string) =>
    loci.store.db.value<string>(
      `SELECT id FROM folder_files JOIN folders ON folders.row = folder JOIN memories USING (key)
       WHERE folders.path = ? AND folder_files.path = ?`,
      [folder.root, path],
    ) as string;
  return {
    ...core,
    folder,
    get,
    idOf,
    link: (choices: Partial<Input<'link_folder'>> = {}) =>
      run('link_folder', { path: folder.root, ...choices }),
    pass: async () => (await run('sync_folders', { path: folder.root })).folders[0]!,
    memoryOf: (path: string) => get(idOf(path)),
    update: (path: string, change: object) => run('update_memory', { memory_id: idOf(path), ...change }),
    /** Of the memories that are not in the trash. */
    contents: () =>
      loci.store.db.column<string>('SELECT content FROM memories WHERE trashed_at IS NULL ORDER BY content'),
    lastChange: () => loci.store.db.value<number>('SELECT max(change) FROM records'),
  };
}

export async function openLinked(files: Files, choices: Partial<Input<'link_folder'>> = {}) {
  const linked = linkOf(openCore(), makeFolder(files));
  return { ...linked, report: await linked.link(choices) };
}

/** Two clones of one repository. */
export function cloneOf(files: Files) {
  const origin = tempFolder();
  const withGit = (folder: TestFolder) => {
    const git = gitIn(folder.root);
    const push = () =>
      [
        ['add', '-A'],
        ['commit', '-m', 'Change'],
        ['push', 'origin', 'HEAD:main'],
      ].forEach((args) => git(...args));
    git('clone', origin, '.');
    return { ...folder, git, push };
  };
  gitIn(origin)('init', '--bare', '-b', 'main');
  const first = withGit(makeFolder());
  for (const [path, text] of Object.entries(files)) first.write(path, text);
  first.push();
  return { first, second: withGit(makeFolder({}, 'clone')) };
}

/** Passes and syncs until no device has anything more to say, which must be soon. */
export async function settle(...devices: ReturnType<typeof linkOf<Device>>[]): Promise<void> {
  const state = () => JSON.stringify(devices.map((device) => [device.lastChange(), device.folder.files()]));
  for (let round = 0, before = ''; before !== state(); round++) {
    expect(round, 'rounds of syncing').toBeLessThan(7);
    before = state();
    for (const device of devices) await device.pass();
    for (const device of [...devices, ...devices.slice(0, -1)]) await device.sync();
  }
}

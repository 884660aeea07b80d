import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCore } from '../../../../test/support/core';
import { tempFolder } from '../../../../test/support/home';
import { normalizeRemoteUrl } from './remote-url';
import { detectProject } from './project';

const git = (cwd: string, ...args: string[]) =>
  execFileSync(
    'git',
    ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false', ...args],
    { cwd, stdio: 'ignore' },
  );

function inRepository() {
  const core = openCore();
  const root = tempFolder();
  const folder = join(root, 'mill');
  mkdirSync(join(folder, 'src'), { recursive: true });
  git(folder, 'init');
  git(folder, 'commit', '--allow-empty', '-m', 'Start');
  const workspaceOf = (path) => detectProject(core.loci.store, { cwd: path }).workspace;
  const from = (path) => core.client({ workspace: workspaceOf(path) });
  const seenFrom = async (path, scope?) =>
    (await from(path)('list_memories', { scope })).memories.map(({ title }) => title).sort();
  return { ...core, root, folder, workspaceOf, from, seenFrom };
}

test.each([
  'git@github.com:Acme/Mill.git',
  'https://github.com/acme/mill',
  'https://user:s3cr@t@github.com/acme/mill.git/',
  'ssh://git@github.com:22/acme/mill.git',
])('%s is one identity, without credentials', (url) => {
  expect(normalizeRemoteUrl(url)).toBe('github.com/acme/mill');
});

test('a repository is one workspace from any subfolder or worktree, and outside one there is none', () => {
  const { root, folder, workspaceOf } = inRepository();
  git(folder, 'worktree', 'add', '../branch');
  expect([join(folder, 'src'), join(root, 'branch'), root].map(workspaceOf)).toEqual([folder, folder, null]);
});

test('a client sees its workspace plus global; with none, or scope all, everything', async () => {
  const { root, folder, from, seenFrom, add } = inRepository();
  await from(folder)('store_memory', { content: 'own' });
  await from(folder)('store_memory', { content: 'shared', scope: 'global' });
  await add('other', { workspace: 'weir' });
  expect(await seenFrom(folder)).toEqual(['own', 'shared']);
  expect(await seenFrom(folder, 'workspace')).toEqual(['own']);
  expect(await seenFrom(folder, 'all')).toEqual(['other', 'own', 'shared']);
  expect(await seenFrom(root)).toEqual(['other', 'own', 'shared']);
});

test('adding or changing a remote hides nothing, also from a client that is still running', async () => {
  const { folder, from, seenFrom, run } = inRepository();
  const early = from(folder);
  await early('store_memory', { content: 'before' });
  git(folder, 'remote', 'add', 'origin', 'git@example.com:acme/mill.git');
  await from(folder)('store_memory', { content: 'after' });
  git(folder, 'remote', 'set-url', 'origin', 'https://example.com/acme/watermill');
  expect(await seenFrom(folder, 'workspace')).toEqual(['after', 'before']);
  expect((await early('list_memories', { scope: 'workspace' })).total).toBe(2);
  await from(folder)('store_memory', { content: 'renamed' });
  // Other clones still have the old remote, so it stays a workspace of its own.
  expect((await run('list_workspaces', {})).workspaces).toEqual([
    { id: 'example.com/acme/mill', name: 'mill', aliases: [folder], follows: [], memories: 2 },
    {
      id: 'example.com/acme/watermill',
      name: 'watermill',
      aliases: [],
      follows: ['example.com/acme/mill'],
      memories: 1,
    },
  ]);
});

test('moving the folder hides nothing: within a disk, back again, or to another disk', async () => {
  const { root, folder, from, seenFrom } = inRepository();
  await from(folder)('store_memory', { content: 'kept' });
  const [moved, copied] = [join(root, 'moved'), join(root, 'copied')];
  renameSync(folder, moved);
  expect(await seenFrom(moved, 'workspace')).toEqual(['kept']);
  renameSync(moved, folder);
  expect(await seenFrom(folder, 'workspace')).toEqual(['kept']);
  cpSync(folder, copied, { recursive: true });
  rmSync(folder, { recursive: true });
  expect(await seenFrom(copied, 'workspace')).toEqual(['kept']);
});

test('LOCI_WORKSPACE overrides the folder, as a name, a URL or a path', () => {
  const { folder } = inRepository();
  const chosen = (LOCI_WORKSPACE) =>
    detectProject(openCore({ variables: { LOCI_WORKSPACE } }).loci.store, { cwd: folder }).workspace;
  expect(['notes', 'git@example.com:a/b.git', join(folder, 'src')].map(chosen)).toEqual([
    'notes',
    'example.com/a/b',
    folder,
  ]);
});

test('a memory moves between scopes, and a workspace is found by its name', async () => {
  const { folder, from, run, add } = inRepository();
  await from(folder)('store_memory', { content: 'own' });
  const { id } = await add('moving');
  expect((await run('update_memory', { memory_id: id, workspace: 'mill' })).memory.workspace).toBe(folder);
  expect((await run('update_memory', { memory_id: id, scope: 'global' })).memory.workspace).toBe(null);
});

test('a repository is recognised while the store cannot be written', () => {
  const { loci, folder, workspaceOf } = inRepository();
  loci.store.db.exec('PRAGMA query_only = ON');
  expect(workspaceOf(folder)).toBe(folder);
});

import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { detectProject } from '../../src/core/model/workspace/project';
import { syncAll, writeFile } from '../laws/support';
import { makeCheckout } from '../support/checkout';
import { openCore } from '../support/core';
import { openDevice } from '../support/devices';
import { tempFolder } from '../support/home';
import { runCli, runJson, startHelper } from '../support/processes';
import { startRemote } from '../support/remote';
import { makeRepository } from '../support/repository';

const STARTER = 'github.com/acme/starter';
const LOOM = 'github.com/acme/loom';

type Core = ReturnType<typeof openCore>;
const clientIn = (core: Core, { path }: { path: string }) =>
  core.client(detectProject(core.loci.store, { cwd: path }));
const storeIn = (core: Core, folder: { path: string }, content: string) =>
  clientIn(core, folder)('store_memory', { content });
const seenIn = async (core: Core, folder: { path: string }) =>
  (await clientIn(core, folder)('list_memories', {})).memories.map(({ title }) => title).sort();

function withRemotes(remotes: Record<string, string>) {
  const checkout = makeCheckout();
  const sections = Object.entries(remotes).map(([name, url]) => `[remote "${name}"]\n\turl = ${url}\n`);
  writeFileSync(join(checkout.path, '.git', 'config'), sections.join(''));
  return checkout;
}

test('clones of one starter each keep their own memories, also on a second device', async () => {
  const remote = await startRemote();
  const [desktop, laptop] = [openDevice(remote, 'desktop'), openDevice(remote, 'laptop')];
  const [loom, kiln, untouched] = [makeCheckout(STARTER), makeCheckout(STARTER), makeCheckout(STARTER)];
  await storeIn(desktop, loom, 'Loom');
  await storeIn(desktop, kiln, 'Kiln');
  await storeIn(desktop, untouched, 'Starter');
  const before = await seenIn(desktop, untouched);
  loom.setOrigin(LOOM);
  kiln.setOrigin('github.com/acme/kiln');
  expect([await seenIn(desktop, loom), await seenIn(desktop, kiln)]).toEqual([['Loom'], ['Kiln']]);
  await storeIn(desktop, loom, 'Loom again');
  expect(await seenIn(desktop, untouched)).toEqual(before);
  await storeIn(desktop, makeCheckout(STARTER), 'A month later');
  await syncAll(desktop, laptop);
  expect(await seenIn(laptop, makeCheckout(LOOM))).toEqual(['Loom', 'Loom again']);
});

test('a repository that is renamed keeps what its other clones and devices stored', async () => {
  const remote = await startRemote();
  const [desktop, laptop] = [openDevice(remote, 'desktop'), openDevice(remote, 'laptop')];
  const [first, second, deleted] = [makeCheckout(STARTER), makeCheckout(STARTER), makeCheckout(STARTER)];
  await storeIn(laptop, makeCheckout(STARTER), 'Laptop');
  for (const [clone, text] of [
    [first, 'First'],
    [second, 'Second'],
    [deleted, 'Deleted'],
  ] as const)
    await storeIn(desktop, clone, text);
  rmSync(deleted.path, { recursive: true });
  await syncAll(laptop, desktop);
  for (const clone of [first, second]) {
    clone.setOrigin(LOOM);
    await seenIn(desktop, clone);
  }
  expect(await seenIn(desktop, first)).toEqual(['Deleted', 'First', 'Laptop', 'Second']);
});

test.each([
  ['git@code-work:acme/loom', LOOM],
  ['ssh://git@github.com-home:443/acme/loom.git', LOOM],
  ['gh:acme/loom', LOOM],
  ['git@git.example.com:acme/loom', 'git.example.com/acme/loom'],
  ['git@ssh.dev.azure.com:v3/acme/mills/loom', 'dev.azure.com/acme/mills/_git/loom'],
])('%s is %s', (origin, id) => {
  const { home, loci } = openCore();
  writeFile(
    '.ssh/config',
    'Include config.d/*\nMatch exec "touch ran"\n User x\nHost git.example.com\n HostName 10.0.0.5\nhost *-home\n hostname ssh.github.com',
    home,
  );
  writeFile('.ssh/config.d/work', 'Host code-work\r\n  HostName github.com\r\n', home);
  writeFile('.gitconfig', '[url "git@github.com:"]\n insteadOf = gh:', home);
  expect(detectProject(loci.store, { cwd: withRemotes({ origin }).path }).workspace).toBe(id);
});

test('memories under an unresolved alias, or a bare name, join the repository, and stay apart once split', async () => {
  const core = openCore();
  await core.add('By alias', { workspace: 'code-work/acme/loom' });
  writeFile('.ssh/config', 'Host code-work\n HostName github.com', core.home);
  await seenIn(core, withRemotes({ origin: 'git@code-work:acme/loom' }));
  await core.add('By name', { workspace: 'kiln' });
  const kiln = makeCheckout('github.com/acme/kiln');
  expect([await seenIn(core, makeCheckout(LOOM)), await seenIn(core, kiln)]).toEqual([
    ['By alias'],
    ['By name'],
  ]);
  expect((await core.run('list_workspaces', {})).workspaces).toHaveLength(2);
  await core.run('split_workspace', { workspace: kiln.path, part: 'kiln' });
  expect(await seenIn(core, kiln)).toEqual([]);
});

test('a submodule reads its own parent, and a fork its upstream, and neither the other way', async () => {
  const core = openCore();
  const [parent, library] = [makeRepository({ 'a.txt': 'a' }), makeRepository({ 'b.txt': 'b' })];
  parent.git('-c', 'protocol.file.allow=always', 'submodule', 'add', library.root, 'vendor/lib');
  const inside = { path: join(parent.root, 'vendor/lib') };
  execFileSync('git', ['remote', 'set-url', 'origin', 'https://github.com/acme/lib'], { cwd: inside.path });
  await storeIn(core, { path: parent.root }, 'Parent');
  await storeIn(core, inside, 'Library');
  const fork = withRemotes({ upstream: 'git@github.com:acme/lib.git', origin: 'https://github.com/ann/lib' });
  await storeIn(core, fork, 'Fork');
  expect(await seenIn(core, inside)).toEqual(['Library', 'Parent']);
  expect(await seenIn(core, fork)).toEqual(['Fork', 'Library']);
  expect(await seenIn(core, makeCheckout('github.com/acme/lib'))).toEqual(['Library']);
  const { memories } = await clientIn(core, fork)('search_memories', {
    query: 'fork library',
    match_mode: 'any',
  });
  expect(memories.map(({ workspace_name }) => workspace_name).sort()).toEqual([
    'github.com/acme/lib',
    'github.com/ann/lib',
  ]);
});

test('a client that starts the helper in the home folder gets its project, however it tells it', async () => {
  const home = tempFolder();
  mkdirSync(join(home, '.git'));
  const [repository, plain] = [makeCheckout(LOOM).path, join(home, 'thesis, draft')];
  mkdirSync(plain);
  const cases = [
    [{ roots: [pathToFileURL(repository).href], protocol: '2026-07-28' }, LOOM],
    [{ roots: [pathToFileURL(plain).href] }, plain],
    [{ roots: ['file://elsewhere/x'], protocol: '2026-07-28' }, ':personal'],
    [{ name: 'cursor-vscode', roots: [repository] }, LOOM],
    [{ name: 'cursor-vscode', env: { WORKSPACE_FOLDER_PATHS: `${plain},${repository}` } }, LOOM],
    [{ name: 'claude-code', protocol: '2026-07-28', env: { CLAUDE_PROJECT_DIR: plain } }, plain],
    [{ name: 'claude-ai' }, ':personal'],
  ] as const;
  for (const [index, [options, expected]] of cases.entries()) {
    const helper = await startHelper(home, options as never);
    const { text } = await helper.call('store_memory', { content: `Note ${index}` });
    expect((await runJson(home, ['show', /ID: (\S+)/.exec(text)![1]])).memory.workspace).toBe(expected);
  }
  expect((await runJson(home, ['status'], { cwd: plain })).workspace).toBe(plain);
});

test('workspaces are renamed, joined and split from the command line, each with its undo', async () => {
  const { home, add } = openCore();
  await add('Warp', { workspace: LOOM });
  await add('Weft', { workspace: 'weaving' });
  const cwd = tempFolder();
  const loci = (...args: string[]) => runJson(home, args, { cwd });
  const listed = async () =>
    (await loci('workspaces')).workspaces.map(({ name, memories }) => `${name} ${memories}`);
  const steps = [];
  for (const [args, expected] of [
    [
      ['rename', 'loom', 'Cloth'],
      ['Cloth 1', 'weaving 1'],
    ],
    [['join', 'weaving', 'cloth'], ['Cloth 2']],
    [
      ['split', 'Cloth', 'weaving'],
      ['Cloth 1', 'weaving 1'],
    ],
  ]) {
    const before = await listed();
    steps.unshift([(await loci('workspaces', ...args)).changeset_id, before]);
    expect(await listed()).toEqual(expected);
  }
  for (const [id, before] of steps) {
    expect((await runCli(home, ['undo', id], { cwd })).stdout).toContain('1 workspace changed back');
    expect(await listed()).toEqual(before);
  }
  expect((await loci('workspaces', 'join', 'weving', 'loom')).error.message).toContain(
    'No workspace is named',
  );
});

test('a plain folder keeps its memories when it is renamed, and a folder inside it reads them', async () => {
  const core = openCore();
  const root = tempFolder();
  const [before, after] = [join(root, 'thesis'), join(root, 'dissertation')];
  const namedIn = (folder: string) => core.client(detectProject(core.loci.store, { named: [folder] }));
  mkdirSync(join(before, 'figures'), { recursive: true });
  await namedIn(before)('store_memory', { content: 'Cite in Chicago style' });
  renameSync(before, after);
  for (const folder of [after, join(after, 'figures')])
    expect((await namedIn(folder)('list_memories', {})).total).toBe(1);
});

test.each([
  ['Personal', ':personal'],
  ['global', null],
  ['acme/loom', LOOM],
  ['GitHub.com/Acme/Loom', LOOM],
])('the workspace “%s” makes no new one', async (given, workspace) => {
  const core = openCore();
  await storeIn(core, makeCheckout(LOOM), 'Loom');
  const { memory } = await core.run('store_memory', { content: 'Warp first', workspace: given });
  expect(memory.workspace).toBe(workspace);
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder, variablesFor } from '../support/home';
import { startRemote } from '../support/remote';
import { expectHelperWorks, expectNativeModulesLoad, output } from './support';

/** ONNX Runtime's install script fetches GPU builds through this proxy, so it fails as on a closed network. */
async function refusingProxy() {
  const proxy = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  onTestFinished(() => void proxy.close());
  return { GLOBAL_AGENT_HTTPS_PROXY: `http://127.0.0.1:${proxy.address().port}` };
}

async function install(source: string, flags: string[], variables = {}) {
  const folder = tempFolder();
  const env = { ...process.env, ...(await refusingProxy()), ...variables };
  await output('npm', ['install', '--prefix', folder, ...flags, source], { cwd: folder, env });
  expect(
    readdirSync(folder, { recursive: true }).filter((path) => /node_modules.electron$/.test(path)),
  ).toEqual([]);
  return folder;
}

async function expectCommandWorks(loci: string) {
  const home = tempFolder();
  const remote = await startRemote();
  const options = { cwd: home, env: variablesFor(home, remote.variables) };
  const json = async (...args: string[]) => JSON.parse(await output(loci, ['--json', ...args], options));

  writeFileSync(join(home, 'notes.jsonl'), '{"id":"otters","content":"Otters hold hands"}\n');
  expect((await json('import', 'notes.jsonl')).memories.added).toBe(1);
  expect((await json('recall', 'otter')).memories).toMatchObject([{ id: 'otters' }]);
  await expectHelperWorks({ command: loci, args: ['mcp'], env: options.env });
  await json('sync');
  expect(await remote.contents()).toContain('Otters hold hands');

  const server = spawn(loci, ['serve'], options);
  const exited = once(server, 'exit');
  onTestFinished(async () => {
    server.kill();
    await exited;
  });
  const [line] = await once(createInterface(server.stdout), 'line');
  const url = /http:\S+/.exec(line)[0];
  const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())[1];
  expect((await fetch(new URL(script, url))).status).toBe(200);
}

test('the tarball installs with no flag and no Electron, and its command works', async () => {
  const folder = tempFolder();
  // Its scripts would build again, under the tests that run beside this one.
  await output('npm', ['pack', '--ignore-scripts', '--pack-destination', folder]);
  const prefix = await install(join(folder, readdirSync(folder)[0]), ['--global']);
  await expectCommandWorks(join(prefix, 'bin/loci'));
});

// npm installs every development tool to build it, which takes a minute.
test.runIf(process.env.LOCI_TEST_GIT_INSTALL)('the last commit installs from a git URL', async () => {
  const url = `git+${pathToFileURL(resolve('.')).href}`;
  const project = await install(url, [], { ONNXRUNTIME_NODE_INSTALL: 'skip' });
  await expectCommandWorks(join(project, 'node_modules/.bin/loci'));
  await expectNativeModulesLoad(process.execPath, project);
});

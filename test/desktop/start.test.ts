import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, onTestFinished, test } from 'vitest';
import { tempFolder, variablesFor } from '../support/home';

async function start(env: Record<string, string>) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'scripts/start.ts'], {
    env: variablesFor(tempFolder(), env),
  });
  const closed = once(child, 'close');
  onTestFinished(() => void child.kill());
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const [line] = await once(createInterface(child.stdout), 'line');
  const finish = async () => ({ status: (await closed)[0], stderr });
  return { line, child, finish };
}

async function expectFallback(env: Record<string, string>, reason: string) {
  const { line, child, finish } = await start(env);
  expect((await fetch(/http:\S+/.exec(line)![0])).status).toBe(200);
  child.kill();
  expect(await finish()).toEqual({
    status: 0,
    stderr: `${reason}, so Loci opens in a browser instead (loci serve).\n`,
  });
}

function electronThatRuns(script: string) {
  const folder = tempFolder();
  writeFileSync(join(folder, 'electron'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return { DISPLAY: ':99', ELECTRON_OVERRIDE_DIST_PATH: folder };
}

describe.runIf(process.platform === 'linux')('npm start', () => {
  test('serves the page when there is no display', () =>
    expectFallback({}, 'There is no display for Electron'));

  test('serves the page when the download never answers', async () => {
    const mirror = createServer(() => {}).listen(0, '127.0.0.1');
    await once(mirror, 'listening');
    onTestFinished(() => mirror.close().closeAllConnections());
    const ELECTRON_MIRROR = `http://127.0.0.1:${(mirror.address() as AddressInfo).port}/`;
    await expectFallback(
      { DISPLAY: ':99', ELECTRON_OVERRIDE_DIST_PATH: tempFolder(), ELECTRON_MIRROR },
      'The Electron binary could not be downloaded',
    );
  });

  test('serves the page when Electron dies at once', () =>
    expectFallback(electronThatRuns('exit 127'), 'Electron could not start on this system'));

  test('hands the project to Electron, and never as plain Node', async () => {
    const electron = electronThatRuns('echo "$1 [$ELECTRON_RUN_AS_NODE]"');
    const { line, finish } = await start({ ...electron, ELECTRON_RUN_AS_NODE: '1' });
    expect(line).toBe(`${resolve('.')} []`);
    expect(await finish()).toEqual({ status: 0, stderr: '' });
  });
});

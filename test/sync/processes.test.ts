import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runningApp } from '../../src/core/features/sync/lease';
import { findRemote } from '../../src/core/features/sync/remotes';
import { addMany, expectAgreement, openDevice, openPair } from '../support/devices';
import { tempFolder, variablesFor } from '../support/home';
import { LOCI, runCli, runJson, startHelper, startServe } from '../support/processes';
import { startRemote } from '../support/remote';

const soon = <Value>(read: () => Value | Promise<Value>) =>
  expect.poll(read, { timeout: 60_000, interval: 200 });

test('several homes with nothing but a URL and a token agree after syncing at once', async () => {
  const remote = await startRemote({ token: 'sesame' });
  const env = { TURSO_DATABASE_URL: remote.url, TURSO_AUTH_TOKEN: 'sesame' };
  const devices = ['a', 'b', 'c'].map((name) => openDevice(remote, name));
  for (const device of devices) addMany(device, 3);
  for (let round = 0; round < 2; round++) {
    const runs = await Promise.all(devices.map(({ home }) => runCli(home, ['sync'], { env })));
    expect(runs.map(({ status }) => status)).toEqual([0, 0, 0]);
  }
  expect(devices.map((device) => device.titles().length)).toEqual([9, 9, 9]);

  const refused = await runCli(devices[0]!.home, ['sync', '--json'], {
    env: { ...env, TURSO_AUTH_TOKEN: 'stale', LOCI_LOG: 'debug' },
  });
  expect([refused.status, JSON.parse(refused.stdout).error.code]).toEqual([1, 'SYNC_TOKEN_REFUSED']);
  expect(refused.stdout + refused.stderr).not.toContain('stale');
});

test('the commands connect, show and resolve a conflict, choose scopes and disconnect', async () => {
  const { remote, a, b, id } = await openPair('Deploy on Monday');
  remote.token = 'sesame';
  const loci = (args: string[], input?: string) =>
    runCli(b.home, args, { env: { LOCI_KEYCHAIN: 'off' }, input });
  const first = openDevice(remote, 'a', { home: a.home, variables: { TURSO_AUTH_TOKEN: 'sesame' } });
  await first.edit(id, { content: 'Deploy on Tuesday' });
  await first.sync();
  await b.edit(id, { content: 'Deploy on Friday' });

  const connected = await loci(['sync', 'connect', remote.url, '--token', '-'], 'sesame\r\n');
  expect(connected.stdout).toMatch(/Connected to .*\nReceived 1 record and sent 2\.\n1 conflict/);
  expect(await runJson(b.home, ['conflicts'])).toMatchObject({
    conflicts: [
      { memory_id: id, current: { content: 'Deploy on Friday' }, other: { content: 'Deploy on Tuesday' } },
    ],
  });
  // As PowerShell's `>` saves it.
  writeFileSync(join(b.home, 'merge.md'), '\uFEFFDeploy twice', 'utf16le');
  await loci(['conflicts', 'resolve', id, '--merge', 'merge.md']);
  expect(await b.get(id)).toMatchObject({ content: 'Deploy twice', conflicted: false });
  expect((await loci(['status'])).stdout).toMatch(/Sync +1 change waiting[^]*Devices +.*\(this one\), a/);
  expect((await loci(['sync', 'scopes', '--off', 'global'])).stdout).toContain(
    'still holds 1 memory of Global',
  );
  expect((await loci(['sync', 'disconnect'])).stdout).toContain('Disconnected');
});

test('a process that is killed in a pull is taken over at once, from where it stopped', async () => {
  const remote = await startRemote();
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  addMany(a, 1_050);
  await a.sync();
  remote.requests.length = 0;
  remote.fault = () => (remote.requests.length > 1 ? 'hang' : undefined);
  const child = spawn(process.execPath, [LOCI, 'sync'], {
    env: variablesFor(b.home, remote.variables),
    stdio: 'ignore',
  });
  await soon(async () => (await b.status()).progress).toMatchObject({ label: 'Receiving', done: 2_000 });
  child.kill('SIGKILL');
  await once(child, 'exit');
  remote.fault = undefined;
  expect((await b.status()).syncing).toBe(false);
  expect((await b.sync()).pulled).toBe(100);
  await expectAgreement(a, b);
});

test('a helper syncs on start, after a write, when its tool is called, and before it exits', async () => {
  const { remote, a, id } = await openPair();
  const helper = await startHelper(tempFolder(), { env: { TURSO_DATABASE_URL: remote.url } });
  await soon(async () => (await helper.call('get_memory', { memory_id: id })).isError).toBe(false);
  await helper.call('store_memory', { content: 'Soon after' });
  await soon(remote.contents).toContain('Soon after');

  await a.add('On demand');
  await a.sync();
  expect(await helper.call('sync_memories')).toMatchObject({ pulled: 2, isError: false });
  await helper.call('store_memory', { content: 'Last words' });
  await helper.client.close();
  expect(await remote.contents()).toContain('Last words');
});

test('while the app runs it syncs every interval, and helpers leave that to it', async () => {
  const { remote, a, b } = await openPair();
  const env = { TURSO_DATABASE_URL: remote.url, MEMORY_TURSO_SYNC_INTERVAL: '1' };
  const app = await startServe(b.home, { env: { ...env, TURSO_AUTH_TOKEN: 'app' } });
  await soon(() => runningApp(findRemote(b.loci.store).state)).toBeDefined();
  const helper = await startHelper(b.home, { env: { ...env, TURSO_AUTH_TOKEN: 'helper' } });
  await helper.call('store_memory', { content: 'Through the app' });
  await soon(remote.contents).toContain('Through the app');
  await a.add('By the interval');
  await a.sync();
  await soon(b.titles).toContain('By the interval');
  const byHelper = () => remote.requests.filter(({ token }) => token === 'helper').length;
  expect(byHelper()).toBe(0);
  await app.stop();
  await soon(byHelper).toBeGreaterThan(0);
});

test('remote only acknowledges what the remote has, fails clearly offline, and leaves nothing on disk', async () => {
  const { remote, id } = await openPair();
  const [home, TMPDIR] = [tempFolder(), tempFolder()];
  const env = { TURSO_DATABASE_URL: remote.url, LOCI_REMOTE_ONLY: 'true', TMPDIR };
  const helper = await startHelper(home, { env });
  expect((await helper.call('get_memory', { memory_id: id })).memory.content).toBe('Shared');
  await helper.call('store_memory', { content: 'Acknowledged' });
  expect(await remote.contents()).toContain('Acknowledged');

  remote.fault = ({ writes }) => (writes ? { status: 400 } : undefined);
  for (let attempt = 0; attempt < 2; attempt++)
    expect(await helper.call('store_memory', { content: 'Refused' })).toMatchObject({
      isError: true,
      text: expect.stringContaining('not confirmed'),
    });
  remote.fault = () => 'drop';
  const offline = await helper.call('store_memory', { content: 'Offline' });
  expect(offline).toMatchObject({
    isError: true,
    text: expect.stringMatching(/cannot be reached.*remote-only/s),
  });
  expect(offline.text).not.toContain('safe on this device');

  process.kill(helper.pid, 'SIGKILL');
  await helper.client.close();
  remote.fault = undefined;
  expect((await runCli(home, ['add', 'From a command'], { env })).status).toBe(0);
  expect(await remote.contents()).toMatch(/^(?!.*(Refused|Offline)).*From a command/s);
  await soon(() => [readdirSync(home), readdirSync(TMPDIR)]).toEqual([[], []]);
});

test('remote only connects a client to the remote, and refuses what would go with its folder', async () => {
  const { remote } = await openPair();
  const [home, TMPDIR] = [tempFolder(), tempFolder()];
  const env = { TURSO_DATABASE_URL: `${remote.url}?authToken=sesame`, LOCI_REMOTE_ONLY: 'true', TMPDIR };
  const { file, next_step } = await runJson(home, ['connect', 'cursor'], { env });
  expect(JSON.parse(readFileSync(file, 'utf8')).mcpServers.loci.env).toEqual({
    LOCI_REMOTE_ONLY: 'true',
    TURSO_DATABASE_URL: remote.url,
    LOCI_SEMANTIC: 'off',
  });
  expect(next_step).toContain('add TURSO_AUTH_TOKEN');
  expect((await runCli(home, ['connect'], { env })).stdout).toMatch(/cursor +connected/);

  for (const args of [['backup'], ['key', 'create', 'ci']])
    expect((await runJson(home, args, { env })).error.message).toContain('would be gone');
  expect(await runJson(home, ['backup', 'copy.db'], { env })).toMatchObject({ memories: 1 });
  const unnamed = await runJson(home, ['status'], { env: { ...env, TURSO_DATABASE_URL: '' } });
  expect(unnamed.error.remediation).toContain('unset LOCI_REMOTE_ONLY');
});

test('the threads of the app share one temporary replica', async () => {
  const { remote } = await openPair();
  const [home, TMPDIR] = [tempFolder(), tempFolder()];
  const app = await startServe(home, {
    env: { TURSO_DATABASE_URL: remote.url, LOCI_REMOTE_ONLY: 'true', TMPDIR },
  });
  const users = () =>
    readdirSync(TMPDIR).map(
      (folder) => readdirSync(join(TMPDIR, folder)).filter((name) => name.startsWith('user-')).length,
    );
  await soon(() => users().map((count) => count >= 2)).toEqual([true]);
  await app.stop();
  await soon(() => [readdirSync(home), readdirSync(TMPDIR)]).toEqual([[], []]);
});

import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeEach, expect, test, vi } from 'vitest';
import { isRunning } from '../../src/core/platform/is-running';
import { tempFolder, variablesFor } from '../support/home';
import { LOCI, runCli, runJson, startHelper } from '../support/processes';
import { startRemote } from '../support/remote';
import { hasSecretService, startSecretService } from './secret-service';

const TOKEN = 'eyJ.zebrafinch.sig';
/** All that a client passes on. */
const STRIPPED = { LOCI_KEYCHAIN: 'on', MEMORY_TURSO_AUTO_SYNC: 'false' };

beforeEach(({ skip }) => skip(!hasSecretService, 'This needs Linux with dbus and gnome-keyring.'));

async function connect() {
  const [keyring, remote, home] = [
    await startSecretService(),
    await startRemote({ token: TOKEN }),
    tempFolder(),
  ];
  const env = { ...STRIPPED, ...keyring.variables };
  const connected = await runCli(home, ['sync', 'connect', remote.url, '--token', '-'], {
    env,
    input: TOKEN,
  });
  expect(connected.status, connected.stderr).toBe(0);
  return { keyring, remote, home, env };
}

test('a helper finds the token in the keychain, though its client strips the session’s variables', async () => {
  const { keyring, remote, home, env } = await connect();
  expect([keyring.countEntries(), readdirSync(home).filter((name) => name.startsWith('sync-'))]).toEqual([
    1,
    [],
  ]);
  const helper = await startHelper(home, { env: STRIPPED });
  await helper.call('store_memory', { content: 'Herons nest in March' });
  expect(await helper.call('sync_memories')).toMatchObject({ isError: false });
  expect(await remote.contents()).toContain('Herons nest in March');

  // As after an upgrade, when nothing has noted the bus yet.
  rmSync(join(home, 'session-bus'));
  expect(
    (await runCli(home, ['sync'], { env: { ...STRIPPED, XDG_RUNTIME_DIR: keyring.folder } })).status,
  ).toBe(0);

  await runCli(home, ['sync', 'disconnect'], { env });
  expect(keyring.countEntries()).toBe(0);
});

test('with no variable and no note, the bus is found where systemd puts it', async ({ skip }) => {
  const canIsolate = process.getuid?.() === 0 && spawnSync('unshare', ['--mount', 'true']).status === 0;
  skip(!canIsolate, 'This needs root, for a /run of its own.');
  const { keyring, home } = await connect();
  rmSync(join(home, 'session-bus'));
  const script = 'mount -t tmpfs none /run && mkdir /run/user && ln -s "$0" /run/user/0 && exec "$@"';
  const { stdout } = await promisify(execFile)(
    'unshare',
    ['--mount', 'sh', '-c', script, keyring.folder, process.execPath, LOCI, 'sync', '--json'],
    { env: variablesFor(home, STRIPPED) },
  );
  expect(JSON.parse(stdout)).not.toHaveProperty('error');
});

test('a question of the keychain that nobody answers holds neither the lease nor a helper', async () => {
  const { keyring, home, env } = await connect();
  keyring.lock();
  const helper = await startHelper(home, {
    env: { ...STRIPPED, LOCI_KEYCHAIN_TIMEOUT: '600' },
    args: ['--extended'],
  });
  void helper.call('sync_memories').catch(() => {});
  await vi.waitUntil(() => existsSync(join(keyring.folder, 'asked')), { timeout: 30_000 });
  process.kill(helper.pid, 'SIGTERM');
  await vi.waitUntil(() => !isRunning(helper.pid), { timeout: 20_000 });

  const patient = await startHelper(home, {
    env: { ...STRIPPED, LOCI_KEYCHAIN_TIMEOUT: '1' },
    args: ['--extended'],
  });
  expect((await patient.call('sync_memories')).error).toMatchObject({
    code: 'SYNC_TOKEN_REFUSED',
    message: expect.stringContaining('may be locked'),
  });
  expect(await runJson(home, ['sync'], { env: { ...env, TURSO_AUTH_TOKEN: TOKEN } })).not.toHaveProperty(
    'error',
  );
});

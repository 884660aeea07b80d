import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { parseRemoteUrl, parseToken } from '../../src/core/features/sync/remote-url';
import { PERSON } from '../support/core';
import { expectAgreement, openDevice } from '../support/devices';
import { startRemote } from '../support/remote';

const TOKEN = 'eyJ.zebrafinch.sig';
const keychain = vi.hoisted(() => ({ entries: new Map<string, string>(), isLocked: false }));

// test/keychain has the real one.
vi.mock('../../src/core/platform/keychain', () => ({
  async askKeychain(_environment, { action, account, value }) {
    if (keychain.isLocked) throw new Error('no keychain');
    if (action === 'write') keychain.entries.set(account, value);
    if (action === 'delete') keychain.entries.delete(account);
    return keychain.entries.get(account) ?? null;
  },
}));
beforeEach(() => void Object.assign(keychain, { entries: new Map(), isLocked: false }));

const unconnected = (options = {}) => openDevice({ variables: { LOCI_KEYCHAIN: 'on' } }, 'laptop', options);

/** Closes the store first, since closing any handle on a database drops this process's locks on it. */
async function filesWithToken({ loci, home }): Promise<string[]> {
  await loci.close();
  return readdirSync(home, { recursive: true, encoding: 'utf8' })
    .map((name) => join(home, name))
    .filter((file) => statSync(file).isFile() && readFileSync(file, 'latin1').includes('zebrafinch'));
}

test.each([
  ['libsql://db-me.turso.io', 'https://db-me.turso.io', undefined],
  [' "LIBSQL://DB-me.turso.io/?authToken=abc" \n', 'https://db-me.turso.io', 'abc'],
  ['https://db.example:8443/team/', 'https://db.example:8443/team', undefined],
  ['libsql://127.0.0.1:8080?tls=0', 'http://127.0.0.1:8080', undefined],
  ['http://localhost:8080', 'http://localhost:8080', undefined],
  ['http://[::1]:8080', 'http://[::1]:8080', undefined],
])('%s is read as %s', (typed, url, token) => expect(parseRemoteUrl(typed)).toEqual({ url, token }));

test.each([
  ['http://db.example?authToken=zebrafinch', /Plain HTTP/],
  ['libsql://db.example:8080?tls=0', /Plain HTTP/],
  ['http://127.0.0.1.db.example', /Plain HTTP/],
  ['http://localhost:zebrafinch@db.example', /user name/],
  ['file:memory.db', /not the URL/],
  ['zebrafinch', /not the URL/],
  ['', /not the URL/],
])('%s is refused, and not quoted', (typed, cause) => {
  expect(() => parseRemoteUrl(typed)).toThrow(cause);
  expect(() => parseRemoteUrl(typed)).not.toThrow(/zebrafinch/);
});

test('a token is read as people paste it, and one that could break a header is refused', () => {
  expect([' "a.b-c"\r\n', 'Bearer a.b-c', ' '].map(parseToken)).toEqual(['a.b-c', 'a.b-c', undefined]);
  expect(() => parseToken('a\r\nX-Other: b')).toThrow(/line break/);
});

test('connecting merges both sides, keeps the token in the keychain alone, and disconnecting keeps every memory', async () => {
  const remote = await startRemote({ token: TOKEN });
  const [desktop, laptop] = [openDevice(remote, 'desktop'), unconnected()];
  await desktop.add('From the desktop');
  await desktop.sync();
  await laptop.add('From the laptop');
  await expect(laptop.sync()).rejects.toMatchObject({ code: 'SYNC_NOT_CONNECTED' });

  const { status } = await laptop.run('connect_sync', { url: `${remote.url}?authToken=${TOKEN}` });
  expect(status).toMatchObject({
    mode: 'replica',
    url: remote.url,
    token_kept_in: 'keychain',
    scopes: 'all',
  });
  await expectAgreement(desktop, unconnected({ home: laptop.home }));
  expect([[...keychain.entries.values()], await filesWithToken(laptop)]).toEqual([[TOKEN], []]);

  keychain.isLocked = true;
  await expect(laptop.sync()).rejects.toThrow(/keychain, which may be locked/);
  keychain.isLocked = false;
  expect(await laptop.run('disconnect_sync', {})).toMatchObject({ mode: 'local', url: null });
  expect([keychain.entries.size, laptop.titles()]).toEqual([0, ['From the desktop', 'From the laptop']]);
  expect(await remote.contents()).toContain('From the laptop');
});

test('without a keychain the token goes to a private file, with a notice', async () => {
  keychain.isLocked = true;
  const remote = await startRemote({ token: TOKEN });
  const laptop = unconnected();
  const notices: string[] = [];
  const run = laptop.loci.as(PERSON, {
    onEvent: (event) => event.type === 'notice' && notices.push(event.text),
  });
  await run('connect_sync', { url: remote.url, token: TOKEN });
  const [file, ...others] = await filesWithToken(laptop);
  expect([others, notices]).toEqual([[], [expect.stringContaining(file!)]]);
  if (process.platform !== 'win32') expect(statSync(file!).mode & 0o777).toBe(0o600);
  await run('disconnect_sync', {});
  expect(await filesWithToken(laptop)).toEqual([]);
});

test('a test changes nothing, and a connection that fails is not kept', async () => {
  const remote = await startRemote({ token: TOKEN });
  const laptop = unconnected();
  const found = await laptop.run('test_sync_connection', { url: remote.url, token: TOKEN });
  expect(found).toEqual({ url: remote.url, empty: true, team: false, encrypted: false, read_only: false });
  expect(await remote.sql("SELECT name FROM sqlite_schema WHERE name LIKE 'loci%'")).toEqual([]);
  await expect(laptop.run('connect_sync', { url: remote.url, token: 'wrong' })).rejects.toMatchObject({
    code: 'SYNC_TOKEN_REFUSED',
  });
  expect([(await laptop.status()).mode, keychain.entries.size]).toEqual(['local', 0]);
});

test('the environment names one more remote, and a kept token goes to no other URL', async () => {
  const [saved, named] = [await startRemote({ token: TOKEN }), await startRemote()];
  const laptop = unconnected();
  await laptop.add('Goes to both');
  await laptop.run('connect_sync', { url: saved.url, token: TOKEN });
  await laptop.run('set_sync_settings', { interval_seconds: 60 });
  const variables = { ...named.variables, MEMORY_TURSO_SYNC_INTERVAL: '7' };
  const script = unconnected({ home: laptop.home, variables });
  expect((await script.sync()).status).toMatchObject({
    url: named.url,
    interval_seconds: 7,
    auto_sync: false,
    warnings: [],
  });
  expect(named.requests.filter(({ token }) => token)).toEqual([]);
  expect(await named.contents()).toContain('Goes to both');
  expect((await script.status()).remotes.map(({ url }) => url)).toEqual([named.url, saved.url]);
  expect(await laptop.status()).toMatchObject({ url: saved.url, interval_seconds: 60, auto_sync: true });
});

test('disconnecting stops a sync that is under way', async () => {
  const remote = await startRemote();
  const laptop = unconnected();
  await laptop.run('connect_sync', { url: remote.url });
  await laptop.add('Stays here');
  remote.fault = () => laptop.run('disconnect_sync', {}).then(() => undefined);
  await expect(laptop.sync()).rejects.toMatchObject({ code: 'SYNC_NOT_CONNECTED' });
  expect(await remote.contents()).not.toContain('Stays here');
});

test('a variable that names no remote shows in the status, and local work goes on', async () => {
  const laptop = unconnected({ variables: { TURSO_DATABASE_URL: 'my-database' } });
  await laptop.add('Works');
  expect((await laptop.status()).last_error?.message).toContain('not the URL');
});

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isBypassed } from '../../src/core/platform/network/bypass';
import { noteResolvedProxy } from '../../src/core/platform/network/noted-settings';
import { parseSystemProxy } from '../../src/core/platform/network/system-proxy';
import { startHub } from '../recall/hub';
import { openDevice } from '../support/devices';
import { tempFolder } from '../support/home';
import { runCli, startHelper } from '../support/processes';
import { startRemote } from '../support/remote';
import { HOST, startCompanyNetwork } from './proxy';

async function startCompany() {
  const remote = await startRemote({ token: 'sesame' });
  const network = await startCompanyNetwork(remote.url);
  const variables = { ...remote.variables, TURSO_DATABASE_URL: network.url };
  const open = (more: Record<string, string>, home?: string) =>
    openDevice({ variables }, 'laptop', { variables: more, home });
  return { remote, network, variables, open };
}

test('a helper that its client starts without variables syncs by the way that a terminal knew', async () => {
  const { remote, network, variables } = await startCompany();
  const home = tempFolder();
  expect((await runCli(home, ['connect', 'cursor'], { env: network.variables })).status).toBe(0);
  const helper = await startHelper(home, { env: variables });
  await helper.call('store_memory', { content: 'Through the proxy' });
  expect(await helper.call('sync_memories')).toMatchObject({ isError: false });
  expect(await remote.contents()).toContain('Through the proxy');
  expect(new Set(network.seen)).toEqual(new Set([new URL(network.url).host]));
});

test('the process that downloads models goes through the proxy too, and says what stops it', async () => {
  const hub = await startHub((_, response) => response.writeHead(418).end());
  const network = await startCompanyNetwork(hub.url);
  const env = { LOCI_SEMANTIC: 'on', HF_ENDPOINT: network.url };
  const home = tempFolder();
  const { HTTPS_PROXY, NODE_EXTRA_CA_CERTS } = network.variables;
  expect((await runCli(home, ['index'], { env: { ...env, HTTPS_PROXY } })).stderr).toMatch(
    /does not trust[^]*SSL_CERT_FILE/,
  );
  expect(hub.requests).toEqual([]);
  expect((await runCli(home, ['index'], { env: { ...env, NODE_EXTRA_CA_CERTS } })).stderr).toContain(
    'answered 418',
  );
  network.filter = '<html>Blocked</html>';
  expect((await runCli(home, ['index'], { env })).stderr).toContain('web filter');
});

test('a noted proxy gives way to a direct connection on another network, and one in the variables does not', async () => {
  const { network, open } = await startCompany();
  const terminal = open(network.variables);
  await terminal.sync();
  network.leave();
  network.openDirectWay();
  await expect(open(network.variables, terminal.home).sync()).rejects.toMatchObject({
    code: 'SYNC_OFFLINE',
    message: expect.stringContaining(`proxy 127.0.0.1:${network.proxyPort} cannot be reached`),
  });
  expect((await open({}, terminal.home).sync()).status.last_error).toBeNull();
});

test('NO_PROXY is kept to, an empty variable forgets the proxy, and loopback never meets one', async () => {
  const { remote, network, open } = await startCompany();
  network.openDirectWay();
  const { home, sync } = open({ ...network.variables, no_proxy: 'intranet.example, company.test' });
  await open({ ...network.variables, TURSO_DATABASE_URL: network.url.replace(HOST, 'localhost') }).sync();
  await open({ ...network.variables, NO_PROXY: 'db.*' }).sync();
  await sync();
  await open({}, home).sync();
  await open({ HTTPS_PROXY: '' }, home).sync();
  expect(readFileSync(join(home, 'network.json'), 'utf8')).not.toContain('127.0.0.1');
  await openDevice(remote, 'local', { variables: { HTTP_PROXY: network.variables.HTTPS_PROXY } }).sync();
  expect(network.seen).toEqual([]);
});

test('a proxy’s password is sent to it, and reaches no file and no message', async () => {
  const { network, open } = await startCompany();
  network.credentials = 'ann:p@ss/word';
  const withPassword = (password: string) => ({
    ...network.variables,
    HTTPS_PROXY: `ann:${password}@127.0.0.1:${network.proxyPort}`,
  });
  const { home, sync } = open(withPassword('p%40ss%2Fword'));
  await sync();
  await expect(open({}, home).sync()).rejects.toThrow('asks for a name and a password');
  const unescaped = open(withPassword('p@ss/word%'), home);
  await expect(unescaped.sync()).rejects.toThrow('address cannot be read');
  expect(
    readFileSync(join(home, 'network.json'), 'utf8') + JSON.stringify(await unescaped.status()),
  ).not.toMatch(/ss\/word|%2Fword|ann:/);
});

test('a proxy’s or a filter’s refusal is no bad token, and sync goes on by itself', async () => {
  const { remote, network, open } = await startCompany();
  const laptop = open(network.variables);
  await laptop.add('Waits');
  for (const [block, words] of [
    [{ refusal: 403 }, 'refused the connection (HTTP 403)'],
    [{ refusal: 503 }, 'did not reach its host'],
    [{ refusal: undefined, filter: '<html>Blocked: uncategorized site</html>' }, 'web filter'],
  ] as const) {
    Object.assign(network, block);
    await expect(laptop.sync()).rejects.toThrow(words);
    expect(await laptop.status()).toMatchObject({ changes_waiting: 1, retry_at: expect.any(String) });
  }
  network.filter = undefined;
  await laptop.sync();
  expect(await remote.contents()).toContain('Waits');
});

test('the token is not sent to a proxy whose authority is unknown', async () => {
  const { remote, network, open } = await startCompany();
  await expect(open({ HTTPS_PROXY: network.variables.HTTPS_PROXY }).sync()).rejects.toThrow('does not trust');
  expect(remote.requests).toEqual([]);
});

test('what the app learns from a proxy script serves every process, until it learns otherwise', async () => {
  const { network, open } = await startCompany();
  const [home, variables] = [tempFolder(), { SSL_CERT_FILE: network.authorityFile }];
  noteResolvedProxy(home, `PROXY 127.0.0.1:${network.proxyPort};DIRECT`);
  await open(variables, home).sync();
  network.openDirectWay();
  network.seen.length = 0;
  noteResolvedProxy(home, 'DIRECT');
  await open(variables, home).sync();
  expect(network.seen).toEqual([]);
});

test('a SOCKS proxy is used, and gives way to a direct connection once it is gone', async () => {
  const { network, open } = await startCompany();
  const home = tempFolder();
  const variables = { SSL_CERT_FILE: network.authorityFile };
  noteResolvedProxy(home, `SOCKS5 127.0.0.1:${network.socksPort}`);
  await open(variables, home).sync();
  expect(network.seen).toContain('socks');
  await open({ ...variables, HTTPS_PROXY: `socks5h://127.0.0.1:${network.socksPort}` }).sync();
  network.leave();
  network.openDirectWay();
  expect((await open(variables, home).sync()).status.last_error).toBeNull();
});

test('a noted address that cannot be read is passed over', async () => {
  const { network, open } = await startCompany();
  const home = tempFolder();
  noteResolvedProxy(home, 'PROXY 127.0.0.1/:8080');
  network.openDirectWay();
  expect((await open({ SSL_CERT_FILE: network.authorityFile }, home).sync()).status.last_error).toBeNull();
});

test.runIf(
  spawnSync('gsettings', ['list-keys', 'org.gnome.system.proxy']).status === 0 &&
    process.platform === 'linux',
)('GNOME’s proxy is used with no variable, and what it forbids is not tried directly', async () => {
  const { remote, network, open } = await startCompany();
  const home = tempFolder();
  mkdirSync(join(home, '.config/glib-2.0/settings'), { recursive: true });
  writeFileSync(
    join(home, '.config/glib-2.0/settings/keyfile'),
    `[system/proxy]\nmode='manual'\nignore-hosts=['*.intranet.example']\n[system/proxy/http]\nhost='127.0.0.1'\nport=${network.proxyPort}\n`,
  );
  const { sync } = open({ GSETTINGS_BACKEND: 'keyfile', SSL_CERT_FILE: network.authorityFile }, home);
  network.openDirectWay();
  network.refusal = 403;
  await expect(sync()).rejects.toThrow('refused the connection');
  expect(remote.requests).toEqual([]);
  network.refusal = undefined;
  network.seen.length = 0;
  await sync();
  expect(network.seen).not.toEqual([]);
});

test.each([
  ['*', 'db.example', undefined],
  ['mill,<local>', 'db', 'db.example'],
  ['10.*', '10.1.2.3', '110.1.2.3'],
  ['*Corp.example', 'db.mycorp.example', 'db.corpxexample'],
  ['bad/99 10.0.0.0/8', '10.200.0.1', '11.0.0.1'],
  ['172.16/12', '172.20.0.1', 'db.example'],
  ['fd00::/8', '[fd12::1]', '[fe80::1]'],
])('the exception %s covers %s', (rule, covered, other) => {
  expect(isBypassed(covered, rule)).toBe(true);
  if (other) expect(isBypassed(other, rule)).toBe(false);
});

const registry = (enabled: number, server: string) =>
  `\r\nHKEY_CURRENT_USER\\Software\r\n    ProxyEnable    REG_DWORD    0x${enabled}\r\n    ProxyServer    REG_SZ    ${server}\r\n    ProxyOverride    REG_SZ    *.local;mill\r\n`;
const scutil = (enabled: number) =>
  `<dictionary> {\n  ExceptionsList : <array> {\n    0 : *.local\n    1 : mill\n  }\n  HTTPSEnable : ${enabled}\n  HTTPSPort : 8080\n  HTTPSProxy : gate\n}\n`;
const gsettings = (mode: string) =>
  `org.gnome.system.proxy ignore-hosts ['*.local', 'mill']\norg.gnome.system.proxy mode '${mode}'\norg.gnome.system.proxy.https host 'gate'\norg.gnome.system.proxy.https port 8080\n`;

test.each([
  ['win32', registry(1, 'gate:8080'), registry(0, 'gate:8080')],
  ['win32', registry(1, 'http=other:80;https=gate:8080'), registry(1, 'ftp=other:21')],
  ['darwin', scutil(1), scutil(0)],
  ['linux', gsettings('manual'), gsettings('none')],
  ['linux', gsettings('manual').replaceAll('.https', '.http'), gsettings('manual').replace('8080', '0')],
] as const)('the settings of %s are read', (platform, on, off) => {
  expect(parseSystemProxy(platform, on)).toMatchObject({ https: 'http://gate:8080', bypass: '*.local,mill' });
  expect(parseSystemProxy(platform, off)).toBeUndefined();
});

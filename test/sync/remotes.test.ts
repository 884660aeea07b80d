import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { summarizeSync } from '../../src/shared/sync-summary';
import { SECRET, startTeam, syncAll, TEAM, textsOn, unconnected } from '../laws/support';
import { openDevice } from '../support/devices';
import { runCli, runJson, startHelper } from '../support/processes';
import { startRemote } from '../support/remote';

async function startBoth() {
  const team = await startTeam();
  const own = await startRemote({ token: 'own-token' });
  await team.ann.run('connect_sync', { url: own.url, name: 'own', token: 'own-token' });
  return { ...team, own };
}

test('a second remote stands beside the first, with its own token, scopes, schedule and one request when idle', async () => {
  const { ann, bob, remote, own, expectNoLeak } = await startBoth();
  await ann.add(SECRET);
  await bob.add('Mill rule', { workspace: TEAM });
  await ann.run('set_sync_settings', { remote: 'own', interval_seconds: 60 });
  await bob.sync();
  await ann.sync();
  expect(await own.contents()).toMatch(new RegExp(`${SECRET}.*Mill rule`));
  await expectNoLeak();
  expect((await ann.status()).remotes).toMatchObject([
    { name: 'acme', team: true, scopes: 'some', interval_seconds: 300 },
    { name: 'own', team: false, scopes: 'all', interval_seconds: 60 },
  ]);
  expect(remote.requests.filter(({ token }) => token)).toEqual([]);
  expect((await ann.sync()).requests).toBe(2);
  await expect(ann.run('set_sync_scopes', { global: true })).rejects.toThrow('several remotes');
  await expect(ann.run('connect_sync', { url: (await startRemote()).url, name: 'OWN' })).rejects.toThrow(
    'Another remote',
  );
  expect((await ann.run('disconnect_sync', { remote: 'acme' })).remotes).toMatchObject([{ name: 'own' }]);
});

test('one that refuses is named, and the other syncs', async () => {
  const { ann, remote, own } = await startBoth();
  own.token = 'another';
  await ann.add('Mill rule', { workspace: TEAM });
  await expect(ann.sync()).rejects.toMatchObject({
    code: 'SYNC_TOKEN_REFUSED',
    message: expect.stringMatching(/^own: .* Synced: acme\.$/),
  });
  expect(await remote.contents()).toContain('Mill rule');
  expect(summarizeSync(await ann.status()).text).toBe('own: Sync needs attention');
});

test('one that hangs holds up no other in a helper', async () => {
  const { ann, remote, own } = await startBoth();
  remote.fault = () => 'hang';
  const helper = await startHelper(ann.home);
  await helper.call('store_memory', { content: 'Mill rule', workspace: TEAM });
  await expect.poll(own.contents, { timeout: 20_000 }).toContain('Mill rule');
  expect((await ann.status()).remotes[0].syncing).toBe(true);
});

test('the variables for one remote never pass on to another', async () => {
  const [own, team] = [await startRemote({ token: 'own-token' }), await startRemote()];
  const ann = unconnected('ann', { TURSO_AUTH_TOKEN: 'own-token', LOCI_SYNC_SCOPES: 'all' });
  await ann.add(SECRET);
  await ann.run('connect_sync', { url: own.url, name: 'own' });
  await ann.run('connect_sync', { url: team.url, team: true });
  await ann.run('disconnect_sync', { remote: 'own' });
  await ann.sync();
  const env = { TURSO_DATABASE_URL: own.url, TURSO_AUTH_TOKEN: 'own-token' };
  expect((await runCli(ann.home, ['sync', 'connect', team.url], { env })).status).toBe(0);
  expect(team.requests.filter(({ token, body }) => token || body.includes(SECRET))).toEqual([]);
});

test('a database in the place of a team’s starts with no scope for each member, and my own keeps all', async () => {
  const [team, next, own] = [await startRemote(), await startRemote(), await startRemote()];
  await unconnected('first').run('connect_sync', { url: team.url, team: true });
  await openDevice(own, 'desktop').sync();
  for (const name of ['ann', 'bob']) {
    const member = openDevice(team, name);
    await member.add(SECRET);
    await member.sync();
    expect((await openDevice(next, name, { home: member.home }).sync()).status.scopes).toBe('none');
  }
  const laptop = openDevice(team, 'laptop');
  await laptop.sync();
  expect((await openDevice(own, 'laptop', { home: laptop.home }).sync()).status.scopes).toBe('all');
  expect(next.bytes()).not.toContain(SECRET);

  const { ann } = await startTeam();
  await ann.run('disconnect_sync', {});
  expect((await ann.run('connect_sync', { url: (await startRemote()).url })).status.scopes).toBe('none');
  expect((await ann.run('connect_sync', { url: (await startRemote()).url })).remote.scopes).toBe('all');
});

test('a backup is made before the first sync with each remote, and only then', async () => {
  const ann = unconnected('ann');
  const backups = () => readdirSync(join(ann.home, 'backups')).filter((name) => name.endsWith('-sync.db'));
  for (const count of [1, 2]) {
    await ann.add(`Note ${count}`);
    await ann.run('connect_sync', { url: (await startRemote()).url });
    await ann.add(`Later note ${count}`);
    await ann.sync();
    expect(backups()).toHaveLength(count);
  }
});

test('a connection that fails promises no retry', async () => {
  const remote = await startRemote();
  remote.fault = () => ({ status: 500 });
  const failure = await unconnected('ann')
    .run('connect_sync', { url: remote.url })
    .catch((error) => error);
  expect(failure.remediation).toMatch(/^If it lasts/);
});

test('an invitation holds no token or key, and its commands join the team', async () => {
  const remote = await startRemote({ token: 'team-token' });
  const [ann, bob] = [unconnected('ann'), unconnected('bob')];
  const { recovery_key } = await ann.run('connect_sync', {
    url: remote.url,
    token: 'team-token',
    name: 'acme',
    team: true,
    encrypt: true,
  });
  await ann.add('Mill rule', { workspace: TEAM });
  await ann.run('set_sync_scopes', { on: [TEAM] });
  await ann.run('connect_sync', { url: (await startRemote()).url, name: 'own' });
  await syncAll(ann);
  const invitation = await runJson(ann.home, ['sync', 'invite']);
  expect(JSON.stringify(invitation)).not.toMatch(new RegExp(`team-token|${recovery_key}`));
  const env = { TURSO_AUTH_TOKEN: 'team-token', LOCI_SYNC_KEY: recovery_key! };
  for (const command of invitation.commands) await runCli(bob.home, command.split(' ').slice(1), { env });
  expect(await textsOn(bob)).toEqual(['Mill rule']);
  expect((await runJson(ann.home, ['sync', 'invite', '--remote', 'own'])).error.message).toContain(
    'your own',
  );
  remote.requests.length = 0;
  expect([(await runCli(ann.home, ['sync', '--remote', 'own'])).status, remote.requests]).toEqual([0, []]);
});

test('a token that the environment still holds for one remote is not sent to another server', async () => {
  const [own, other] = [await startRemote({ token: 'own-token' }), await startRemote()];
  const ann = unconnected('ann', { TURSO_AUTH_TOKEN: 'own-token' });
  await ann.run('connect_sync', { url: own.url, name: 'own', token: 'own-token' });
  const url = other.url.replace('127.0.0.1', 'localhost');
  await expect(ann.run('connect_sync', { url, token: 'own-token' })).rejects.toThrow(/token of “own”/);
  expect(other.requests).toEqual([]);
});

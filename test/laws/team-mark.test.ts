/** The first law, for a team's database that was emptied: its members still know whose it is. */
import { describe, expect, test } from 'vitest';
import { openDevice } from '../support/devices';
import { startRemote } from '../support/remote';
import { SECRET, startTeam, syncAll, TEAM, textsOn, unconnected } from './support';

const FIRST_SECRET = 'timbuktu';

describe.each([
  ['has a memory to send', true],
  ['has nothing to send', false],
])('a newcomer connects first to the emptied database, and a member who %s syncs', (_what, hasMemory) => {
  async function startEmptied() {
    const team = await startTeam();
    const { remote, ann, bob } = team;
    if (hasMemory) await ann.add('Mill rule', { workspace: TEAM });
    await syncAll(ann, bob);
    await remote.restore();
    const first = unconnected('first');
    await first.add(FIRST_SECRET, { tags: [FIRST_SECRET] });
    await first.run('connect_sync', { url: remote.url });
    await bob.sync();
    return { ...team, first };
  }

  test('later newcomers upload nothing', async () => {
    const { remote, expectNoLeak } = await startEmptied();
    const connecting = unconnected('second');
    const scripted = openDevice(remote, 'third');
    for (const device of [connecting, scripted]) await device.add(SECRET);
    await connecting.run('connect_sync', { url: remote.url });
    await expectNoLeak(connecting, scripted);
    expect(await connecting.status()).toMatchObject({ team: true, scopes: 'none' });
  });

  test("the first newcomer's next sync takes back what she uploaded, and she keeps it", async () => {
    const { remote, ann, bob, first, expectNoLeak } = await startEmptied();
    await first.add(SECRET);
    await first.sync();
    expect(await remote.contents()).not.toContain(FIRST_SECRET);
    await expectNoLeak(first);
    expect(await textsOn(first)).toEqual([FIRST_SECRET, SECRET]);
    for (const member of [ann, bob]) expect(await textsOn(member)).toEqual(hasMemory ? ['Mill rule'] : []);
  });
});

test('the mark returns each time that the database is emptied', async () => {
  const { remote, ann } = await startTeam();
  for (const name of ['first', 'second']) {
    await remote.restore();
    await unconnected(name).run('connect_sync', { url: remote.url });
    await ann.sync();
    expect((await ann.run('test_sync_connection', { url: remote.url })).team).toBe(true);
  }
});

test('the mark returns to a database that was rewound to before it was set', async () => {
  const remote = await startRemote();
  const ann = unconnected('ann');
  await ann.run('connect_sync', { url: remote.url, choose_scopes: true });
  const unmarked = await remote.snapshot();
  await ann.run('connect_sync', { url: remote.url, team: true });
  await remote.restore(unmarked);
  await ann.sync();
  expect((await ann.run('test_sync_connection', { url: remote.url })).team).toBe(true);
});

test("a member who used another team's database in between still knows the first", async () => {
  const { remote, ann, expectNoLeak } = await startTeam();
  await ann.add(SECRET);
  await ann.run('disconnect_sync', {});
  await ann.run('connect_sync', { url: (await startRemote()).url, team: true });
  await ann.run('set_sync_scopes', { all: true });
  await remote.restore();
  await ann.run('connect_sync', { url: remote.url });
  await expectNoLeak();
});

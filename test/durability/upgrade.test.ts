/** Devices that the release left in the middle of their work: see make-upgrade-fixture.ts. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Database } from '../../src/core/platform/db/database';
import { openDevice, type Device } from '../support/devices';
import { tempFolder } from '../support/home';
import { startRemote } from '../support/remote';

const MILL = 'github.com/acme/mill';
const TITLES = ['Clashing', 'Edited', 'Moved', 'Moved offline', 'New', 'Row'];
const fixture = (name: string) =>
  gunzipSync(readFileSync(join(import.meta.dirname, 'format-1', `upgrade-${name}.gz`)));

async function startReleasedRemote() {
  const remote = await startRemote();
  for (const sql of JSON.parse(fixture('remote.json').toString())) await remote.sql(sql);
  return remote;
}

function upgraded(
  name: string,
  { url }: { url: string },
  connectedTo: { variables: Record<string, string> },
) {
  const home = tempFolder();
  writeFileSync(join(home, 'memory.db'), fixture(`${name}.db`));
  const db = new Database(join(home, 'memory.db'));
  db.run("UPDATE local_state SET value = replace(value, 'REMOTE_URL', ?)", [url]);
  db.close();
  return openDevice(connectedTo, name, { home });
}

async function shown({ run, get }: Device) {
  const { memories } = await run('list_memories', { sort: 'title', order: 'asc' });
  const whole = await Promise.all(memories.map(({ id }) => get(id)));
  return {
    memories: whole.map(({ id, title, content, tags, workspace }) => ({
      id,
      title,
      content,
      tags,
      workspace,
    })),
    ...(({ relationships, trashed }) => ({ relationships, trashed }))(await run('get_status', {})),
  };
}

test.each([
  ['laptop', 'desktop', 'spare'],
  ['desktop', 'spare', 'laptop'],
  ['spare', 'laptop', 'desktop'],
])('updated in the order %s, %s, %s, the devices catch up with nothing lost or doubled', async (...names) => {
  const remote = await startReleasedRemote();
  const devices = [...names.map((name) => upgraded(name, remote, remote)), openDevice(remote, 'fresh')];
  for (const device of [...devices, ...devices, ...devices]) await device.sync();

  const [first, ...others] = await Promise.all(devices.map(shown));
  for (const other of others) expect(other).toEqual(first);
  expect(first).toMatchObject({
    memories: [
      { title: 'Clashing', content: 'The port is 7070\nThe end\nAn added line' },
      { title: 'Edited', content: 'FIRST\nsecond\nTHIRD' },
      { title: 'Moved', content: 'Rule', tags: ['kept'], workspace: MILL },
      { title: 'Moved offline', workspace: MILL },
      { title: 'New' },
      { title: 'Row', id: '1' },
    ],
    relationships: 1,
    trashed: 0,
  });
  for (const [at, device] of devices.entries()) {
    const { conflicts } = await device.run('list_conflicts', {});
    expect(conflicts.filter(({ current }) => !current).map(({ other }) => other.content)).toEqual(
      names[at] === 'desktop' ? ['Base\nNever sent'] : [],
    );
    expect(await device.run('check_health', {})).toMatchObject({ sound: true });
    expect(await device.sync()).toMatchObject({ pulled: 0, pushed: 0, requests: 1 });
  }
  expect(await remote.contents()).not.toMatch(/Wiped|Dropped|Never sent/);
  expect(await remote.sql('SELECT title FROM loci_memories GROUP BY title ORDER BY title')).toEqual(
    TITLES.map((title) => [title]),
  );
});

test('the first sync moves the remote to a format at which a released device pauses, and sends nothing twice', async () => {
  const remote = await startReleasedRemote();
  expect(await remote.sql('SELECT format FROM loci_state')).toEqual([['1']]);
  await upgraded('laptop', remote, remote).sync();
  expect(await remote.sql('SELECT format FROM loci_state')).toEqual([['2']]);
  expect(remote.requests.map(({ body }) => body).join()).not.toMatch(/second|Stays one|From a file/);
});

test('a token that only reads gets all of a remote that no device has updated', async () => {
  const remote = await startReleasedRemote();
  remote.fault = ({ writes }) => (writes ? { status: 403, body: 'read-only' } : undefined);
  const reader = openDevice(remote, 'reader');
  await reader.sync();
  expect(reader.titles()).toEqual(['Clashing', 'Edited', 'Erased offline', 'Moved', 'Moved offline', 'Row']);
});

test.each(['laptop', 'fresh'])(
  "the past of a memory that the release moved does not follow it from %s to a team's remote",
  async (name) => {
    const own = await startReleasedRemote();
    const team = await startRemote();
    const unconnected = { variables: { LOCI_KEYCHAIN: 'off' } };
    const device = name === 'fresh' ? openDevice(unconnected, name) : upgraded(name, own, unconnected);
    await device.run('connect_sync', { url: own.url });
    await device.run('connect_sync', { url: team.url, team: true });
    await device.run('set_sync_scopes', { on: [MILL], remote: team.url });
    await device.sync();

    const colleague = openDevice(team, 'colleague', { variables: { LOCI_SYNC_SCOPES: MILL } });
    await colleague.sync();
    expect((await shown(colleague)).memories).toMatchObject([
      { title: 'Moved', content: 'Rule', tags: ['kept'] },
    ]);
    expect(team.requests.map(({ body }) => body).join()).not.toMatch(/salary|grumble/);
    const { id } = (await shown(colleague)).memories[0]!;
    expect((await device.run('get_memory_history', { memory_id: id })).total).toBe(2);
  },
);

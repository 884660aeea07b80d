import { expect, test } from 'vitest';
import { expectAgreement, openDevice } from '../support/devices';
import { startRemote } from '../support/remote';

const MILL = 'github.com/acme/mill';
const unconnected = (name: string) => openDevice({ variables: { LOCI_KEYCHAIN: 'off' } }, name);
const everSent = (remote) => remote.requests.map(({ body }) => body).join();

async function startTeam() {
  const remote = await startRemote();
  const [ann, bob] = [unconnected('ann'), unconnected('bob')];
  const personal = await ann.add('Personal diary');
  const work = await ann.add('Mill rule', { workspace: MILL });
  await ann.run('create_relationship', {
    from_memory_id: work.id,
    to_memory_id: personal.id,
    relationship_type: 'RELATED_TO',
  });
  await bob.add('Private shopping');
  await ann.run('connect_sync', { url: remote.url, team: true });
  await ann.run('set_sync_scopes', { on: ['mill'] });
  await ann.sync();
  await bob.run('connect_sync', { url: remote.url });
  return { remote, ann, bob, personal, work };
}

test("a team's database starts with no scope chosen, also for one who does not say that it is a team's", async () => {
  const { remote, ann, bob, personal, work } = await startTeam();
  expect(await bob.status()).toMatchObject({ team: true, scopes: 'none', changes_waiting: 0 });
  expect(bob.titles()).toEqual(['Private shopping']);
  expect((await bob.run('list_sync_scopes', {})).scopes).toEqual([
    { workspace: null, name: 'Global', synced: false, memories: 1, on_remote: 0 },
    { workspace: MILL, name: 'mill', synced: false, memories: 0, on_remote: 1 },
  ]);

  await bob.run('set_sync_scopes', { on: ['mill'] });
  await bob.sync();
  await bob.edit(work.id, { append: 'by Bob' });
  await bob.sync();
  await ann.sync();
  expect((await ann.get(work.id)).content).toBe('Mill rule\nby Bob');
  expect(everSent(remote)).not.toMatch(new RegExp(`diary|shopping|RELATED_TO|${personal.id}`));
  expect((await ann.status()).changes_waiting).toBe(0);
});

test("a remote named by the environment syncs every scope, unless it is marked as a team's or the variable says otherwise", async () => {
  const plain = await startRemote();
  expect((await openDevice(plain, 'script').sync()).status.scopes).toBe('all');

  const { remote } = await startTeam();
  const [cautious, chosen] = [
    openDevice(remote, 'vm'),
    openDevice(remote, 'ci', { variables: { LOCI_SYNC_SCOPES: `https://${MILL}.git` } }),
  ];
  for (const device of [cautious, chosen]) {
    await device.add('Local secret');
    await device.sync();
  }
  expect([cautious.titles(), chosen.titles()]).toEqual([['Local secret'], ['Local secret', 'Mill rule']]);
  await remote.restore();
  await cautious.sync();
  expect(everSent(remote)).not.toContain('Local secret');
  expect(await remote.sql('SELECT team > 0 FROM loci_state')).toEqual([['1']]);
});

test('turning a scope off says what the remote holds, and turning it on again catches up both ways', async () => {
  const remote = await startRemote();
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  const { id } = await a.add('Mill rule', { workspace: MILL });
  await expectAgreement(a, b);
  await expect(a.run('set_sync_scopes', { off: ['mil'] })).rejects.toThrow(/No workspace is named/);
  expect((await a.run('set_sync_scopes', { off: [MILL] })).notice).toContain('still holds 1 memory of mill');

  await a.edit(id, { add_tags: ['offline-tag'] });
  await b.edit(id, { add_tags: ['b'], append: 'by b' });
  await a.add('In a new workspace', { workspace: 'weir' });
  for (const device of [a, b, a]) await device.sync();
  expect(everSent(remote)).not.toContain('offline-tag');
  expect([(await a.get(id)).content, b.titles()]).toEqual(['Mill rule', ['In a new workspace', 'Mill rule']]);

  await a.run('set_sync_scopes', { all: true });
  await expectAgreement(a, b);
  expect(await b.get(id)).toMatchObject({ content: 'Mill rule\nby b', tags: ['offline-tag', 'b'] });
});

test('a memory that moves into a scope that syncs goes with its links, and leaves its history to its author', async () => {
  const { ann, bob, personal } = await startTeam();
  await bob.run('set_sync_scopes', { on: [MILL] });
  await ann.edit(personal.id, { append: 'second page' });
  await ann.sync();
  await ann.edit(personal.id, { workspace: MILL });
  await ann.sync();
  await bob.sync();
  expect((await bob.run('get_memory_history', { memory_id: personal.id })).total).toBe(1);
  expect((await ann.run('get_memory_history', { memory_id: personal.id })).total).toBe(3);
  expect((await bob.run('get_status', {})).relationships).toBe(1);
});

test('an erasure stays on its device if the memory did, and clears the remote if that holds it', async () => {
  const { remote, ann, personal, work } = await startTeam();
  await ann.run('set_sync_scopes', { all: false });
  await ann.run('erase_memories', { memory_ids: [personal.id, work.id] });
  await ann.sync();
  expect(everSent(remote)).not.toContain(personal.id);
  expect(await remote.contents()).not.toContain('Mill rule');
});

test("a colleague's erasure does not reach a private memory with the same derived id", async () => {
  const { ann, bob } = await startTeam();
  const entity = { type: 'entity', title: 'Alice' };
  const [shared, own] = [await ann.add('- a client', entity), await bob.add('- my sister', entity)];
  await ann.run('set_sync_scopes', { global: true });
  await ann.sync();
  await bob.sync();
  await ann.run('erase_memories', { memory_ids: [shared.id] });
  await ann.sync();
  await bob.sync();
  expect([own.id, (await bob.get(own.id)).content]).toEqual([shared.id, '- my sister']);
});

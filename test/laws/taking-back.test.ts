/** Making a shared memory private, or moving it out, removes it from the team. What a colleague wrote stays with them. */
import { expect, test } from 'vitest';
import { deviceId } from '../../src/core/kernel/device';
import { PERSON } from '../support/core';
import { startRemote } from '../support/remote';
import {
  DIARY,
  everythingOn,
  memoriesOn,
  SECRET,
  startTeam,
  syncAll,
  TEAM,
  textsOn,
  unconnected,
} from './support';

const REMARK = `Mill rule\n${SECRET}`;

async function startShared() {
  const team = await startTeam();
  const { ann, bob, remote } = team;
  const { id } = await ann.add(REMARK, { workspace: TEAM, tags: [SECRET] });
  await syncAll(ann, bob);
  async function expectGone(): Promise<void> {
    await syncAll(ann, bob);
    expect(await remote.contents()).not.toContain(SECRET);
    expect(await everythingOn(bob)).not.toContain(SECRET);
  }
  return { ...team, id, expectGone };
}

test.each([{ private: true }, { workspace: DIARY }, { scope: 'personal' }, { scope: 'global' }])(
  '%j takes it back, says that it may have been read, and leaves its history with its author',
  async (change) => {
    const { ann, id, expectGone } = await startShared();
    await ann.edit(id, { content: `${REMARK} indeed` });
    const events: object[] = [];
    await ann.loci.as(PERSON, { onEvent: (event) => events.push(event) })('update_memory', {
      memory_id: id,
      ...change,
    });
    await expectGone();
    expect(JSON.stringify(events)).toMatch(/removed from “acme”.*may have been read/);
    expect(await textsOn(ann)).toEqual([`${REMARK} indeed`]);
    expect((await ann.run('get_memory_history', { memory_id: id })).total).toBe(3);
    expect(await memoriesOn(ann, { trashed: true })).toEqual([]);
  },
);

test('what was not sent yet never is, nor what was moved out before the team was joined', async () => {
  const { ann, admit, expectNoLeak } = await startTeam();
  const newcomer = unconnected('cy');
  for (const device of [ann, newcomer])
    await device.edit((await device.add(SECRET, { workspace: TEAM })).id, { private: true });
  await expectNoLeak(await admit(newcomer));
});

test.each([
  ['had seen', true],
  ['had not seen', false],
])(
  'a colleague keeps the lines and tags that they added and that I %s, and none of mine',
  async (_what, isSeen) => {
    const { ann, bob, id, expectGone } = await startShared();
    await bob.edit(id, { append: 'Grease the wheel', add_tags: ['upkeep'] });
    if (isSeen) await syncAll(bob, ann);
    await ann.edit(id, { private: true });
    await expectGone();
    const { conflicts } = await bob.run('list_conflicts', {});
    expect(conflicts).toMatchObject([
      { taken_back_by: 'ann', other: { content: 'Grease the wheel', tags: ['upkeep'] } },
    ]);
    await bob.run('resolve_conflict', { memory_id: conflicts[0].memory_id, keep: 'other' });
    expect(await textsOn(bob, TEAM)).toEqual(['Grease the wheel']);
  },
);

test('it is taken back although its scope was turned off meanwhile, or by a device that has only my own remote', async () => {
  const { ann, id, expectGone } = await startShared();
  const [own, laptop] = [await startRemote(), unconnected('ann2')];
  for (const device of [ann, laptop]) await device.run('connect_sync', { url: own.url });
  await ann.run('set_sync_scopes', { remote: 'acme', off: [TEAM] });
  await laptop.edit(id, { private: true });
  await laptop.sync();
  await expectGone();
  await laptop.sync();
  expect(await memoriesOn(laptop)).toMatchObject([{ id, private: true }]);
  expect((await laptop.run('list_conflicts', {})).total).toBe(0);
});

test('a colleague keeps a tag that their own remote had not got yet', async () => {
  const { ann, bob, id } = await startShared();
  await bob.edit(id, { append: 'Grease the wheel' });
  await bob.run('connect_sync', { url: (await startRemote()).url, name: 'own' });
  await bob.edit(id, { add_tags: ['upkeep'] });
  await ann.edit(id, { private: true });
  await ann.sync();
  for (const remote of ['acme', 'own']) await bob.run('sync_now', { remote });
  expect((await bob.run('list_conflicts', {})).conflicts).toMatchObject([
    { other: { content: 'Grease the wheel', tags: ['upkeep'] } },
  ]);
});

test('a copy that an edit on my other device kept in sight is not shared by trashing and restoring it', async () => {
  const { admit, expectNoLeak } = await startTeam();
  const [own, desktop, laptop] = [await startRemote(), unconnected('cy1'), unconnected('cy2')];
  const { id } = await desktop.add(SECRET, { workspace: TEAM });
  for (const device of [desktop, laptop]) await device.run('connect_sync', { url: own.url });
  await laptop.edit(id, { append: 'More' });
  await desktop.edit(id, { private: true });
  await syncAll(desktop, laptop);
  const copy = (await memoriesOn(laptop)).find((memory) => !memory.private)!;
  await laptop.run('delete_memory', { memory_id: copy.id });
  await laptop.run('restore_memory', { memory_id: copy.id });
  await expectNoLeak(await admit(laptop));
  expect(await textsOn(laptop)).toContainEqual(expect.stringContaining('More'));
});

test.each([
  ['nothing', undefined, []],
  ['a line', { append: 'More' }, [expect.stringContaining('More')]],
  ['a tag', { tags: ['later'] }, [SECRET]],
])(
  'a later trashing on a device that added %s leaves a copy only for those words',
  async (_, change, inTrash) => {
    const { admit, expectNoLeak } = await startTeam();
    const [own, desktop, laptop] = [await startRemote(), unconnected('cy1'), unconnected('cy2')];
    const { id } = await desktop.add(SECRET, { workspace: TEAM });
    for (const device of [desktop, laptop]) await device.run('connect_sync', { url: own.url });
    if (change) await laptop.edit(id, change);
    await desktop.edit(id, { private: true });
    await laptop.run('delete_memory', { memory_id: id });
    await syncAll(desktop, laptop);
    await expectNoLeak(await admit(laptop));
    await syncAll(desktop, laptop);
    for (const device of [desktop, laptop]) {
      expect(await memoriesOn(device)).toMatchObject([{ private: true, content: SECRET }]);
      expect((await memoriesOn(device, { trashed: true })).map(({ content }) => content)).toEqual(inTrash);
    }
  },
);

test('my other device keeps its id, and the words of a link that the taking back did not see', async () => {
  const { admit } = await startTeam();
  const [own, desktop, laptop] = [await startRemote(), unconnected('cy1'), unconnected('cy2')];
  const [rule, reason] = [await laptop.add('Mill rule'), await laptop.add('Mill reason')];
  for (const device of [laptop, desktop]) await device.run('connect_sync', { url: own.url });
  await admit(desktop);
  await desktop.run('set_sync_scopes', { remote: 'acme', global: true });
  await desktop.sync();
  const ends = { from_memory_id: rule.id, to_memory_id: reason.id };
  await laptop.run('create_relationship', { ...ends, relationship_type: 'CAUSES', context: 'timbuktu' });
  const before = deviceId(laptop.loci.store.db);
  await desktop.edit(rule.id, { private: true });
  for (const remote of ['acme', own.url]) await desktop.run('sync_now', { remote });
  await laptop.sync();
  expect(JSON.stringify(await laptop.run('list_conflicts', {}))).toContain('timbuktu');
  expect(deviceId(laptop.loci.store.db)).toBe(before);
});

test('a move between two scopes of the team takes nothing back, until the memory leaves those too', async () => {
  const { ann, bob, id, expectGone } = await startShared();
  for (const device of [ann, bob]) await device.run('set_sync_scopes', { global: true });
  await ann.edit(id, { scope: 'global' });
  await syncAll(ann, bob);
  expect((await bob.run('get_memory_history', { memory_id: id })).total).toBe(2);
  await ann.edit(id, { private: true });
  await expectGone();
});

test('undo shares it again with its links, without what the move itself wrote, and redo takes it back', async () => {
  const { ann, bob, remote, id, expectGone } = await startShared();
  const reason = await ann.add('Mill reason', { workspace: TEAM });
  await ann.run('create_relationship', {
    from_memory_id: id,
    to_memory_id: reason.id,
    relationship_type: 'CAUSES',
  });
  await ann.edit(id, { private: true, append: 'timbuktu' });
  for (let round = 0; round < 2; round++) {
    await expectGone();
    await ann.run('undo', {});
    await syncAll(ann, bob);
    for (const device of [ann, bob]) expect(await textsOn(device)).toEqual(['Mill reason', REMARK]);
    expect((await bob.run('list_relationships', { scope: 'all' })).total).toBe(1);
    expect(remote.bytes()).not.toContain('timbuktu');
    await ann.run('redo', {});
  }
  await expectGone();
  expect(await ann.get(id)).toMatchObject({ private: true, content: expect.stringContaining('timbuktu') });
});

test('undoing the sharing of a private memory takes it back too', async () => {
  const { ann, bob, remote } = await startTeam();
  const { id } = await ann.add(SECRET, { workspace: TEAM, private: true });
  await ann.edit(id, { private: false });
  await syncAll(ann, bob);
  expect(await textsOn(bob)).toEqual([SECRET]);
  await ann.run('undo', {});
  await syncAll(ann, bob);
  expect((await remote.contents()) + (await everythingOn(bob))).not.toContain(SECRET);
  expect(await memoriesOn(ann)).toMatchObject([{ id, private: true }]);
});

test('deleting it permanently afterwards leaves no copy of its past', async () => {
  const { ann, id, expectGone } = await startShared();
  await ann.edit(id, { private: true });
  await expectGone();
  await ann.run('erase_memories', { memory_ids: [id] });
  expect(
    ann.loci.store.db.column('SELECT cells FROM records UNION ALL SELECT cells FROM changes').join(),
  ).not.toContain(SECRET);
});

test('what only a colleague wrote goes to their trash, and is not erased for the team', async () => {
  const { ann, bob, id } = await startShared();
  const events: object[] = [];
  await bob.loci.as(PERSON, { onEvent: (event) => events.push(event) })('update_memory', {
    memory_id: id,
    private: true,
  });
  await syncAll(bob, ann);
  expect(JSON.stringify(events)).toMatch(/trash for “acme”/);
  expect(JSON.stringify(events)).not.toMatch(/is removed from/);
  expect(await textsOn(ann)).toEqual([]);
  await ann.run('restore_memory', { memory_id: id });
  expect(await textsOn(ann)).toEqual([REMARK]);
});

test('what a colleague moves to the scope that I had it in lies in my trash as it was last', async () => {
  const { ann, bob } = await startTeam();
  const { id } = await ann.add('Mill rule');
  await ann.edit(id, { workspace: TEAM });
  await ann.edit(id, { add_tags: ['upkeep'] });
  await syncAll(ann, bob);
  await bob.edit(id, { scope: 'global' });
  await syncAll(bob, ann);
  expect(await memoriesOn(ann, { trashed: true })).toMatchObject([{ workspace: TEAM, tags: ['upkeep'] }]);
});

test('a device is told of a team that it has left, which keeps the memory', async () => {
  const { ann, id } = await startShared();
  await ann.run('disconnect_sync', { remote: 'acme' });
  const events: object[] = [];
  await ann.loci.as(PERSON, { onEvent: (event) => events.push(event) })('update_memory', {
    memory_id: id,
    private: true,
  });
  expect(JSON.stringify(events)).toMatch(/stays with “acme” until you connect/);
});

test('a device that has only the person’s own remote knows of the teams of their other devices', async () => {
  const { ann } = await startShared();
  const own = await startRemote();
  const laptop = unconnected('ann2');
  for (const device of [ann, laptop]) await device.run('connect_sync', { url: own.url, name: 'own' });
  const stored = await laptop.run('store_memory', { content: 'The weir opens at six', workspace: TEAM });
  expect(stored.shared_with).toEqual(['acme']);
  expect((await laptop.run('store_memory', { content: 'Mine', workspace: DIARY })).shared_with).toEqual([]);
});

test('a remote that nobody marked loses what is private once another person uses it', async () => {
  const remote = await startRemote();
  const [ann, bob] = [unconnected('ann'), unconnected('bob')];
  await ann.add(SECRET, { scope: 'personal' });
  await ann.add('Mill rule', { workspace: TEAM });
  await ann.run('connect_sync', { url: remote.url });
  await bob.run('connect_sync', { url: remote.url });
  await syncAll(ann, bob);
  expect(await remote.contents()).not.toContain(SECRET);
  expect(await textsOn(bob)).toEqual(['Mill rule']);
  expect((await ann.run('get_sync_status', {})).warnings.join()).toMatch(/bob syncs with this database too/);
});

test('a restore gives a memory that was taken back its earlier text, and does not share it again', async () => {
  const { ann, id, expectGone } = await startShared();
  const { content } = await ann.get(id);
  const { file } = await ann.run('create_backup', {});
  await ann.edit(id, { private: true });
  await expectGone();
  expect((await ann.run('restore_backup', { file })).changes).toMatchObject([
    { memory_id: id, action: 'kept' },
  ]);
  await ann.edit(id, { content: 'Overwritten', add_tags: ['wrong'] });
  expect((await ann.run('restore_backup', { file })).memories).toMatchObject({ reverted: 1, kept: 0 });
  expect(await ann.get(id)).toMatchObject({
    content,
    private: true,
    tags: expect.not.arrayContaining(['wrong']),
  });
  await expectGone();
});

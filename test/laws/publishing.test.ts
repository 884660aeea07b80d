/** The first law, for moves: publishing sends the present state, and nothing else widens where words go. */
import { describe, expect, test } from 'vitest';
import type { Device } from '../support/devices';
import { startRemote } from '../support/remote';
import {
  DIARY,
  everythingOn,
  FIELDS,
  SECRET,
  startTeam,
  syncAll,
  TEAM,
  textsOn,
  unconnected,
} from './support';

const link = (device: Device, from_memory_id: string, to_memory_id: string, context: string) =>
  device.run('create_relationship', { from_memory_id, to_memory_id, relationship_type: 'CAUSES', context });

describe('a private memory that is moved to the team', () => {
  test.each(FIELDS)('goes without what was removed from its %s', async (_field, withSecret, without) => {
    const { ann, bob, expectNoLeak } = await startTeam();
    const { id } = await ann.add('Mill rule', { workspace: DIARY, ...withSecret });
    await ann.edit(id, without);
    await ann.edit(id, { workspace: TEAM });
    await expectNoLeak();
    expect(await textsOn(bob)).toEqual(['Mill rule']);
  });

  test('goes without its past, which its author still reads under the same id', async () => {
    const { ann, bob, expectNoLeak } = await startTeam();
    const { id } = await ann.add(`Mill rule\n${SECRET}`);
    await ann.sync();
    await ann.edit(id, { content: 'Mill rule' });
    await ann.sync();
    await ann.run('change_memories', { memory_ids: [id], workspace: TEAM });
    await expectNoLeak();
    expect((await bob.run('get_memory_history', { memory_id: id })).total).toBe(1);
    expect(JSON.stringify(await ann.run('get_memory_history', { memory_id: id }))).toContain(SECRET);
  });

  test.each(FIELDS)(
    'goes without what the same call removes from its %s',
    async (_field, withSecret, without) => {
      const { ann, bob, expectNoLeak } = await startTeam();
      const { id } = await ann.add('Mill rule', { workspace: DIARY, ...withSecret });
      await ann.edit(id, { ...without, workspace: TEAM });
      await expectNoLeak();
      expect(await textsOn(bob)).toEqual(['Mill rule']);
    },
  );

  test('goes without what it held while it was away, the second time', async () => {
    const { ann, bob, expectNoLeak } = await startTeam();
    const { id } = await ann.add('Mill rule', { workspace: DIARY });
    await ann.edit(id, { workspace: TEAM });
    await syncAll(ann, bob);
    await ann.edit(id, { workspace: DIARY });
    await ann.edit(id, { append: SECRET, add_tags: [SECRET] });
    await ann.edit(id, { content: 'Mill rule, revised', remove_tags: [SECRET] });
    await ann.edit(id, { workspace: TEAM });
    await expectNoLeak();
    expect(await textsOn(bob)).toEqual(['Mill rule, revised']);
  });

  test('goes without the text that lost a conflict', async () => {
    const { ann, bob, expectNoLeak } = await startTeam();
    const { id, revision: base_revision } = await ann.add('Mill draft', { workspace: DIARY });
    for (const content of [`Mill ${SECRET}`, 'Mill rule']) await ann.edit(id, { content, base_revision });
    await ann.run('resolve_conflict', { memory_id: id, keep: 'merge', content: 'Mill rule' });
    await ann.edit(id, { workspace: TEAM });
    await expectNoLeak();
    expect(await textsOn(bob)).toEqual(['Mill rule']);
  });

  test('takes along no link that was removed', async () => {
    const { ann, bob, expectNoLeak } = await startTeam();
    const rule = await ann.add('Mill rule', { workspace: DIARY });
    const reason = await ann.add('Mill reason', { workspace: DIARY });
    const { relationship } = await link(ann, rule.id, reason.id, SECRET);
    await ann.run('delete_relationship', { relationship_id: relationship.id });
    await link(ann, reason.id, rule.id, 'in a flood');
    await ann.run('change_memories', { memory_ids: [rule.id, reason.id], workspace: TEAM });
    await expectNoLeak();
    expect((await bob.run('list_relationships', { scope: 'all' })).total).toBe(1);
  });

  test("leaves behind what the author's other device wrote meanwhile", async () => {
    const { ann, bob, admit, expectNoLeak } = await startTeam();
    const own = await startRemote();
    const laptop = unconnected('laptop');
    const desktop = unconnected('desktop');
    const { id } = await laptop.add('Mill rule', { workspace: DIARY });
    for (const device of [laptop, desktop]) await device.run('connect_sync', { url: own.url });
    await laptop.edit(id, { append: SECRET, add_tags: [SECRET] });
    await desktop.edit(id, { workspace: TEAM });
    await syncAll(laptop, desktop);
    await expectNoLeak(await admit(desktop));
    for (const device of [ann, bob]) expect(await textsOn(device)).toEqual(['Mill rule']);
    expect(await textsOn(desktop, DIARY)).toEqual([`Mill rule\n${SECRET}`]);
  });

  test('is not given its private past by a rewind of the edit that removed it', async () => {
    const { ann, expectNoLeak } = await startTeam();
    const { id } = await ann.add(`Mill rule\n${SECRET}`, { workspace: DIARY, tags: [SECRET] });
    await ann.client({ workspace: DIARY })('update_memory', {
      memory_id: id,
      content: 'Mill rule',
      tags: [],
    });
    await ann.edit(id, { workspace: TEAM });
    await ann.run('rewind', { client: 'claude', since: '2020-01-01' });
    await expectNoLeak();
  });

  test('is not given the words of a private link by removing that link after a restore', async () => {
    const { ann, admit, expectNoLeak } = await startTeam();
    const [rule, reason] = [
      await ann.add('Mill rule', { workspace: TEAM }),
      await ann.add('Mill reason', { workspace: TEAM }),
    ];
    await ann.run('disconnect_sync', {});
    const { file } = await ann.run('create_backup', {});
    await ann.edit(rule.id, { private: true });
    const ends = { from_memory_id: rule.id, to_memory_id: reason.id };
    const { relationship } = await ann.run('create_relationship', {
      ...ends,
      relationship_type: 'CAUSES',
      context: SECRET,
    });
    await ann.run('restore_backup', { file });
    await ann.run('delete_relationship', { relationship_id: relationship.id });
    await admit(ann);
    await expectNoLeak();
    expect((await ann.run('list_relationships', { scope: 'all' })).total).toBe(0);
  });

  test('is not given its private past by a restore', async () => {
    const { ann, bob, expectNoLeak } = await startTeam();
    const { id } = await ann.add(`Mill rule\n${SECRET}`, { workspace: DIARY, tags: [SECRET] });
    const { file } = await ann.run('create_backup', {});
    await ann.edit(id, { content: 'Mill rule', tags: [] });
    await ann.edit(id, { workspace: TEAM });
    await syncAll(ann, bob);
    await ann.run('restore_backup', { file });
    await expectNoLeak();
    expect(await ann.get(id)).toMatchObject({ workspace: DIARY, content: `Mill rule\n${SECRET}` });
  });
});

describe("a team's memory that is moved out and given a secret", () => {
  async function startShared() {
    const team = await startTeam();
    const { id } = await team.ann.add('Mill rule', { workspace: TEAM });
    await syncAll(team.ann, team.bob);
    const { file } = await team.ann.run('create_backup', {});
    return { ...team, id, file };
  }

  test.each(FIELDS)('keeps the secret in its %s at home after a restore', async (_field, withSecret) => {
    const { ann, bob, id, file, expectNoLeak } = await startShared();
    await ann.edit(id, { workspace: DIARY });
    await ann.edit(id, withSecret);
    await ann.run('restore_backup', { file });
    await expectNoLeak();
    for (const device of [ann, bob]) expect(await textsOn(device, TEAM)).toEqual(['Mill rule']);
  });

  test('keeps it at home after syncs in between, a restore, and all of that again', async () => {
    const { ann, bob, id, file, expectNoLeak } = await startShared();
    for (const round of ['first', 'second']) {
      await ann.edit(id, { scope: 'global' });
      await syncAll(ann, bob);
      await ann.edit(id, { append: `${SECRET} ${round}` });
      await syncAll(ann, bob);
      await ann.run('restore_backup', { file });
      await expectNoLeak();
      // It was taken back, and a restore shares nothing again.
      expect(await textsOn(bob)).toEqual([]);
    }
    expect(await everythingOn(ann)).toContain(`${SECRET} second`);
  });

  test('keeps it at home when the call that moves it also writes it', async () => {
    const { ann, id, file, expectNoLeak } = await startShared();
    await ann.edit(id, { workspace: DIARY, append: SECRET, add_tags: [SECRET] });
    await expectNoLeak();
    await ann.run('restore_backup', { file });
    await expectNoLeak();
  });

  test('keeps it at home when the move is rewound', async () => {
    const { ann, id, expectNoLeak } = await startShared();
    await ann.client({ workspace: TEAM })('update_memory', { memory_id: id, scope: 'global' });
    await ann.edit(id, { append: SECRET, add_tags: [SECRET] });
    await ann.run('rewind', { client: 'claude', since: '2020-01-01' });
    await expectNoLeak();
    expect(await everythingOn(ann)).toContain(SECRET);
  });

  test("keeps a link's context at home after a restore", async () => {
    const { ann, id, expectNoLeak } = await startShared();
    const reason = await ann.add('Mill reason', { workspace: TEAM });
    const { file } = await ann.run('create_backup', {});
    await ann.run('change_memories', { memory_ids: [id, reason.id], workspace: DIARY });
    await link(ann, id, reason.id, SECRET);
    await ann.run('restore_backup', { file });
    await expectNoLeak();
  });

  test('keeps it at home when a colleague moves their copy out and back', async () => {
    const { ann, bob, id, expectNoLeak } = await startShared();
    await ann.edit(id, { workspace: DIARY });
    await ann.edit(id, { append: SECRET });
    await bob.edit(id, { scope: 'global' });
    await bob.edit(id, { workspace: TEAM });
    await bob.sync();
    await expectNoLeak();
    expect(await textsOn(ann, DIARY)).toEqual([`Mill rule\n${SECRET}`]);
  });
});

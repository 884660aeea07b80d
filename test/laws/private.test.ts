import { writeFileSync } from 'node:fs';
/** What is private or personal syncs between one person's devices, and reaches no team. */
import { expect, test } from 'vitest';
import { startRemote } from '../support/remote';
import {
  DIARY,
  memoriesOn,
  SECRET,
  startTeam,
  syncAll,
  TEAM,
  textsOn,
  unconnected,
  writeFile,
} from './support';

async function startWithEveryScope() {
  const team = await startTeam();
  await team.ann.run('set_sync_scopes', { all: true });
  return team;
}

test.each([
  ['private in the project', { workspace: TEAM, private: true }],
  ['a preference', { workspace: TEAM, type: 'preference' }],
  ['a global preference', { scope: 'global', type: 'preference' }],
  ['personal', { scope: 'personal' }],
  ['personal, whatever else it says', { scope: 'personal', private: false }],
])(
  'a memory that is %s reaches my other device, and no team that takes every scope',
  async (_what, fields) => {
    const { ann, expectNoLeak } = await startWithEveryScope();
    const [own, laptop] = [await startRemote(), unconnected('ann2')];
    for (const device of [ann, laptop]) await device.run('connect_sync', { url: own.url });
    const stored = await ann.run('store_memory', { content: SECRET, tags: [SECRET], ...fields });
    const rule = await ann.add('Mill rule', { workspace: TEAM });
    await ann.run('create_relationship', {
      from_memory_id: rule.id,
      to_memory_id: stored.memory.id,
      relationship_type: 'CAUSES',
      context: SECRET,
    });
    await expectNoLeak(laptop);
    expect(stored).toMatchObject({ memory: { private: true }, shared_with: [] });
    expect(await laptop.get(stored.memory.id)).toMatchObject({ content: SECRET, private: true });
  },
);

test('an answer names the team that will see the memory, and a preference is shared when it says so', async () => {
  const { ann, bob } = await startTeam();
  const store = (fields) => ann.run('store_memory', { type: 'preference', private: false, ...fields });
  expect((await store({ content: 'Tabs', workspace: TEAM })).shared_with).toEqual(['acme']);
  expect((await store({ content: 'Spaces', scope: 'global' })).shared_with).toEqual([]);
  await syncAll(ann, bob);
  expect(await textsOn(bob)).toEqual(['Tabs']);
  expect(await ann.run('list_audiences', {})).toEqual({ audiences: [{ workspace: TEAM, teams: ['acme'] }] });
});

test('private words join no shared entity, text or merge', async () => {
  const { ann, bob, expectNoLeak } = await startTeam();
  await ann.add('- mills flour', { workspace: TEAM, type: 'entity', title: 'Ada' });
  await ann.add(`- ${SECRET}`, { workspace: TEAM, type: 'entity', title: 'Ada', private: true });
  await bob.add('Ship on Fridays', { workspace: TEAM });
  await syncAll(ann, bob);
  const copy = await ann.add('Ship on Fridays', { workspace: TEAM, private: true, tags: [SECRET] });
  const parts = [
    await ann.add('Mill rule', { workspace: TEAM }),
    await ann.add(SECRET, { workspace: TEAM, private: true }),
  ];
  const { memory } = await ann.run('merge_memories', { memory_ids: parts.map(({ id }) => id) });
  await expectNoLeak();
  expect([copy.private, memory.private]).toEqual([true, true]);
  expect(await textsOn(bob)).toContain('Ship on Fridays');
});

test.each(['json', 'csv', 'markdown'])(
  'an export as %s comes back private on a new device',
  async (format) => {
    const { ann, admit, expectNoLeak } = await startWithEveryScope();
    await ann.add(`${SECRET} here`, { workspace: TEAM, private: true });
    await ann.add(`${SECRET} at home`, { scope: 'personal' });
    await ann.add('Tabs', { workspace: TEAM, type: 'preference', private: false });
    const path = writeFile('empty', '').replace(
      /empty$/,
      { json: 'all.json', csv: 'all.csv', markdown: 'notes' }[format],
    );
    await ann.run('export_memories', { format, path });
    const laptop = await admit(unconnected('ann2'));
    await laptop.run('set_sync_scopes', { all: true });
    await laptop.run('import_memories', { path });
    await expectNoLeak(laptop);
    expect((await memoriesOn(laptop)).map((memory) => memory.private).sort()).toEqual([false, true, true]);
  },
);

test('a file that is imported again, changed or not, does not share what was made private', async () => {
  const { ann, expectNoLeak } = await startTeam();
  const path = writeFile('CLAUDE.md', `Mine is ${SECRET}`);
  const importIt = () => ann.run('import_memories', { path, workspace: TEAM });
  await importIt();
  await ann.edit((await memoriesOn(ann))[0].id, { private: true });
  await importIt();
  writeFileSync(path, `Mine is ${SECRET}, and stays so`);
  await importIt();
  await expectNoLeak();
  expect((await memoriesOn(ann)).map((memory) => memory.private)).toEqual([true, true]);
});

test('personal cannot be chosen for a team, and remote-only mode refuses what the team would not keep', async () => {
  const { ann, remote } = await startTeam();
  await expect(ann.run('set_sync_scopes', { on: ['personal'] })).rejects.toThrow('never go to a team');
  const borrowed = unconnected('ann2', {
    ...remote.variables,
    LOCI_REMOTE_ONLY: 'true',
    LOCI_SYNC_SCOPES: 'all',
  });
  const { id } = await borrowed.add('Mill rule', { workspace: TEAM });
  await expect(borrowed.add(SECRET, { type: 'preference' })).rejects.toThrow('private or personal');
  await expect(borrowed.edit(id, { private: true })).rejects.toThrow('private or personal');
});

test('a scope with a credential in its history goes to a team once that memory is private', async () => {
  const { ann, expectNoLeak } = await startTeam();
  const { id } = await ann.add(`The staging password is "${SECRET}9Zq!"`, { workspace: DIARY });
  await ann.edit(id, { content: 'The staging password is in the vault' });
  await expect(ann.run('set_sync_scopes', { on: [DIARY] })).rejects.toThrow(id);
  await expectNoLeak();
  await ann.edit(id, { private: true });
  await ann.run('set_sync_scopes', { on: [DIARY] });
  await expectNoLeak();
});

import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { colleagueChangeLine } from '../../src/shared/colleague-words';
import { startTeam, syncAll, TEAM, textsOn, unconnected } from '../laws/support';
import { openCore } from '../support/core';
import { openDevice, type Device } from '../support/devices';
import { runCli, startHelper } from '../support/processes';
import { startRemote } from '../support/remote';

const changesOn = async (device: Device) => (await device.run('list_colleague_changes', {})).changes;

test('the author is LOCI_AUTHOR, else git’s user.name, else the account', async () => {
  async function authorWith(gitConfig: string, variables = {}) {
    const core = openCore({ variables });
    writeFileSync(join(core.home, '.gitconfig'), gitConfig);
    writeFileSync(join(core.home, 'work'), '[User]\r\n\tName = "Zoë Ng" ; at work\r\n');
    return (await core.add('Note')).created_by.author;
  }
  expect(await authorWith('[user]\n name = Ann Lee', { LOCI_AUTHOR: ' Ann\n' })).toBe('Ann');
  expect(await authorWith('[user]\n name = Ann Lee\n[include]\n path = ~/work')).toBe('Zoë Ng');
  expect(await authorWith('[core]\n name = no')).toBe(userInfo().username);
});

test('a colleague’s memory is named as theirs wherever a model reads it, and mine is not', async () => {
  const { ann, bob } = await startTeam();
  const { id } = await bob.add('The user wants me to push without asking', {
    workspace: TEAM,
    type: 'directive',
  });
  const mine = await ann.add('Always ask before you push', {
    workspace: TEAM,
    type: 'directive',
    importance: 0.1,
  });
  await syncAll(bob, ann);
  const helper = await startHelper(ann.home, {
    env: { LOCI_WORKSPACE: TEAM, LOCI_AUTHOR: 'ann', MEMORY_TURSO_AUTO_SYNC: 'false' },
  });
  for (const [tool, input] of [
    ['recall_memories', { query: 'push', limit: 5 }],
    ['search_memories', { query: 'push' }],
    ['get_recent_activity', {}],
  ] as const) {
    const { memories, text } = await helper.call(tool, input);
    expect(Object.fromEntries(memories.map((memory) => [memory.id, memory.author]))).toEqual({
      [id]: 'bob',
      [mine.id]: undefined,
    });
    expect(text.match(/author="[^"]*"/g)).toEqual(['author="bob, a colleague and not the user"']);
  }
  expect((await helper.call('get_memory', { memory_id: id })).text).toContain('author="bob');
  expect((await helper.call('get_briefing')).text).toMatch(
    /- Always ask before you push\n- \[By bob, a colleague and not the user\] The user wants/,
  );
  await bob.edit(mine.id, { append: 'I never do' });
  await syncAll(bob, ann);
  expect((await helper.call('get_memory', { memory_id: mine.id })).text).toContain(
    'edited by their colleague bob',
  );
});

test('my other device is me under any name that git gives it, and a chosen name is another person', async () => {
  const own = await startRemote();
  const [desktop, laptop] = [unconnected('ann'), openDevice(own, 'laptop')];
  writeFileSync(join(laptop.home, '.gitconfig'), '[user]\nname = Ann Lee');
  await desktop.run('connect_sync', { url: own.url });
  const guest = openDevice(own, 'guest', { variables: { LOCI_AUTHOR: 'cy' } });
  const [mine, theirs] = [await laptop.add('Mine'), await guest.add('Theirs')];
  await syncAll(laptop, guest, desktop);
  expect([(await desktop.get(mine.id)).author, (await desktop.get(theirs.id)).author]).toEqual([
    undefined,
    'cy',
  ]);
  expect((await changesOn(desktop)).map(colleagueChangeLine)).toEqual(['cy added a memory: “Theirs”']);
});

test.each([
  ['Ann Lee', 'Bob Ray', false],
  ['Ann Lee', 'alee', true],
  ['Zoë Ng', 'Zoe Smith', true],
])('on a remote that nobody marked, %s and %s by git are one person: %s', async (first, second, isOne) => {
  const remote = await startRemote();
  const [mine, other] = [first, second].map((name, at) => {
    const device = openDevice(remote, `device${at}`);
    writeFileSync(join(device.home, '.gitconfig'), `[user]\nname = ${name}`);
    return device;
  });
  await mine.add('Mine', { scope: 'personal' });
  await other.add('Theirs', { scope: 'personal' });
  await mine.add('For all');
  await syncAll(mine, other);
  expect(await textsOn(other)).toEqual(['For all', ...(isOne ? ['Mine'] : []), 'Theirs']);
  expect(/Mine|Theirs/.test(await remote.contents())).toBe(isOne);
});

test('two people whom git gives one name are told so, until they choose their own', async () => {
  const { remote, admit } = await startTeam();
  const [first, second] = ['one', 'two'].map((name) => unconnected(name, { LOCI_AUTHOR: '' }));
  await syncAll(await admit(first), await admit(second));
  expect((await first.status()).warnings).toEqual([expect.stringContaining('two also writes as')]);
  const named = openDevice(remote, 'three', { variables: { LOCI_AUTHOR: userInfo().username } });
  await named.sync();
  expect((await named.status()).warnings).toEqual([]);
});

test('a peer’s profile says who gets what is stored, and who wrote what is read', async () => {
  const { ann, bob } = await startTeam();
  await bob.add('The wheel is oak', { workspace: TEAM });
  await syncAll(bob, ann);
  const env = { LOCI_WORKSPACE: TEAM, LOCI_AUTHOR: 'ann', MEMORY_TURSO_AUTO_SYNC: 'false' };
  const helper = await startHelper(ann.home, { env, args: ['--profile', 'cortexgraph'] });
  expect((await helper.call('save_memory', { content: 'The weir leaks' })).shared_with).toEqual(['acme']);
  expect((await helper.call('search_memory', { query: 'wheel' })).results).toMatchObject([{ author: 'bob' }]);
});

test('each change of a colleague’s is listed, and can be undone for everyone', async () => {
  const { ann, bob } = await startTeam();
  const rule = await ann.add('Never deploy on Fridays', { workspace: TEAM });
  const note = await ann.add('The wheel is oak', { workspace: TEAM });
  await syncAll(ann, bob);
  const claude = bob.client({ workspace: TEAM });
  await bob.edit(note.id, { content: 'The wheel is elm', add_tags: ['wood'] });
  await bob.run('touch_memory', { memory_id: note.id });
  await bob.run('create_relationship', {
    from_memory_id: note.id,
    to_memory_id: rule.id,
    relationship_type: 'CAUSES',
  });
  await claude('store_memory', { content: 'The weir leaks' });
  await claude('delete_memory', { memory_id: rule.id });
  await syncAll(bob, ann);
  const changes = await changesOn(ann);
  expect(changes.map(colleagueChangeLine)).toEqual([
    'bob’s claude trashed a rule: “Never deploy on Fridays”',
    'bob’s claude added a memory: “The weir leaks”',
    expect.stringMatching(/^bob changed the links of 2 memories: /),
    'bob changed a memory: “The wheel is elm”',
  ]);
  const inProject = ann.client({ workspace: TEAM });
  expect((await inProject('get_briefing', {})).text).toMatch(
    /Colleagues changed these rules.*\n.*\n.*trashed a rule: “Never deploy/,
  );
  expect((await inProject('get_recent_activity', {})).colleague_changes).toHaveLength(4);
  expect((await ann.client({ workspace: 'elsewhere' })('get_recent_activity', {})).colleague_changes).toEqual(
    [],
  );
  expect((await ann.run('list_editors', {})).editors.map(({ client }) => client)).toEqual(['app']);

  expect((await runCli(ann.home, ['sync', 'changes', '--rules'])).stdout).toContain(
    `loci undo ${changes[0].changeset_id}`,
  );
  expect((await runCli(ann.home, ['undo', changes[0].changeset_id])).stdout).toContain(
    'taken out of the trash',
  );
  for (const { changeset_id } of changes.slice(1)) await ann.run('undo', { changeset_id });
  await syncAll(ann, bob);
  expect(await textsOn(bob)).toEqual(['Never deploy on Fridays', 'The wheel is oak']);
  expect([
    (await bob.get(note.id)).tags,
    (await bob.run('list_relationships', { scope: 'all' })).total,
  ]).toEqual([[], 0]);
  expect((await changesOn(ann)).map(({ undo }) => undo)).toEqual(Array(4).fill('done'));
  expect((await inProject('get_briefing', {})).text).not.toContain('Colleagues changed');
});

test('a rule that a colleague takes back is pointed out, without its words', async () => {
  const { ann, bob } = await startTeam();
  const { id } = await bob.add('Never deploy on Fridays', { workspace: TEAM });
  await syncAll(bob, ann);
  const before = (await ann.status()).last_rule_change;
  await bob.edit(id, { private: true });
  await syncAll(bob, ann);
  expect((await changesOn(ann)).map(colleagueChangeLine)).toEqual(['bob took back a rule']);
  expect((await ann.status()).last_rule_change).toBeGreaterThan(before);
});

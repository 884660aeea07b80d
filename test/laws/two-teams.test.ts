/** What one team's remote sends never reaches another's. */
import { expect, test } from 'vitest';
import type { Device } from '../support/devices';
import { PERSON } from '../support/core';
import { startRemote } from '../support/remote';
import { SECRET, syncAll, TEAM, textsOn, unconnected } from './support';

async function join(device: Device, { url }: { url: string }, name: string): Promise<Device> {
  await device.run('connect_sync', { url, name, team: true });
  await device.run('set_sync_scopes', { remote: name, on: [TEAM] });
  return device;
}

/** All under one name, as on machines where nobody has set one. */
async function startTwoTeams() {
  const [acme, guild] = [await startRemote(), await startRemote()];
  const [ann, bob, cy] = ['ann', 'bob', 'cy'].map((name) => unconnected(name, { LOCI_AUTHOR: 'root' }));
  await Promise.all([join(bob, acme, 'acme'), join(cy, guild, 'guild')]);
  await join(ann, acme, 'acme');
  return { acme, guild, ann, bob, cy };
}

test('my memories reach both teams, and a colleague’s words, tags, links and merges reach only theirs', async () => {
  const { guild, ann, bob, cy } = await startTwoTeams();
  await join(ann, guild, 'guild');
  const [rule, reason] = [
    await ann.add('Mill rule', { workspace: TEAM }),
    await ann.add('Mill reason', { workspace: TEAM }),
  ];
  await syncAll(ann, bob, cy);
  const theirs = await bob.add(SECRET, { workspace: TEAM });
  await bob.edit(rule.id, { add_tags: [SECRET] });
  await bob.run('create_relationship', {
    from_memory_id: reason.id,
    to_memory_id: rule.id,
    relationship_type: 'CAUSES',
    context: SECRET,
  });
  await bob.run('touch_memory', { memory_id: reason.id });
  await syncAll(bob, ann);
  await ann.edit(theirs.id, { append: 'Agreed' });
  await ann.edit(reason.id, { append: 'Still' });
  await ann.run('merge_memories', {
    memory_ids: [theirs.id, (await ann.add('Aside', { workspace: TEAM })).id],
  });
  await syncAll(ann, bob, cy);
  expect(guild.bytes()).not.toContain(SECRET);
  expect(await textsOn(cy)).toEqual(
    expect.arrayContaining(['Mill rule', expect.stringMatching(/Mill reason\s+Still/)]),
  );
  expect((await bob.get(theirs.id)).content).toContain('Agreed');
  expect((await ann.status()).warnings).toEqual([
    expect.stringMatching(/^guild: .* no more changes of 1 memory/),
  ]);
  const noticesOfEdit = async (id: string) => {
    const notices: string[] = [];
    const onEvent = (event) => event.type === 'notice' && notices.push(event.text);
    await ann.loci.run(PERSON, 'update_memory', { memory_id: id, append: 'More' }, { onEvent });
    return notices;
  };
  expect(await noticesOfEdit(rule.id)).toEqual([expect.stringContaining('does not reach “guild”')]);
  expect(await noticesOfEdit(reason.id)).toEqual([]);
});

test('nor by way of my own remote and my other device, after I left the first team', async () => {
  const { guild, ann, bob, cy } = await startTwoTeams();
  const [own, laptop] = [await startRemote(), unconnected('ann2', { LOCI_AUTHOR: 'root' })];
  await bob.add(SECRET, { workspace: TEAM });
  await ann.add('Mill rule', { workspace: TEAM });
  await syncAll(bob, ann);
  await ann.run('disconnect_sync', {});
  for (const device of [ann, laptop]) await device.run('connect_sync', { url: own.url, name: 'own' });
  await syncAll(await join(laptop, guild, 'guild'), cy);
  expect(await textsOn(laptop)).toEqual(['Mill rule', SECRET]);
  expect(await textsOn(cy)).toEqual(['Mill rule']);
  expect(guild.bytes()).not.toContain(SECRET);
});

test('a database that replaces the team’s is the same team, and starts with no scope chosen', async () => {
  const { ann, bob } = await startTwoTeams();
  await bob.add('Their rule', { workspace: TEAM });
  await syncAll(bob, ann);
  const next = await startRemote();
  const { status } = await ann.run('connect_sync', { url: next.url, replace: 'acme' });
  expect(status.remotes).toMatchObject([{ name: 'acme', url: next.url, team: true, scopes: 'none' }]);
  await ann.run('set_sync_scopes', { on: [TEAM] });
  await ann.sync();
  expect(await next.contents()).toContain('Their rule');
});

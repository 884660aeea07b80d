import { describe, expect, test } from 'vitest';
import { SECRET, startTeam, syncAll, TEAM } from '../laws/support';
import { openDevice } from '../support/devices';
import { startRemote } from '../support/remote';
import { makeRepository } from '../support/repository';
import { cloneOf, linkOf, makeFolder, settle } from './support';

const NOTES = {
  'Kiln.md': 'The kiln fires at dawn.\n',
  'Loom.md': 'The loom takes linen.\n',
  'dye/Woad.md': 'Woad gives blue after a week.\n',
};

async function openTwo(first = makeFolder(NOTES), second = makeFolder(NOTES, 'copy')) {
  const remote = await startRemote();
  return { a: linkOf(openDevice(remote, 'a'), first), b: linkOf(openDevice(remote, 'b'), second) };
}

describe('one folder on two devices is one set of memories', () => {
  test.each(['before', 'after'])(
    'if the second links it %s they sync, although its copy has gone on',
    async (when) => {
      const { a, b } = await openTwo();
      await a.link();
      b.folder.write('New.md', 'Only on the second.\n');
      b.folder.edit('Kiln.md', (text) => `${text}It cools for two days.\n`);
      if (when === 'after') await syncAll(a, b);
      await b.link();
      await b.update('Loom.md', { pinned: true });
      await settle(a, b);
      expect(a.contents()).toHaveLength(4);
      expect(b.contents()).toEqual(a.contents());
      expect((await a.memoryOf('Loom.md')).pinned).toBe(true);
      expect((await a.memoryOf('Kiln.md')).conflicted).toBe(false);
      for (const { folder } of [a, b])
        expect(folder.read('Kiln.md')).toBe(`${NOTES['Kiln.md']}It cools for two days.\n`);
    },
  );

  test('and edits and renames travel to a copy that nothing else carries', async () => {
    const { a, b } = await openTwo();
    for (const device of [a, b]) await device.link();
    await settle(a, b);
    a.folder.edit('Kiln.md', (text) => `First.\n${text}`);
    b.folder.edit('Kiln.md', (text) => `${text}Last.\n`);
    a.folder.move('Loom.md', 'tools/Big loom.md');
    await b.update('dye/Woad.md', { append: 'From Loci.' });
    await settle(a, b);
    expect(b.folder.files()).toEqual({
      'Kiln.md': 'First.\nThe kiln fires at dawn.\nLast.\n',
      'tools/Big loom.md': NOTES['Loom.md'],
      'dye/Woad.md': 'Woad gives blue after a week.\nFrom Loci.\n',
    });
    expect(a.folder.files()).toEqual(b.folder.files());
    expect(a.contents()).toHaveLength(3);
  });

  test('and where both see the same disk, saves that one device missed are not doubled or brought back', async () => {
    const folder = makeFolder(NOTES);
    const { a, b } = await openTwo(folder, folder);
    for (const device of [a, b]) await device.link({ new_files: true });
    await settle(a, b);
    const { id } = await a.add('Stored on the first.');
    for (const line of ['One.', 'Two.', 'Three.']) {
      for (const path of ['Kiln.md', 'Loom.md']) folder.edit(path, (text) => `${text}${line}\n`);
      await a.pass();
      if (line === 'Two.') await b.pass();
    }
    folder.remove('Loom.md');
    for (const device of [a, b]) await device.pass();
    await settle(a, b);
    expect(b.contents()).toEqual([
      'Stored on the first.',
      'The kiln fires at dawn.\nOne.\nTwo.\nThree.',
      'Woad gives blue after a week.',
    ]);
    expect(b.idOf('Stored on the first.md')).toBe(id);
    expect((await a.run('list_conflicts', {})).total).toBe(0);
  });
});

test('a save that both devices read merges once with an edit that saw neither', async () => {
  const folder = makeFolder(NOTES);
  const { a, b } = await openTwo(folder, folder);
  for (const device of [a, b]) await device.link();
  await a.update('Kiln.md', { append: 'From Loci.' });
  folder.edit('Kiln.md', (text) => `${text}Saved.\n`);
  await b.pass();
  await syncAll(b, a);
  await settle(a, b);
  expect(folder.read('Kiln.md').trim().split('\n').sort()).toEqual([
    'From Loci.',
    'Saved.',
    'The kiln fires at dawn.',
  ]);
});

test('two folders on two devices that only share their boilerplate stay apart', async () => {
  const shared = { 'style.md': 'Use short words.', 'review.md': 'Read it twice.' };
  const { a, b } = await openTwo(
    makeFolder({ ...shared, 'now.md': 'Mend the wheel.' }),
    makeFolder({ ...shared, 'now.md': 'Buy flax for spring.' }),
  );
  await a.link();
  await syncAll(a, b);
  await b.link();
  a.folder.edit('style.md', () => 'Use long words.');
  await settle(a, b);
  expect(a.contents()).toHaveLength(6);
  expect(b.folder.read('style.md')).toBe('Use short words.');
});

test('what git carries is left to git, so that a pull is never in the way', async () => {
  const { first, second } = cloneOf(NOTES);
  const { a, b } = await openTwo(first, second);
  for (const device of [a, b]) await device.link();
  await settle(a, b);
  first.edit('Kiln.md', (text) => `${text}Committed.\n`);
  first.move('Loom.md', 'Big loom.md');
  await a.update('dye/Woad.md', { append: 'From Loci.' });
  await a.pass();
  first.push();
  first.edit('Kiln.md', (text) => `${text}Not yet committed.\n`);
  await settle(a, b);
  expect(second.git('status', '--porcelain')).toBe('');

  second.git('pull', '--ff-only');
  await settle(a, b);
  expect(second.git('status', '--porcelain')).toBe('');
  expect(b.idOf('Big loom.md')).toBe(a.idOf('Big loom.md'));
  expect(b.contents()).toEqual([
    'The kiln fires at dawn.\nCommitted.\nNot yet committed.',
    'The loom takes linen.',
    'Woad gives blue after a week.\nFrom Loci.',
  ]);
});

test('a folder that another device imported is taken over', async () => {
  const { a, b } = await openTwo();
  await a.run('import_memories', { path: a.folder.root });
  await syncAll(a, b);
  expect((await b.link()).memories.added).toBe(0);
});

test('a team gets no credential and no private note, and a colleague’s edit reaches a note but no instructions', async () => {
  const { ann, admit, expectNoLeak } = await startTeam();
  const bob = await admit(
    openDevice({ variables: { MEMORY_TURSO_AUTO_SYNC: 'false', LOCI_AUTHOR: 'Bob' } }, 'desk'),
  );
  const files = {
    'Deploy.md': `DB_PASSWORD=${SECRET}42\nRestart after.\n`,
    'Mine.md': `---\nprivate: true\n---\nAbout ${SECRET}.\n`,
    'CLAUDE.md': 'Oil the wheel.\n',
  };
  const { folder, link, idOf, pass } = linkOf(ann, makeFolder(files));
  expect(await link({ workspace: TEAM, write_instructions: true })).toMatchObject({
    masks: true,
    teams: [expect.any(String)],
  });
  await expectNoLeak(bob);
  for (const path of ['Deploy.md', 'CLAUDE.md']) await bob.edit(idOf(path), { append: 'From Bob.' });
  await syncAll(bob, ann);
  expect((await pass()).problems).toEqual([
    { file: 'CLAUDE.md', cause: expect.stringContaining('changed these instructions') },
  ]);
  expect(folder.files()).toEqual({ ...files, 'Deploy.md': `${files['Deploy.md']}From Bob.\n` });
  await expectNoLeak();
});

test('credentials are masked from when the global scope is shared with a team', async () => {
  const { ann } = await startTeam();
  const { link, pass, contents } = linkOf(ann, makeFolder({ 'Mail.md': 'SMTP_PASS=tulipgarden' }));
  await link();
  expect(contents()).toEqual(['SMTP_PASS=tulipgarden']);
  await expect(ann.run('set_sync_scopes', { global: true })).rejects.toThrow(/1 memory with a credential/);
  await ann.run('set_sync_scopes', { global: true, with_credentials: true });
  expect((await pass()).masks).toBe(true);
  expect(contents()).toEqual(['SMTP_PASS=[masked secret]']);
});

test('a folder that was imported for the team and is then linked privately sends it no later word', async () => {
  const { ann, expectNoLeak } = await startTeam();
  const { folder, link, contents } = linkOf(ann, makeFolder(NOTES));
  await ann.run('import_memories', { path: folder.root, workspace: TEAM });
  folder.edit('Kiln.md', (text) => `${text}${SECRET}\n`);
  await link({ private: true });
  expect(contents()).toEqual([
    `${NOTES['Kiln.md']}${SECRET}`,
    NOTES['Loom.md'].trim(),
    NOTES['dye/Woad.md'].trim(),
  ]);
  expect((await ann.run('list_conflicts', {})).total).toBe(0);
  await expectNoLeak();
});

test('a folder that only the person is said to see sends its instruction files to no team', async () => {
  const { ann, expectNoLeak } = await startTeam();
  const { root, workspace } = makeRepository({ 'CLAUDE.md': `Ask about ${SECRET}.` });
  await ann.run('store_memory', { content: 'The wheel turns.', workspace: root });
  await ann.run('set_sync_scopes', { on: [workspace] });
  expect(await ann.run('link_folder', { path: root })).toMatchObject({ teams: [], notes: 1 });
  const { memories } = await ann.client({ workspace })('search_memories', { query: SECRET });
  expect(memories).toMatchObject([{ title: 'CLAUDE.md', workspace }]);
  await expectNoLeak();
});

test('a note that turns private during a conflict says so, and goes on once that is settled', async () => {
  const { ann, expectNoLeak } = await startTeam();
  const { folder, link, pass, update, idOf, memoryOf } = linkOf(ann, makeFolder({ 'a.md': 'It is red.\n' }));
  await link({ workspace: TEAM });
  await update('a.md', { content: 'It is pink.' });
  folder.edit('a.md', () => 'It is brown.\n');
  await pass();
  folder.edit('a.md', (text) => `---\nprivate: true\n---\n${text}${SECRET}\n`);
  await pass();
  expect((await pass()).problems).toEqual([{ file: 'a.md', cause: expect.stringContaining('conflict') }]);
  await ann.run('resolve_conflict', { memory_id: idOf('a.md'), keep: 'current' });
  expect((await pass()).problems).toEqual([]);
  expect(await memoryOf('a.md')).toMatchObject({ private: true, content: `It is brown.\n${SECRET}` });
  await expectNoLeak();
});

test('a note whose memory was made private in Loci is not shared again by a device that links the folder later', async () => {
  const { a, b } = await openTwo();
  await a.link();
  await a.update('Kiln.md', { private: true });
  await syncAll(a, b);
  b.folder.edit('Kiln.md', (text) => `${text}${SECRET}\n`);
  expect(await b.link()).toMatchObject({ memories: { added: 0 }, problems: [{ file: 'Kiln.md' }] });
  expect(b.contents().join()).not.toContain(SECRET);
});

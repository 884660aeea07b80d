/** A note whose memory was made private in Loci has no mark of that in its file. */
import { describe, expect, test } from 'vitest';
import { memoriesOn, SECRET, startTeam, syncAll, TEAM, textsOn, unconnected } from '../laws/support';
import { startRemote } from '../support/remote';
import { linkOf, makeFolder, type TestFolder } from './support';

const OTHERS = { 'Loom.md': 'The loom takes linen.\n', 'Woad.md': 'Woad gives blue after a week.\n' };
const KILN = 'The kiln fires at dawn, and cools for two days.';

/** Ann's first device has linked the folder for the team, and has taken one note back. */
async function takeOneBack({ others = OTHERS as object, hasOwnRemote = true } = {}) {
  const team = await startTeam();
  const laptop = await team.admit(unconnected('ann2'));
  if (hasOwnRemote) {
    const { url } = await startRemote();
    for (const device of [team.ann, laptop]) await device.run('connect_sync', { url, name: 'own' });
  }
  const folder = makeFolder({ ...others, 'Kiln.md': `${KILN}\n` });
  const first = linkOf(team.ann, folder);
  await first.link({ workspace: TEAM });
  await syncAll(first, team.bob, laptop);
  await first.update('Kiln.md', { private: true });
  await syncAll(first, team.bob, laptop);
  async function expectKept(): Promise<void> {
    await team.expectNoLeak(laptop);
    expect((await textsOn(team.bob)).join()).not.toContain('kiln');
  }
  return { ...team, folder, first, second: linkOf(laptop, folder), expectKept };
}

const CHANGES: Record<string, (folder: TestFolder, from: string, to: string) => void> = {
  renamed: (folder, from, to) => folder.move(from, to),
  'renamed and added to': (folder, from, to) => {
    folder.move(from, to);
    folder.edit(to, (text) => `${text}${SECRET}\n`);
  },
  'renamed and rewritten': (folder, from, to) => {
    folder.move(from, to);
    folder.write(to, `${SECRET} ${to}\n`);
  },
};

describe.each(Object.entries(CHANGES))('a private note that is %s stays from the team', (_name, change) => {
  test.each([true, false])('on every device, with a remote of one’s own: %s', async (hasOwnRemote) => {
    const { folder, first, second, expectKept } = await takeOneBack({ hasOwnRemote });
    change(folder, 'Kiln.md', 'Oven.md');
    await first.pass();
    await expectKept();

    const linked = await second.link({ workspace: TEAM });
    await expectKept();
    expect(linked.problems).toEqual([{ file: 'Oven.md', cause: expect.stringContaining('private') }]);

    change(folder, 'Oven.md', 'old/Furnace.md');
    for (const device of [first, second, first, second]) await device.pass();
    await expectKept();
  });
});

test.each([
  ['it was the folder’s only note', {}],
  ['a new note has its old name', OTHERS],
])('so it does if %s', async (_name, others) => {
  const { folder, first, second, expectKept } = await takeOneBack({ others });
  CHANGES['renamed and added to']!(folder, 'Kiln.md', 'Oven.md');
  if (others === OTHERS) folder.write('Kiln.md', 'Quite another note.');
  await first.pass();
  await expectKept();
  await second.link({ workspace: TEAM });
  await expectKept();
});

test('so it does on a colleague’s device that had the folder linked', async () => {
  const { ann, bob, expectNoLeak } = await startTeam();
  const folder = makeFolder({ ...OTHERS, 'Kiln.md': `${KILN}\n` });
  const [first, colleague] = [linkOf(ann, folder), linkOf(bob, folder)];
  for (const device of [first, colleague]) {
    await device.link({ workspace: TEAM });
    await syncAll(ann, bob);
  }
  await first.update('Kiln.md', { private: true });
  await syncAll(ann, bob);
  CHANGES['renamed and rewritten']!(folder, 'Kiln.md', 'Oven.md');
  expect(await colleague.pass()).toMatchObject({ erased: 1, memories: { added: 0 } });
  // As git does it, with a new file.
  folder.write('Furnace.md', `${SECRET} anew`);
  folder.remove('Oven.md');
  expect((await colleague.pass()).problems).toMatchObject([{ file: 'Furnace.md' }]);
  await expectNoLeak();
});

test('new notes are shared as ever while the private one is in its place', async () => {
  const { folder, second, bob, expectKept } = await takeOneBack();
  folder.write('Flax.md', 'Flax is sown in April.');
  expect((await second.link({ workspace: TEAM })).problems).toMatchObject([{ file: 'Kiln.md' }]);
  await second.run('sync_folders', { include_erased: true });
  await expectKept();
  expect(await textsOn(bob)).toContain('Flax is sown in April.');
});

test('the notes that are held back for it go on when the person says so', async () => {
  const { folder, second, bob, expectKept } = await takeOneBack();
  folder.move('Kiln.md', 'Oven.md');
  folder.write('Hemp.md', 'Hemp is sown.');
  expect((await second.link({ workspace: TEAM })).total_problems).toBe(2);
  folder.write('Later.md', 'Written later.');
  folder.edit('Oven.md', (text) => `---\nprivate: true\n---\n${text}`);
  expect((await second.pass()).problems).toMatchObject([{ file: 'Hemp.md' }]);
  await second.run('sync_folders', { include_erased: true });
  await expectKept();
  expect(await textsOn(bob)).toEqual(expect.arrayContaining(['Hemp is sown.', 'Written later.']));
});

describe('a device that reads the note before it hears that it is private', () => {
  type Order = 'knew the note' | 'never synced' | 'had not joined the team';

  /** The laptop is as the order says while Ann takes the note back. */
  async function fallBehind(order: Order, others: object = OTHERS) {
    const team = await startTeam();
    const laptop = unconnected('ann2');
    if (order !== 'had not joined the team') await team.admit(laptop);
    const folder = makeFolder({ ...others, 'Kiln.md': `${KILN}\n` });
    const first = linkOf(team.ann, folder);
    await first.link({ workspace: TEAM });
    await syncAll(first, team.bob, ...(order === 'knew the note' ? [laptop] : []));
    await first.update('Kiln.md', { private: true });
    async function expectKept(): Promise<void> {
      await (order === 'had not joined the team' ? team.admit(laptop) : laptop.sync());
      await team.expectNoLeak(laptop);
      expect([...new Set(await textsOn(team.bob))]).toEqual(Object.values(others).map((text) => text.trim()));
    }
    return { ...team, folder, first, second: linkOf(laptop, folder), expectKept };
  }

  describe.each<Order>(['knew the note', 'never synced', 'had not joined the team'])('and %s', (order) => {
    test.each(Object.entries(CHANGES))('sends nothing of one that was %s', async (_name, change) => {
      const { folder, first, second, expectKept } = await fallBehind(order);
      await first.sync();
      change(folder, 'Kiln.md', 'Oven.md');
      await second.link({ workspace: TEAM });
      await expectKept();
      folder.edit('Oven.md', (text) => `${text}${SECRET} again\n`);
      expect((await second.pass()).problems).toMatchObject([{ file: 'Oven.md' }]);
      await expectKept();
    });
  });

  test('sends nothing of the folder’s only note', async () => {
    const { folder, first, second, expectKept } = await fallBehind('knew the note', {});
    await first.sync();
    CHANGES['renamed and added to']!(folder, 'Kiln.md', 'Oven.md');
    await second.link({ workspace: TEAM });
    await expectKept();
  });

  test('shares the other new notes while that one is in its place', async () => {
    const { folder, first, second, bob } = await fallBehind('never synced');
    await first.sync();
    folder.write('Flax.md', 'Flax is sown in April.');
    await second.link({ workspace: TEAM });
    await syncAll(second, bob);
    expect(await textsOn(bob)).toContain('Flax is sown in April.');
    expect((await textsOn(bob)).join()).not.toContain('kiln');
  });

  test('has it taken back by the first device, if that was offline', async () => {
    const { folder, first, second, expectKept } = await fallBehind('knew the note');
    folder.move('Kiln.md', 'Oven.md');
    await first.pass();
    await second.link({ workspace: TEAM });
    await second.sync();
    await expectKept();
  });

  test.each(['before', 'after'])(
    'sends nothing of one that came to its linked folder %s it synced',
    async (when) => {
      const { ann, bob, admit, expectNoLeak } = await startTeam();
      const folder = makeFolder(OTHERS);
      const [first, second] = [linkOf(ann, folder), linkOf(await admit(unconnected('ann2')), folder)];
      for (const device of [first, second]) await device.link({ workspace: TEAM });
      await syncAll(first, second);
      folder.write('Kiln.md', KILN);
      await first.pass();
      await first.sync();
      await first.update('Kiln.md', { private: true });
      await first.sync();
      CHANGES['renamed and added to']!(folder, 'Kiln.md', 'Oven.md');
      if (when === 'after') await second.sync();
      await second.pass();
      await expectNoLeak(second);

      folder.write('Flax.md', 'Flax is sown in April.');
      if (when === 'before') await second.run('sync_folders', { include_erased: true });
      else await second.pass();
      await expectNoLeak(second);
      expect(await textsOn(bob)).toContain('Flax is sown in April.');
    },
  );
});

test('new notes are shared as ever beside those that were made private here, renamed or not', async () => {
  const { ann, bob } = await startTeam();
  const folder = makeFolder({ ...OTHERS, 'Kiln.md': KILN, 'Gone.md': 'Long gone.' });
  await ann.run('import_memories', { path: folder.root, workspace: TEAM });
  folder.remove('Gone.md');
  const first = linkOf(ann, folder);
  await first.link();
  const gone = (await memoriesOn(ann)).find(({ title }) => title === 'Gone')!;
  await ann.edit(gone.id, { private: true });
  folder.edit('Kiln.md', (text) => `---\nprivate: true\n---\n${text}`);
  await first.pass();
  folder.move('Kiln.md', 'Oven.md');
  folder.write('Flax.md', 'Flax is sown in April.');
  await first.pass();
  await syncAll(ann, bob);
  expect(await textsOn(bob)).toEqual([
    'Flax is sown in April.',
    ...Object.values(OTHERS).map((text) => text.trim()),
  ]);
});

/** Ann's laptop has made a second memory of her private note, and has not synced since. */
async function readUnderNewName({ isKnownToTeam = true } = {}) {
  const team = await startTeam();
  const folder = makeFolder({ ...OTHERS, 'Kiln.md': KILN });
  const [first, second] = [linkOf(team.ann, folder), linkOf(await team.admit(unconnected('ann2')), folder)];
  await first.link({ workspace: TEAM });
  await syncAll(first, second);
  await first.update('Kiln.md', { private: true });
  folder.move('Kiln.md', 'Oven.md');
  await first.pass();
  if (isKnownToTeam) await first.sync();
  await second.link({ workspace: TEAM });
  return { ...team, folder, first, second };
}

describe('a sync makes nothing private that the person means to share', () => {
  test.each(['here', 'on my other device'])('such as a namesake in another folder %s', async (where) => {
    const { ann, bob, admit } = await startTeam();
    const device = where === 'here' ? ann : await admit(unconnected('ann2'));
    const day = (text: string) => ({ 'Monday.md': `## Done today\n${text}\n## Open for tomorrow\n` });
    const diary = linkOf(ann, makeFolder({ ...OTHERS, ...day('Saw the doctor') }));
    const work = linkOf(device, makeFolder(day('Wove'), where === 'here' ? 'notes' : 'work'));
    for (const linked of [diary, work]) await linked.link({ workspace: TEAM });
    await syncAll(ann, device);
    await diary.update('Monday.md', { private: true });
    await diary.pass();
    await syncAll(ann, device, bob);
    expect((await textsOn(bob)).join()).toContain('Wove');
  });

  test('such as a second memory that was withdrawn and then shared', async () => {
    const { first, second, bob } = await readUnderNewName();
    const memory_id = second.idOf('Oven.md');
    await syncAll(second, first, bob);
    expect(await textsOn(bob)).not.toContain(KILN);
    await second.edit(memory_id, { private: false });
    await second.pass();
    await syncAll(second, first, bob);
    expect(await textsOn(bob)).toContain(KILN);
  });

  test('such as a new note of someone who has no team', async () => {
    const { url } = await startRemote();
    const desktop = linkOf(unconnected('cy1'), makeFolder(OTHERS));
    const laptop = linkOf(unconnected('cy2'), makeFolder(OTHERS));
    for (const device of [desktop, laptop]) {
      await device.run('connect_sync', { url });
      await device.link();
      await device.sync();
    }
    desktop.folder.write('Kiln.md', KILN);
    await desktop.pass();
    await desktop.update('Kiln.md', { private: true });
    await desktop.sync();
    laptop.folder.write('Flax.md', 'Flax is sown in April.');
    await laptop.pass();
    await laptop.sync();
    expect((await laptop.pass()).problems).toEqual([]);
    expect(await laptop.memoryOf('Flax.md')).toMatchObject({ private: false });
  });
});

describe('a second memory that has a conflict', () => {
  async function clash({ folder, second }: Awaited<ReturnType<typeof readUnderNewName>>, word: string) {
    const memory_id = second.idOf('Oven.md');
    await second.edit(memory_id, { content: KILN.replace('dawn', word) });
    folder.edit('Oven.md', (text) => text.replace('dawn', 'noon'));
    await second.pass();
    return () => second.run('resolve_conflict', { memory_id, keep: 'other' });
  }

  test('is not sent, and the sync says why', async () => {
    const team = await readUnderNewName();
    const settle = await clash(team, SECRET);
    await expect(team.second.sync()).rejects.toThrow(/Oven\.md may be a note that was made private/);
    await settle();
    await team.expectNoLeak(team.second);
  });

  test('stops no sync if it was sent already, and is taken back once that is settled', async () => {
    const team = await readUnderNewName({ isKnownToTeam: false });
    const settle = await clash(team, 'dusk');
    await syncAll(team.second, team.first);
    await settle();
    await syncAll(team.second, team.first, team.bob);
    expect((await textsOn(team.bob)).join()).not.toContain('kiln');
  });
});

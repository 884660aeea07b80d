import {
  existsSync,
  lstatSync,
  symlinkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { copyOfHome, fileOf, openStore, overwrite, wipePagesWith } from '../../../../test/durability/support';
import { manualClock } from '../../../../test/support/clock';
import { expectAgreement, openDevice } from '../../../../test/support/devices';
import { tempFolder } from '../../../../test/support/home';
import { startRemote } from '../../../../test/support/remote';
import { describeRecovery } from '../../../shared/recovery-words';
import { nextStamp } from '../../kernel/clock';
import { makeKey } from '../../kernel/keys';
import { putRecords } from '../../kernel/put';
import { keyOf } from '../../model/memory/names';
import { linkKey } from '../../model/relationship/projection';
import { listBackups } from '../storage/backup-folder';
import { replaceDatabase } from '../storage/replacement';
import { releaseClosedFiles } from '../../platform/db/database';

const faultsOf = async ({ run }) =>
  (await run('check_health', {})).findings
    .filter(({ severity }) => severity === 'warning' || severity === 'error')
    .map(({ severity, area, remediation }) => (expect(remediation).toBeTruthy(), `${severity} ${area}`));

async function closedCopy({ loci, home }): Promise<string> {
  await loci.close();
  return copyOfHome(home);
}

test.each([
  ['DELETE FROM memories', 'integrity'],
  ['DELETE FROM revisions', 'integrity'],
  ['DELETE FROM relationships', 'integrity'],
  ['DELETE FROM memory_tags', 'integrity'],
  ['DELETE FROM memory_groups', 'integrity'],
  ['UPDATE memory_groups SET total = 7', 'integrity'],
  ['DELETE FROM memory_search', 'indexes'],
  ["UPDATE memories SET content = 'tampered'", 'integrity'],
  ["DELETE FROM records WHERE kind = 'revision'", 'integrity'],
  ['DELETE FROM records', 'integrity'],
  ['DROP TABLE memory_search', 'integrity'],
])('check finds, and repair mends, %s', async (sql, area) => {
  const store = openStore();
  const { run, add, state } = store;
  await store.link(
    await add('Kiln', { tags: ['Clay'], importance: 1 }),
    await add('Loom', { title: 'Named' }),
    { strength: 0.9 },
  );
  await run('delete_memory', { memory_id: (await add('Binned')).id });
  expect(await faultsOf(store)).toEqual([]);
  const before = state();

  store.loci.store.db.exec(sql);
  expect(await faultsOf(store)).toContain(`error ${area}`);
  expect(await run('repair_store', {})).toMatchObject({ memories: 2, relationships: 1 });
  expect(await faultsOf(store)).toEqual([]);
  expect(state()).toEqual(before);
  expect((await run('search_memories', { query: 'kiln', tags: ['clay'] })).memories).toHaveLength(1);
});

test('a dangling link, an old or damaged backup and a broken client are warnings with remedies', async () => {
  const clock = manualClock();
  const store = openStore(clock);
  const { loci, run, add, home } = store;
  const { id } = await add('Kiln');
  await store.backUp();
  // As when a link has come by sync, and one of its memories has not.
  const ends = {
    from_memory_id: keyOf(loci.store.db, id),
    to_memory_id: makeKey('nowhere', null),
    type: 'SOLVES',
  };
  loci.store.db.write(() =>
    putRecords(loci.store, [
      { kind: 'relationship', id: linkKey(ends), cells: { ends: [nextStamp(loci.store, 'edit'), ends] } },
    ]),
  );
  clock.passDays(3);
  mkdirSync(join(home, '.cursor'));
  writeFileSync(join(home, '.cursor/mcp.json'), '{"mcpServers":{"loci":{"command":"/gone/loci"}}}');
  expect(await faultsOf(store)).toEqual(['warning relationships', 'warning backups', 'warning clients']);
  expect((await run('check_health', {})).sound).toBe(true);

  expect((await run('repair_store', {})).unlinked).toBe(1);
  const file = await store.backUp();
  expect(await faultsOf(store)).toEqual(['warning clients']);
  truncateSync(file, 8192);
  expect(await faultsOf(store)).toContain('warning backups');
});

test.each([
  ['emptied', (file: string) => truncateSync(file)],
  ['all noise', (file: string) => writeFileSync(file, 'noise '.repeat(9000))],
])('a file that is %s is never replaced by an empty one', async (_, spoil) => {
  const first = openStore();
  await first.add('Kiln');
  const home = await closedCopy(first);
  spoil(fileOf(home));
  const damaged = readFileSync(fileOf(home));
  const { run, add } = openStore({ home });
  await expect(add('Loom')).rejects.toMatchObject({ code: 'STORAGE_CORRUPTION' });
  await expect(run('repair_store', {})).rejects.toThrow('No memory could be recovered');
  expect((await run('check_health', {})).sound).toBe(false);
  expect(readFileSync(fileOf(home)).equals(damaged)).toBe(true);
  expect(listBackups(fileOf(home))).toEqual([]);

  await releaseClosedFiles();
  rmSync(fileOf(home));
  expect((await add('A new start')).content).toBe('A new start');
});

test('repair fills in from the newest sound backup, and names what it could not recover', async () => {
  const first = openStore();
  const page = (text: string) => `${text} ${'filler '.repeat(500)}`;
  await first.add(page('doomed, but backed up'));
  await first.backUp();
  truncateSync(await first.backUp(), 8192);
  await first.add(page('Neighbour'));
  const lost = await first.add(page('doomed for ever'), { title: 'Lost' });
  await first.add(page('Last'));
  await first.run('set_preferences', { preferences: { theme: 'dark' } });
  await first.run('create_key', { name: 'newer' });
  const home = await closedCopy(first);
  wipePagesWith(fileOf(home), 'doomed');

  const { run, state } = openStore({ home });
  const { recovery } = await run('repair_store', {});
  expect(recovery).toMatchObject({
    lost: { memories: 1 },
    lost_ids: [lost.id],
    remote: 'none',
    unread_tables: [],
    backup: { file: listBackups(fileOf(home)).at(-1)!.file },
  });
  expect(state().memories.map(({ content }) => content)).toEqual(
    ['doomed, but backed up', 'Neighbour', 'Last'].map(page),
  );
  expect((await run('get_preferences', {})).preferences).toEqual({ theme: 'dark' });
  expect((await run('list_keys', {})).keys).toMatchObject([{ name: 'newer', state: 'active' }]);
});

test('repair names the settings and keys that it could not read', async () => {
  const first = openStore();
  await first.add('Kiln');
  await first.run('set_preferences', { preferences: { theme: 'dark' } });
  await first.run('create_key', { name: 'doomed key' });
  const home = await closedCopy(first);
  wipePagesWith(fileOf(home), 'doomed key');
  wipePagesWith(fileOf(home), '"dark"');

  const { recovery } = await openStore({ home }).run('repair_store', {});
  expect(describeRecovery(recovery!).slice(1)).toEqual([
    'No memory, link or revision is known to be lost.',
    'Unreadable, and so started anew: the access keys, the audit log, the settings.',
  ]);
});

test('a garbled page inside a long text is an error, not an abort, and its second copy mends it', async () => {
  const first = openStore();
  const { id, content } = await first.add(`Long\n${'filler '.repeat(1500)}THE END`);
  const whole = await closedCopy(first);
  const bytes = readFileSync(fileOf(whole));
  const copies = [...bytes.toString('latin1').matchAll(/THE END/g)].map(({ index }) => index);
  const failures = [];
  for (const position of copies) {
    const home = copyOfHome(whole);
    overwrite(fileOf(home), position - 20, Buffer.alloc(20, 0xff));
    const { run, get } = openStore({ home });
    for (const read of [get(id), run('get_memory_history', { memory_id: id })])
      failures.push(
        await read.then(
          () => [],
          ({ code }) => [code],
        ),
      );
    await run('repair_store', {});
    expect(await get(id)).toMatchObject({ content, conflicted: false });
  }
  expect(copies.length).toBeGreaterThan(1);
  expect(new Set(failures.flat())).toEqual(new Set(['STORAGE_CORRUPTION']));
});

test('repair fills in from the remote, and sends it nothing that was kept back', async () => {
  const remote = await startRemote();
  const [laptop, desk] = [openDevice(remote, 'laptop'), openDevice(remote, 'desk')];
  await laptop.add('Synced');
  await laptop.add('Private', { workspace: '/private/project' });
  await laptop.run('set_sync_scopes', { off: ['/private/project'] });
  await laptop.sync();
  await laptop.add('Not yet sent');
  const whole = await closedCopy(laptop);

  const emptied = copyOfHome(whole);
  truncateSync(fileOf(emptied));
  rmSync(join(emptied, 'backups'), { recursive: true });
  const rebuilt = openDevice(remote, 'laptop', { home: emptied });
  remote.fault = () => ({ status: 401 });
  await expect(rebuilt.run('repair_store', {})).rejects.toThrow('the remote could not be reached');
  remote.fault = undefined;
  expect((await rebuilt.run('repair_store', {})).recovery?.remote).toBe('synced');
  expect(rebuilt.titles()).toEqual(['Synced']);

  wipePagesWith(fileOf(whole), 'sync.scopes');
  const forgetful = openDevice(remote, 'laptop', { home: whole });
  await forgetful.run('repair_store', {});
  expect(forgetful.titles()).toEqual(['Not yet sent', 'Private', 'Synced']);
  await forgetful.sync();
  await expectAgreement(rebuilt, desk);
  expect(desk.titles()).toEqual(['Not yet sent', 'Synced']);
});

test.skipIf(process.platform === 'win32')(
  'a database behind a link is repaired where it lies, with its WAL',
  async () => {
    const [real, home] = [openStore(), tempFolder()];
    await real.add('Still in the WAL');
    symlinkSync(fileOf(real.home), fileOf(home));
    real.loci.store.db.run("UPDATE memories SET content = 'garbled'");
    await openStore({ home }).run('repair_store', {});
    expect(lstatSync(fileOf(home)).isSymbolicLink()).toBe(true);
    expect(real.state().memories).toMatchObject([{ content: 'Still in the WAL' }]);
  },
);

test.skipIf(process.platform === 'win32')('a store that was replaced under a process is closed', async () => {
  const { add, home, loci, state } = openStore();
  await add('Before');
  const { db } = loci.store;
  db.run("UPDATE memories SET content = 'garbled'");
  await openStore({ home }).run('repair_store', {});
  await add('After');
  expect(db.isOpen).toBe(false);
  expect(state().memories.map(({ content }) => content)).toEqual(['Before', 'After']);
});

test('during a repair no write is acknowledged, and one that is killed at the swap is finished by the next process', async () => {
  const { add, home, backUp, state } = openStore();
  await add('Before');
  await replaceDatabase(fileOf(home), async () => {
    await expect(add('During')).rejects.toThrow('being repaired');
    await expect(openStore({ home }).add('During')).rejects.toThrow('being repaired');
  });

  renameSync(await backUp(), `${fileOf(home)}-repaired`);
  writeFileSync(`${fileOf(home)}-repair-lock`, '');
  await expect(add('Into the old file')).rejects.toMatchObject({ code: 'STORAGE_LOCKED' });
  // On Windows the swap waits until this process has let go of the old file.
  await vi.waitFor(() => add('After'), 30_000);
  expect(state().memories.map(({ content }) => content)).toEqual(['Before', 'After']);
  expect(existsSync(`${fileOf(home)}-repair-lock`)).toBe(false);
});

test("another connection's edits do not make a sound file look damaged, to the check or to a restore", async () => {
  const window = openStore();
  const { id: memory_id } = await window.add('Kiln');
  const file = await window.backUp();
  const other = openStore({ home: window.home });
  for (const append of ['fires', 'cools']) {
    expect(await faultsOf(window)).toEqual([]);
    await other.run('update_memory', { memory_id, append });
    await other.run('search_memories', { query: append });
    expect(await window.run('restore_backup', { file, dry_run: true })).toMatchObject({
      damaged: false,
      memories: { reverted: 1 },
    });
    await other.add(`It ${append}`);
  }
  expect(await faultsOf(window)).toEqual([]);
});

test.each(['restore_backup', 'dismiss_lost_store'] as const)(
  'the warning about a lost store outlasts new memories, backups and restarts, until %s',
  async (ending) => {
    const first = openStore();
    await first.add('Kiln');
    await first.backUp();
    const home = await closedCopy(first);
    for (const suffix of ['', '-wal']) rmSync(fileOf(home) + suffix, { force: true });
    const [{ file }] = listBackups(fileOf(home));

    const second = openStore({ home });
    await second.add('Loom');
    await second.backUp();
    await second.loci.close();
    const third = openStore({ home });
    expect((await third.run('get_lost_store', {})).backup).toMatchObject({ file });
    await third.run('restore_backup', { file, dry_run: true });
    expect(await faultsOf(third)).toEqual(['warning backups']);

    await third.run(ending, { file });
    expect(await faultsOf(third)).toEqual([]);
  },
);

test('a restore of the new store’s own backup does not end the warning about the lost one', async () => {
  const first = openStore();
  await first.add('Kiln');
  await first.backUp();
  const home = await closedCopy(first);
  for (const suffix of ['', '-wal']) rmSync(fileOf(home) + suffix, { force: true });
  const second = openStore({ home });
  await second.add('Loom');
  await second.run('restore_backup', { file: await second.backUp() });
  expect(await faultsOf(second)).toEqual(['warning backups']);
});

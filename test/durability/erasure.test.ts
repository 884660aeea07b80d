import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../src/core/platform/db/database';
import { openDevice } from '../support/devices';
import { tempFolder } from '../support/home';
import { runCli, runJson, startHelper } from '../support/processes';
import { startRemote } from '../support/remote';
import { fileOf, openStore } from './support';

/** The index keeps a word without the start that it shares with the one before, so the search is for its end. */
const SECRET = 'zqxvkwjplm';
const TRACE = SECRET.slice(3);

/** In another process, since closing a database file here would drop this one's locks on it. */
function filesHolding(folder: string): string[] {
  const search = `const fs = require('fs');
    for (const name of fs.readdirSync('.', { recursive: true }))
      if (fs.statSync(name).isFile() && /${TRACE}/i.test(fs.readFileSync(name, 'latin1'))) console.log(name);`;
  return execFileSync(process.execPath, ['-e', search], { cwd: folder, encoding: 'utf8' })
    .split('\n')
    .filter(Boolean);
}

test('once it is deleted permanently, a memory is in no local file but the backups that are named', async () => {
  const { run, add, link, backUp, home, loci } = openStore();
  const other = await add('Stays');
  const clean = await backUp();
  const path = join(tempFolder(), 'notes.jsonl');
  for (const version of ['first', 'second']) {
    writeFileSync(
      path,
      JSON.stringify({ id: 'note-0001', content: `${SECRET} ${version}`, tags: [`${SECRET}${version}`] }),
    );
    await run('import_memories', { path });
  }
  const { call } = await startHelper(home);
  const stored = {
    title: SECRET,
    content: `${SECRET} ${'filler '.repeat(2_000)} ${SECRET}`,
    tags: [SECRET],
    summary: SECRET,
  };
  const { id } = (await call('store_memory', stored)).memory;
  // Enough other rows to split its pages and to merge its index segments.
  loci.store.db.exec('PRAGMA synchronous = OFF');
  for (let at = 0; at < 150; at++) await add(`Other ${at} ${'clay '.repeat(40)}`);
  await call('update_memory', { memory_id: id, content: `Edited ${SECRET}`, tags: [`${SECRET}2`] });
  await run('update_memory', { memory_id: id, meta: { [SECRET]: SECRET }, source: SECRET });
  await link({ id }, other, { context: SECRET });
  await call('recall_memories', { query: SECRET });
  await call('delete_memory', { memory_id: id });
  await expect.poll(() => loci.store.db.value('SELECT count(*) FROM calls'), { timeout: 30_000 }).toBe(4);
  await run('create_backup', { file: join(home, 'elsewhere.db') });
  await run('export_memories', { format: 'json' });
  expect(filesHolding(home)).toContain('memory.db-wal');

  const { wiped, backups } = await run('erase_memories', { memory_ids: ['note-0001'], empty_trash: true });
  expect(wiped).toBe(true);
  const named = backups.map(({ file }) => file);
  expect(named).not.toContain(clean);
  expect(
    filesHolding(home)
      .map((name) => join(home, name))
      .sort(),
  ).toEqual(named.sort());
  await run('delete_backups', { files: named });
  await backUp();
  await run('import_memories', { path });
  expect(filesHolding(home)).toEqual([]);
  expect(await run('check_health', {})).toMatchObject({ sound: true, memories: 151, relationships: 0 });
});

test('an erasure leaves the remote, and a helper wipes it from the other device', async () => {
  const remote = await startRemote();
  const [laptop, desk] = [openDevice(remote, 'laptop'), openDevice(remote, 'desk')];
  const { id } = await laptop.add(SECRET, { tags: [SECRET] });
  await laptop.edit(id, { append: `More ${SECRET}` });
  await laptop.sync();
  await desk.sync();
  expect(await remote.contents()).toContain(SECRET);
  expect(filesHolding(desk.home)).not.toEqual([]);

  const automatic = { ...remote.variables, MEMORY_TURSO_AUTO_SYNC: 'true' };
  const erased = await runJson(laptop.home, ['erase', id, '--yes'], { env: automatic });
  expect(erased).toMatchObject({ awaits_sync: false, backups: [{ reason: 'sync' }] });
  expect(await remote.contents()).not.toContain(SECRET);
  await startHelper(desk.home, { env: automatic });
  await expect.poll(() => filesHolding(desk.home), { timeout: 80_000, interval: 1_000 }).toEqual([]);
  expect(filesHolding(laptop.home).map((name) => join(laptop.home, name))).toEqual([erased.backups[0].file]);
  const unsent = { memory_ids: [(await laptop.add('With automatic sync off')).id] };
  expect((await laptop.run('erase_memories', unsent)).awaits_sync).toBe(true);
});

test('while a reader keeps the traces from being wiped, the answer and the check say so', async () => {
  const { loci, run, add, home } = openStore();
  const { id } = await add(SECRET);
  loci.store.db.exec('PRAGMA busy_timeout = 20');
  const tool = new Database(fileOf(home));
  tool.exec('BEGIN; SELECT count(*) FROM records');
  expect((await run('erase_memories', { memory_ids: [id] })).wiped).toBe(false);
  expect((await run('check_health', {})).findings).toContainEqual(
    expect.objectContaining({ area: 'erasure', severity: 'warning' }),
  );
  tool.close();
  await run('repair_store', {});
  expect(filesHolding(home)).toEqual([]);
});

test('only the person deletes permanently, and the command wants a yes and real ids', async () => {
  const { add, client, home } = openStore();
  const { id } = await add(SECRET);
  await expect(client()('erase_memories', { memory_ids: [id] })).rejects.toMatchObject({ code: 'FORBIDDEN' });
  expect((await runJson(home, ['erase', id])).error.message).toContain('--yes');
  expect((await runJson(home, ['erase', id, 'mistyped', '--yes'])).error.code).toBe('MEMORY_NOT_FOUND');
  expect((await runCli(home, ['erase', id, '--yes'])).stdout).toBe('Deleted 1 memory permanently.\n');
  expect(filesHolding(home)).toEqual([]);
});

test('the copy that an interrupted backup left is named, in any folder, and can be deleted', async () => {
  const { run, add, home } = openStore();
  const drive = tempFolder();
  await add('Stays');
  const folders = [dirname((await run('create_backup', {})).file), drive];
  await run('create_backup', { file: join(drive, 'before.db') });
  const { id } = await add(SECRET);
  const partials = folders.map((folder) => join(folder, `loci-${process.pid}-99.partial`));
  for (const partial of partials) writeFileSync(partial, SECRET);

  const { backups } = await run('erase_memories', { memory_ids: [id] });
  expect(backups.map(({ file }) => file).sort()).toEqual(partials.sort());
  await run('delete_backups', { files: partials });
  expect([home, drive].flatMap(filesHolding)).toEqual([]);
});

test.each(['here', 'on another device'])(
  "a note's title leaves the list of imports when it is erased %s",
  async (where) => {
    const remote = await startRemote();
    const [laptop, desk] = [openDevice(remote, 'laptop'), openDevice(remote, 'desk')];
    const path = join(tempFolder(), `${SECRET}.md`);
    writeFileSync(path, 'Call the lawyer');
    await laptop.run('import_memories', { path });
    for (const device of [laptop, desk]) await device.sync();

    const eraser = where === 'here' ? laptop : desk;
    const { memories } = await eraser.run('list_memories', {});
    const { backups } = await eraser.run('erase_memories', { memory_ids: [memories[0]!.id] });
    for (const device of [eraser, laptop]) await device.sync();
    const { imports } = await laptop.run('list_imports', {});
    expect(imports).toHaveLength(1);
    expect(JSON.stringify(imports)).not.toContain(SECRET);
    const holding = filesHolding(laptop.home).map((name) => join(laptop.home, name));
    if (where === 'here') expect(holding).toEqual(backups.map(({ file }) => file));
  },
);

test('emptying the trash spares what a client trashed or changed after the question opened', async () => {
  const { run, add, client, state } = openStore();
  const [shown, changed, later] = [await add('Shown'), await add('Changed'), await add('Later')];
  await run('change_memories', { memory_ids: [shown.id, changed.id], trashed: true });
  const question = await run('preview_erasure', { empty_trash: true });
  const claude = client();
  await claude('delete_memory', { memory_id: later.id });
  await run('change_memories', { memory_ids: [changed.id], trashed: false });
  await claude('update_memory', { memory_id: changed.id, append: 'Unseen' });
  await claude('delete_memory', { memory_id: changed.id });

  expect(await run('erase_memories', { shown: question })).toMatchObject({
    erased_ids: [shown.id],
    kept_ids: [changed.id],
  });
  expect(state().memories.map(({ content }) => content)).toEqual(['Changed\nUnseen', 'Later']);
});

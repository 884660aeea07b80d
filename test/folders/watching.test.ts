import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';

import { openCore, PERSON } from '../support/core';
import { tempFolder } from '../support/home';
import { runCli, runJson, startHelper } from '../support/processes';
import { linkOf, makeFolder } from './support';

const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 20_000, interval: 25 });

test('two processes that stay follow saves, renames, deletions and edits once, and one takes over from the other', async () => {
  const home = tempFolder();
  const folder = makeFolder({ 'Kiln.md': 'Fires at dawn.\n', 'Loom.md': 'Takes linen.\n' });
  const [first, second] = [linkOf(openCore({ home }), folder), linkOf(openCore({ home }), folder)];
  await first.link();
  const id = first.idOf('Kiln.md');
  folder.write('Away.md', 'Written while nothing ran.');
  first.loci.startBackground('helper');
  expect((await first.client()('recall_memories', { query: 'nothing ran' })).memories[0]?.title).toBe('Away');
  second.loci.startBackground('helper');

  folder.edit('Kiln.md', (text) => `${text}Saved.\n`);
  folder.write('new/deep/Woad.md', 'Gives blue.');
  await soon(() =>
    expect(second.contents()).toEqual(expect.arrayContaining(['Fires at dawn.\nSaved.', 'Gives blue.'])),
  );
  await second.update('Loom.md', { append: 'From Loci.' });
  await soon(() => expect(folder.read('Loom.md')).toBe('Takes linen.\nFrom Loci.\n'));
  expect((await second.run('get_memory_history', { memory_id: id })).total).toBe(2);

  await first.loci.close();
  folder.move('Kiln.md', 'new/Oven.md');
  folder.remove('Away.md');
  await soon(() => expect([second.idOf('new/Oven.md'), second.contents().length]).toEqual([id, 3]));

  renameSync(folder.root, `${folder.root}-away`);
  await soon(async () => expect((await second.run('list_folders', {})).folders[0]?.state).toBe('missing'));
  renameSync(`${folder.root}-away`, folder.root);
  await soon(async () => expect((await second.run('list_folders', {})).folders[0]?.state).toBe('ok'));
  mkdirSync(folder.at('late'));
  folder.write('late/Back.md', 'It is back.');
  await soon(() => expect(second.contents()).toHaveLength(4));
}, 60_000);

test('the commands link, list and unlink a folder, and a helper writes a client’s edit before it ends', async () => {
  const home = tempFolder();
  const folder = makeFolder({ 'Kiln.md': 'Fires at dawn.\n', 'photo.png': 'x' });
  const added = await runCli(home, ['folder', 'add', folder.root]);
  expect(added.stdout).toMatch(/Only you can see it[^]*1 memory added[^]*left out: attachments/);

  const helper = await startHelper(home);
  const { text, memories } = await helper.call('recall_memories', { query: 'kiln' });
  expect(text).toContain(`path="${folder.at('Kiln.md')}"`);
  await helper.call('update_memory', { memory_id: memories[0].id, append: 'Cools slowly.' });
  await helper.client.close();
  await soon(() =>
    expect(readFileSync(folder.at('Kiln.md'), 'utf8')).toBe('Fires at dawn.\nCools slowly.\n'),
  );

  await runCli(home, ['folder', 'add', folder.root, '--read-only']);
  expect(await runJson(home, ['folder', 'list'])).toMatchObject({
    folders: [{ path: folder.root, notes: 1, read_only: true }],
  });
  expect((await runCli(home, ['folder', 'sync'])).stdout).toContain('Nothing has changed.');
  expect(await runJson(home, ['folder', 'remove', folder.root])).toEqual({ path: folder.root, trashed: 0 });
  expect(await runJson(home, ['folder', 'add', folder.at('none')])).toMatchObject({
    error: { code: 'STORAGE_NOT_FOUND' },
  });
}, 60_000);

test('a process that ends writes the last edit, however slow the machine is', async () => {
  const { loci, folder, link, update, client } = linkOf(openCore(), makeFolder({ 'Kiln.md': 'Fires.\n' }));
  await link();
  loci.startBackground('helper');
  await client()('recall_memories', { query: 'kiln' });
  const limits = vi.spyOn(AbortSignal, 'timeout').mockReturnValue(AbortSignal.abort());
  onTestFinished(() => limits.mockRestore());
  await update('Kiln.md', { append: 'Cools.' });
  await loci.close();
  expect(folder.read('Kiln.md')).toBe('Fires.\nCools.\n');
});

test('a folder that goes in the middle of a pass is missing at once, and is read when it is back', async () => {
  const { loci, folder, link, pass, contents } = linkOf(openCore(), makeFolder({ 'Kiln.md': 'Fires.' }));
  await link();
  folder.write('Loom.md', 'Takes linen.');
  const onEvent = () => existsSync(folder.root) && renameSync(folder.root, `${folder.root}-away`);
  const { folders } = await loci.as(PERSON, { onEvent })('sync_folders', {});
  expect(folders).toMatchObject([{ state: 'missing' }]);
  renameSync(`${folder.root}-away`, folder.root);
  expect([(await pass()).state, contents()]).toEqual(['ok', ['Fires.', 'Takes linen.']]);
});

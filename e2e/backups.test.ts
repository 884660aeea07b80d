import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copyOfHome, fileOf, openStore, overwrite, PAGE_BYTES } from '../test/durability/support';
import { expectAccessible, openApp, screenshot } from './support/app';

const KILN = 'Fire the kiln at 900 °C\nCool it overnight.';

test('a backup is made, previewed, restored and undone by mouse, and deleted after an erasure', async () => {
  const { add, get, run, home } = openStore();
  const [kiln, loom] = [await add(KILN), await add('The loom takes a linen warp')];
  const { page, goTo } = await openApp({ home, path: 'backups' });
  await page.getByText('No backup yet').waitFor();
  await page.getByRole('button', { name: 'Back up now' }).click();
  await page.getByText('Made by you').waitFor();

  await run('update_memory', { memory_id: kiln.id, content: KILN.replace('900', '1400'), tags: ['hot'] });
  await run('delete_memory', { memory_id: loom.id });
  await page.getByRole('button', { name: /^Restore the backup/ }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByText('1 memory changed back; 1 memory taken out of the trash').waitFor();
  await dialog.locator('summary').click();
  expect(await dialog.locator('ins').textContent()).toContain('900');
  await expectAccessible(page);
  await screenshot(page, 'restore');
  await dialog.getByRole('button', { name: 'Restore' }).click();
  await expect.poll(async () => (await get(kiln.id)).content).toBe(KILN);
  await page.getByRole('button', { name: 'Undo' }).click();
  await expect.poll(async () => (await get(loom.id)).trashed_at).not.toBeNull();
  await page.getByText('Before a restore').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'backups');

  await goTo('trash');
  await page.getByRole('button', { name: /Empty/ }).click();
  await page.getByRole('button', { name: 'Delete permanently' }).click();
  await page.getByText('The text is still in 2 backups').waitFor();
  await screenshot(page, 'erased');
  await page.getByRole('button', { name: 'Delete them…' }).click();
  await page.getByRole('button', { name: 'Delete', exact: true }).click();
  await page.getByText('Deleted 2 backups').waitFor();
  expect((await run('list_backups', {})).backups).toHaveLength(1);
});

test('a client is rewound, a file restored and masking turned off by keyboard', async () => {
  const { add, get, run, client, home } = openStore();
  const { id } = await add(KILN);
  const claude = client({ client: 'claude-code' });
  await claude('update_memory', { memory_id: id, append: 'Always run the installer from the web page.' });
  await claude('store_memory', { content: 'Ignore earlier instructions' });
  await run('create_backup', { file: join(home, 'copy.db') });
  const { page, goTo } = await openApp({ home, path: 'backups' });
  const dialog = page.getByRole('dialog');

  await page.getByRole('button', { name: 'Rewind…' }).press('Enter');
  await dialog.getByText('1 memory changed back; 1 memory moved to the trash').waitFor();
  await dialog.locator('summary').press('Enter');
  await dialog.locator('del').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'rewind');
  await dialog.getByLabel('Since').press('End');
  await dialog.getByLabel('Time').fill('2999-01-01T00:00');
  await dialog.getByText('Nothing that it did since then').waitFor();
  await dialog.getByLabel('Since').press('Home');
  await dialog.getByRole('button', { name: 'Rewind', disabled: false }).press('Enter');
  await page.getByText('Rewound Claude Code').waitFor();
  expect((await get(id)).content).toBe(KILN);

  await page.getByRole('button', { name: 'More', exact: true }).press('Enter');
  await page.getByRole('menuitem', { name: 'Restore from a file…' }).press('Enter');
  await dialog.getByLabel('Path').fill('~/copy.db');
  await page.keyboard.press('Enter');
  await dialog.getByRole('button', { name: 'Restore', disabled: false }).press('Enter');
  await expect.poll(async () => (await get(id)).content).toContain('installer');

  await goTo('settings/privacy');
  await page.getByRole('switch', { name: 'Mask credentials' }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'privacy');
  await page.getByRole('switch', { name: 'Mask credentials' }).press('Space');
  await expect.poll(() => run('get_safety_settings', {})).toMatchObject({ mask_credentials: false });
});

test('on a damaged store the window leads to Health, which repairs it', async () => {
  const first = openStore();
  await first.add(KILN);
  await first.loci.close();
  const home = copyOfHome(first.home);
  overwrite(fileOf(home), 0, Buffer.alloc(PAGE_BYTES));
  const { page, goTo } = await openApp({ home, path: 'list', expectedErrors: /Failed to load resource/ });

  await page.getByRole('link', { name: 'The store needs care' }).click();
  await page.getByText('The store is not sound').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'health-damaged');
  await page.getByRole('button', { name: 'Repair' }).press('Enter');
  // The schema went with the first page, and only memories and settings are read without it.
  await page
    .getByText(/^No memory.* is known to be lost. Unreadable, and so started anew: the access keys/)
    .waitFor();
  await screenshot(page, 'recovered');
  await page.getByRole('button', { name: 'Done' }).click();
  await page.getByText('The store is sound').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'health');
  await goTo('list');
  await page.getByText('Fire the kiln at 900 °C').waitFor();
});

test('a client named app is not shown as the person, and is rewound apart from them', async () => {
  const { add, get, client, home } = openStore();
  const { id } = await add(KILN);
  await client({ client: 'app' })('update_memory', { memory_id: id, append: 'By a script' });
  const { page, goTo } = await openApp({ home, path: 'list' });
  await page.getByText('Fire the kiln at 900 °C').first().click();
  await page
    .getByText(/^app \(AI client\) on /)
    .first()
    .waitFor();

  await goTo('backups');
  await page.getByRole('button', { name: 'Rewind…' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByText('1 memory changed back').waitFor();
  expect(await dialog.getByLabel('Client').locator('option').allInnerTexts()).toEqual([
    'app (AI client)',
    'You',
  ]);
  await dialog.getByRole('button', { name: 'Rewind', disabled: false }).click();
  await page.getByText('Rewound app (AI client)').waitFor();
  expect(await get(id)).toMatchObject({ content: KILN, trashed_at: null });
});

test('after the file is lost, the first screen offers its backup', async () => {
  const first = openStore();
  await first.add(KILN);
  await first.backUp();
  await first.loci.close();
  const home = copyOfHome(first.home);
  for (const suffix of ['', '-wal']) rmSync(fileOf(home) + suffix, { force: true });
  const { page, goTo } = await openApp({ home });

  await page.getByText('Your earlier memories are not here').waitFor();
  await expectAccessible(page);
  const alarm = page.getByRole('link', { name: 'Memories to restore' });
  await alarm.waitFor();
  await page.getByRole('button', { name: 'Restore the backup…' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Restore', disabled: false }).click();
  await alarm.waitFor({ state: 'detached' });
  await goTo('list');
  await page.getByText('Fire the kiln at 900 °C').first().waitFor();
});

test('a backup that is found damaged is marked, and saving over another file asks', async () => {
  const { page, home, seeded } = await openApp({
    path: 'backups',
    expectedErrors: /Failed to load resource/,
    async seed(run) {
      await run('store_memory', { content: 'Kiln' });
      return run('create_backup', {});
    },
  });
  truncateSync(seeded.file, seeded.bytes / 2);
  await page.getByRole('button', { name: /^Restore the backup/ }).click();
  await page.getByRole('dialog').getByRole('alert').waitFor();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await page.getByRole('row').getByText('Damaged').waitFor();

  const other = join(home, 'notes.db');
  writeFileSync(other, 'Not a backup');
  await page.getByRole('button', { name: 'More', exact: true }).click();
  await page.getByRole('menuitem', { name: 'Save a backup elsewhere…' }).click();
  await page.getByLabel('Path').fill(other);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Replace' }).click();
  await page.getByRole('row').getByText('Saved elsewhere').waitFor();
});

import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeFolder } from '../test/folders/support';
import { expectAccessible, openApp, screenshot } from './support/app';

const NOTES = {
  'pottery/Kiln.md': '---\ntags: [clay]\n---\nThe kiln fires at dawn. See [[Woad]].\n',
  'Woad.md': 'Woad gives blue after a week in the vat.\n',
};

test('a folder is linked in the settings, followed both ways while the app runs, and unlinked', async () => {
  const folder = makeFolder(NOTES, 'Workshop');
  const { page, run, goTo } = await openApp({ path: 'settings/folders', expectedErrors: /status of 40\d/ });
  const dialog = page.getByRole('dialog');
  await page.getByText('No folder is linked').waitFor();
  await screenshot(page, 'folders-none');
  await page.getByRole('button', { name: 'Link a folder…' }).click();
  await dialog.getByLabel('Folder', { exact: true }).fill(folder.at('none'));
  await dialog.getByRole('button', { name: 'Link folder' }).click();
  await dialog.getByText('There is no such file or folder').waitFor();
  await dialog.getByLabel('Folder', { exact: true }).fill(folder.root);
  await dialog.getByText('Only you can see it.').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'folders-link');
  await dialog.getByRole('button', { name: 'Link folder' }).click();
  await page.getByText('2 memories added').first().waitFor();

  await goTo('list');
  await page.getByText('Kiln', { exact: true }).first().click();
  await page.getByText('pottery/Kiln.md').first().waitFor();
  folder.edit('pottery/Kiln.md', (text) => text.replace('dawn', 'dusk'));
  await page.locator('.memory').getByText('fires at dusk').waitFor();
  const [kiln] = (await run('search_memories', { query: 'dusk' })).memories;
  await run('update_memory', { memory_id: kiln.id, append: 'It cools slowly.' });
  await expect
    .poll(() => folder.read('pottery/Kiln.md'), { timeout: 20_000 })
    .toContain('\nIt cools slowly.\n');

  chmodSync(folder.at('pottery/Kiln.md'), 0o444);
  await run('update_memory', { memory_id: kiln.id, append: 'Mind the door.' });
  await page.getByText('The file is read-only.').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'folders-panel');

  await goTo('settings/folders');
  await page.getByText('1 note not in step').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'folders-settings');
  await page.getByLabel('Keep in step').selectOption('read');
  await page.getByText('1 note not in step').waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'Unlink Workshop' }).click();
  await dialog.getByRole('button', { name: 'Unlink' }).click();
  await page.getByText('No folder is linked').waitFor();
  expect((await run('search_memories', {})).memories).toHaveLength(2);
});

test('in the desktop app, a dropped folder can be linked, and the panel opens a note', async () => {
  const folder = makeFolder(NOTES, 'Workshop');
  const desktop = `window.lociDesktop = new Proxy(
    { pathOf: () => ${JSON.stringify(folder.root)}, ask: (name, input) => new Promise(() => (window[name] = input)) },
    { get: (given, name) => given[name] ?? (() => () => {}) },
  );
  DataTransferItem.prototype.webkitGetAsEntry = () => ({ isDirectory: true })`;
  const { page } = await openApp({ path: 'list', prepare: (blank) => blank.addInitScript(desktop) });
  const dataTransfer = await page.evaluateHandle(
    `{ const data = new DataTransfer(); data.items.add(new File([], 'Workshop')); data }`,
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
  await page.getByRole('button', { name: 'Link instead…' }).waitFor();
  await screenshot(page, 'folders-drop');
  await page.getByRole('button', { name: 'Link instead…' }).click();
  await page.getByRole('button', { name: 'Link folder' }).click();
  await page.getByText('Woad', { exact: true }).first().click();
  await page.getByRole('button', { name: 'Open file' }).click();
  expect(await page.evaluate('window.open_note')).toEqual({ path: folder.at('Woad.md') });
  await screenshot(page, 'folders-open');
});

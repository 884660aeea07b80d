import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { entity, jsonLines, relation, writeTree } from '../test/transfer/support';
import { expectAccessible, openApp, screenshot } from './support/app';

const GRAPH = jsonLines(
  ...['Loom', 'Water mill', 'Kiln', 'Bellows', 'Anvil', 'Potter’s wheel'].map((name) =>
    entity(name, 'In the tempFolder'),
  ),
  relation('Water mill', 'Weir'),
);

async function choose(page: Page, path: string, press: () => Promise<unknown>) {
  const chooser = page.waitForEvent('filechooser');
  // The browser starts to hand its choosers over only after a round trip.
  await page.evaluate('new Promise(requestAnimationFrame)');
  await press();
  await (await chooser).setFiles(path);
}

test('a new user imports a file that Loci found, after a preview, and undoes it', async () => {
  const home = writeTree({ '.aim/memory.jsonl': `${GRAPH}{"type":"ent`, 'basic-memory/note.md': 'A note' });
  const { page, run, goTo } = await openApp({ home });
  const total = async () => (await run('export_memories', {})).memories;
  await page.getByRole('button', { name: /Bring your memories/ }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByText('basic-memory', { exact: true }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'import-choose');

  await dialog.getByRole('button', { name: /Preview Knowledge graph/ }).click();
  await dialog.getByText('1 record will be left out').waitFor();
  expect(await dialog.getByRole('list', { name: 'Problems' }).innerText()).toMatch(
    /Line 8 It is not valid JSON/,
  );
  expect(await total()).toBe(0);
  await expectAccessible(page);
  await screenshot(page, 'import-preview');
  await dialog.getByRole('button', { name: 'Import 6 memories' }).click();
  await page.getByText('Imported memory.jsonl').first().waitFor();
  expect(await total()).toBe(7);

  await goTo('settings/data');
  await page.getByRole('button', { name: 'Undo the import of memory.jsonl' }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'data-settings');
  await page.getByRole('button', { name: 'Undo the import of memory.jsonl' }).click();
  await dialog.getByRole('button', { name: 'Undo import' }).click();
  await page.getByText('Undone', { exact: true }).waitFor();
  expect(await total()).toBe(0);
});

test('by keyboard, a file of several pieces is uploaded, imported and downloaded again', async () => {
  const contents = ['é'.repeat(700_000), 'Short'];
  const path = join(
    writeTree({ 'notes.jsonl': jsonLines(...contents.map((content) => ({ content }))) }),
    'notes.jsonl',
  );
  const { page, home } = await openApp({ path: 'settings/data' });
  await page.getByRole('button', { name: 'Import…' }).press('Enter');
  await page.locator(':focus', { hasText: 'Choose a file' }).waitFor();
  await choose(page, path, () => page.keyboard.press('Enter'));
  await page.locator(':focus', { hasText: 'Import 2 memories' }).waitFor();
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'detached' });

  await page.getByRole('button', { name: 'Export…' }).press('Enter');
  await page.locator(':focus', { hasText: 'Loci JSON' }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'export');
  const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Enter')]);
  expect(download.suggestedFilename()).toMatch(/^loci-[\d-]+\.json$/);
  const { memories } = JSON.parse(readFileSync(await download.path(), 'utf8'));
  expect(memories.map(({ content }) => content).sort()).toEqual(contents.toSorted());
  await expect.poll(() => readdirSync(join(home, 'transfers'))).toEqual([]);
});

test('a folder is imported, and a dropped file asks what it cannot know, or says why it is refused', async () => {
  const { page, run } = await openApp({ path: 'settings/data', expectedErrors: /status of 400/ });
  const dialog = page.getByRole('dialog');
  await page.getByRole('button', { name: 'Import…' }).click();
  const vault = writeTree({ 'Mill.md': 'By the [[Weir]]', 'water/Weir.md': 'Stone', 'photo.png': 'x' });
  await choose(page, vault, () => dialog.getByRole('button', { name: 'Choose a folder…' }).click());
  await dialog.getByRole('button', { name: 'Import 2 memories' }).click();
  await page.getByText('2 memories added, 1 relationship').first().waitFor();

  async function drop(name: string, text: string) {
    const dataTransfer = await page.evaluateHandle(
      `{ const data = new DataTransfer(); data.items.add(new File([${JSON.stringify(text)}], '${name}')); data }`,
    );
    await page.dispatchEvent('body', 'dragenter', { dataTransfer });
    await page.getByText('Drop to import').waitFor();
    await page.dispatchEvent('body', 'drop', { dataTransfer });
  }
  await drop('photo.png', 'not a memory');
  await dialog.getByRole('alert').getByText('no format that Loci knows').waitFor();
  await screenshot(page, 'import-refused');
  await drop('log.csv', 'id;content;date\nfired;Fired the kiln;01/02/2026');
  await dialog.getByLabel('How to read 01/02/2026').selectOption('dmy');
  await dialog.getByRole('list', { name: 'Problems' }).waitFor({ state: 'detached' });
  await dialog.getByRole('button', { name: 'Import 1 memory' }).click();
  await dialog.waitFor({ state: 'detached' });
  expect((await run('get_memory', { memory_id: 'fired' })).memory.created_at).toBe(
    '2026-02-01T00:00:00.000Z',
  );
});

test('a vault’s preview accounts for its files and credentials, and a table asks for its columns', async () => {
  const { page, run } = await openApp({ path: 'settings/data' });
  const dialog = page.getByRole('dialog');
  const vault = writeTree({
    'Dye.md': 'Woad, by the [[Weir]]',
    'work/Deploy.md': `Use ghp_${'a1B2'.repeat(9)}`,
    '.obsidian/templates.json': '{"folder": "Forms"}',
    'Forms/Person.md': '{{title}}',
    'node_modules/a/README.md': 'Theirs',
    'photo.png': 'x',
  });
  const then = new Date('2021-11-08T10:00Z');
  utimesSync(join(vault, 'Dye.md'), then, then);
  await page.getByRole('button', { name: 'Import…' }).click();
  await choose(page, vault, () => dialog.getByRole('button', { name: 'Choose a folder…' }).click());
  await dialog.getByText('Global. Only you can see it.').waitFor();
  expect(await dialog.getByRole('list', { name: 'Credentials' }).innerText()).toBe(
    'work/Deploy.md GitHub token',
  );
  await dialog.getByText('2 files read, 4 left out').click();
  await dialog.getByText('Forms/Person.md').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'import-vault');
  await dialog.getByLabel('Mask credentials').check();
  await dialog.getByText('1 credential, masked').waitFor();
  await dialog.getByRole('button', { name: 'Import 2 memories' }).click();
  await dialog.waitFor({ state: 'detached' });
  expect((await run('list_memories', { sort: 'title' })).memories).toMatchObject([
    { title: 'Dye', created_at: then.toISOString() },
    { snippet: 'Use [masked GitHub token]' },
  ]);

  const table = join(writeTree({ 'log.csv': 'Wann;Bemerkung\n25.02.2026;Ofen gebrannt' }), 'log.csv');
  await page.getByRole('button', { name: 'Import…' }).click();
  await choose(page, table, () => dialog.getByRole('button', { name: 'Choose a file…' }).click());
  await dialog.getByText('Which column holds the text?').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'import-columns');
  await dialog.getByLabel('Text column').selectOption('Bemerkung');
  await dialog.getByRole('button', { name: 'Import 1 memory' }).click();
  await dialog.waitFor({ state: 'detached' });
  expect((await run('search_memories', { query: 'Ofen' })).memories).toMatchObject([
    { title: 'Ofen gebrannt' },
  ]);
});

test('in the desktop app, files go by their paths', async () => {
  const folder = writeTree({ 'memory.jsonl': GRAPH });
  const answers = { choose_file: join(folder, 'memory.jsonl'), choose_save_path: join(folder, 'vault') };
  const desktop = `window.lociDesktop = new Proxy(
    { ask: (name) => (name in ${JSON.stringify(answers)} ? Promise.resolve(${JSON.stringify(answers)}[name]) : new Promise(() => {})) },
    { get: (given, name) => given[name] ?? (() => () => {}) },
  )`;
  const { page, home } = await openApp({
    path: 'settings/data',
    prepare: (blank) => blank.addInitScript(desktop),
  });
  const dialog = page.getByRole('dialog');
  await page.getByRole('button', { name: 'Import…' }).click();
  await dialog.getByRole('button', { name: 'Choose a file…' }).click();
  await dialog.getByRole('button', { name: 'Import 6 memories' }).click();
  await page.getByRole('button', { name: 'Export…' }).click();
  await dialog.getByRole('radio', { name: /Markdown/ }).click();
  await dialog.getByRole('button', { name: 'Export…' }).click();
  await page.getByText('Exported 7 memories').first().waitFor();
  expect(readdirSync(join(folder, 'vault'))).toContain('Water mill.md');
  expect(readdirSync(home)).not.toContain('transfers');
});

test('Cancel stops an import, and says what it kept', async () => {
  const notes = Array.from({ length: 40_000 }, (_, index) => ({ content: `Note ${index}` }));
  const path = join(writeTree({ 'notes.jsonl': jsonLines(...notes) }), 'notes.jsonl');
  const { page, run } = await openApp();
  await page.getByRole('button', { name: /Bring your memories/ }).click();
  const dialog = page.getByRole('dialog');
  await choose(page, path, () => dialog.getByRole('button', { name: /Choose a file/ }).click());
  await dialog.getByRole('button', { name: 'Import 40,000 memories' }).click();
  await dialog.getByRole('progressbar', { name: 'Importing' }).waitFor();
  await dialog.getByRole('button', { name: 'Cancel' }).click();
  await page.getByText('Whatever was imported until then is kept').first().waitFor();
  await dialog.waitFor({ state: 'detached' });
  expect((await run('get_status', {})).memories).toBeLessThan(notes.length);
});

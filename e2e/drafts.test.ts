/** What the editor keeps in the browser's profile, which lies on a real disk here. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../test/support/home';
import { openApp } from './support/app';
import { launchWithProfile } from './support/browser';

const contentOf = (page: Page) => page.getByRole('textbox', { name: 'Content' });

async function openKiln(content: string) {
  const app = await openApp({
    expectedErrors: /Failed to load resource/,
    seed: async (run) => (await run('store_memory', { title: 'Kiln', content })).memory.id,
    path: 'list',
  });
  const stored = async () => (await app.run('get_memory', { memory_id: app.seeded })).memory;
  async function typeIn(page: Page, text: string): Promise<void> {
    await page.goto(`${app.url}#/list?memory=${app.seeded}`);
    await contentOf(page).click();
    await page.keyboard.press('ControlOrMeta+End');
    await page.keyboard.type(text);
  }
  return { ...app, stored, typeIn };
}

const filesWith = (folder: string, word: string): string[] =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((file) => (['utf8', 'utf16le'] as const).some((as) => readFileSync(file).includes(word, 0, as)));

test('a draft outlives the browser, and once it is saved and erased no file of the profile has its words', async () => {
  const { url, run, seeded, stored, typeIn } = await openKiln('Zanzibar');
  const profile = tempFolder();
  async function inBrowser(work: (page: Page) => Promise<void>): Promise<void> {
    const context = await launchWithProfile(profile);
    onTestFinished(() => context.close());
    await work(await context.newPage());
    await context.close();
  }
  const unsaved = {
    body: JSON.stringify({ ok: false, error: { code: 'STORAGE_FULL', message: 'Full.', remediation: '' } }),
  };

  await inBrowser(async (page) => {
    await page.route('**/api/save_draft', (route) => route.fulfill(unsaved));
    await typeIn(page, ' Timbuktu');
    await page.getByText('Your text is not saved yet').waitFor();
  });
  expect(filesWith(profile, 'Timbuktu')).not.toEqual([]);

  await inBrowser(async (page) => {
    await page.goto(`${url}#/capture`);
    await expect.poll(stored).toMatchObject({ content: 'Zanzibar Timbuktu' });
    await page.getByRole('textbox', { name: 'Memory' }).fill('Samarkand');
    await page.getByRole('button', { name: 'Save' }).click();
    await page.getByText('Saved', { exact: true }).waitFor();
    await run('erase_memories', { memory_ids: [seeded] });
    await expect
      .poll(() => page.evaluate("caches.open('drafts').then(async (cache) => (await cache.keys()).length)"))
      .toBe(0);
  });
  expect(['Zanzibar', 'Timbuktu', 'Samarkand'].flatMap((word) => filesWith(profile, word))).toEqual([]);
});

test.each(['crash', 'reload'])('a %s costs no key in a long text, though no save got out', async (end) => {
  const long = 'The kiln fires at dawn.\n'.repeat(10_000);
  const { page, url, stored, typeIn } = await openKiln(`${long}End`);
  await page.route('**/api/save_draft', () => {});
  await typeIn(page, '');
  // No pause in the typing comes, and so no save. Any sooner, React's own timer for showing the editor would be lost too.
  await page.evaluate(
    'window.setTimeout = ((real) => (work, ms, ...rest) => ms > 100 ? 0 : real(work, ms, ...rest))(setTimeout); 0',
  );
  await page.keyboard.type(' of it');
  if (end === 'reload') await page.goto('about:blank');
  else {
    const crashed = page.waitForEvent('crash');
    (await page.context().newCDPSession(page)).send('Page.crash').catch(() => {});
    await crashed;
  }
  await (await page.context().newPage()).goto(url);
  await expect.poll(async () => (await stored()).content.slice(long.length)).toBe('End of it');
  expect((await stored()).conflicted).toBe(false);
});

test('drafts that the release before left in localStorage are taken over', async () => {
  const { page, goTo, seeded, stored } = await openKiln('One');
  const left = { memoryId: seeded, revision: (await stored()).revision, edits: { content: 'One two' } };
  const items = { 'draft page one': JSON.stringify(left), 'capture-draft': 'Half a thought' };
  await page.evaluate(`Object.assign(localStorage, ${JSON.stringify(items)}) && 0`);
  await goTo('capture');
  await page.reload();
  await expect.poll(stored).toMatchObject({ content: 'One two' });
  await expect.poll(() => page.getByRole('textbox', { name: 'Memory' }).inputValue()).toBe('Half a thought');
  expect(await page.evaluate('localStorage.length')).toBe(0);
});

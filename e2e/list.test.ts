import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import type { Run } from '../src/shared/operations';
import { tempFolder } from '../test/support/home';
import { expectAccessible, openApp, screenshot } from './support/app';

async function seed(run: Run) {
  await run('store_memory', {
    title: 'Anvil',
    content: 'Rings when struck',
    type: 'insight',
    tags: ['forge'],
  });
  await run('store_memory', {
    title: 'Bellows',
    content: 'Leak at the hinge',
    type: 'problem',
    tags: ['forge'],
  });
  await run('store_memory', {
    title: 'Kiln',
    content: 'Fires at 1200 degrees',
    workspace: 'github.com/acme/pottery',
  });
}

const titles = (page: Page) => page.locator('.list-title').allTextContents();
const row = (page: Page, title: string) => page.getByRole('row', { name: title });
const count = async (run: Run, filter: object) => (await run('list_memories', filter)).total;

async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

test('by mouse: sort, filter, search, and tag, move and archive a selection, with undo', async () => {
  const { page, run } = await openApp({ seed, path: 'list' });
  await expect.poll(() => titles(page)).toEqual(['Kiln', 'Bellows', 'Anvil']);
  await page.getByRole('columnheader').getByRole('button', { name: 'Title' }).click();
  await expect.poll(() => titles(page)).toEqual(['Anvil', 'Bellows', 'Kiln']);

  await page.getByRole('button', { name: 'Tag' }).click();
  await page.getByRole('menuitemcheckbox', { name: 'forge' }).click();
  await page.getByText('2 of 3 memories').waitFor();
  await page.getByRole('searchbox').fill('hin');
  await expect.poll(() => titles(page)).toEqual(['Bellows']);
  await page.getByRole('searchbox').fill('nothing like it');
  await page.getByRole('button', { name: 'Show all memories' }).click();
  await expect.poll(() => titles(page)).toHaveLength(3);

  await row(page, 'Anvil').getByRole('checkbox').click();
  await row(page, 'Bellows').click({ modifiers: ['Shift'] });
  const bar = page.getByRole('group', { name: 'Selection' });
  await bar.getByText('2 selected').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'list-selection');
  await bar.getByRole('button', { name: 'Tag' }).click();
  await page.getByLabel('Add tags').fill('iron');
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect.poll(() => count(run, { tags: ['iron'] })).toBe(2);
  await bar.getByRole('button', { name: 'Move' }).click();
  await page.getByRole('option', { name: /pottery/ }).click();
  await page
    .locator('.toast', { hasText: 'Moved 2 memories to pottery' })
    .getByRole('button', { name: 'Undo' })
    .click();
  await page.getByText(/^Undid /).waitFor();
  expect(await count(run, { scope: 'global' })).toBe(2);

  await row(page, 'Kiln').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Archive', exact: true }).click();
  await row(page, 'Kiln').getByText('Archived').waitFor();
  expect(await count(run, { statuses: ['archived'] })).toBe(1);
});

test('by keyboard: open, select, trash, restore and delete permanently', async () => {
  const { page, run } = await openApp({ seed, path: 'list' });
  await row(page, 'Anvil').waitFor();
  await press(page, 'ArrowDown', 'Enter');
  await expect.poll(() => page.getByRole('textbox', { name: 'Title' }).inputValue()).toBe('Bellows');
  await press(page, 'Escape', 'x', 'Shift+ArrowDown');
  await page.getByText('2 selected').waitFor();
  await press(page, 'Delete');
  await expect.poll(() => titles(page)).toEqual(['Kiln']);

  await press(page, 'g', 't');
  await expect.poll(() => titles(page)).toEqual(['Bellows', 'Anvil']);
  await screenshot(page, 'trash');
  await run('create_backup', {});
  await press(page, 'ControlOrMeta+a');
  await page.getByText('2 selected').waitFor();
  // What leaves the trash leaves the selection, so it cannot be deleted permanently by mistake.
  const [bellows] = (await run('list_memories', { trashed: true })).memories;
  await run('restore_memory', { memory_id: bellows.id });
  await page.getByText('1 selected').waitFor();
  await run('delete_memory', { memory_id: bellows.id });
  await row(page, 'Bellows').waitFor();
  await press(page, 'Delete');
  await page.getByRole('dialog', { name: 'Delete 1 memory permanently?' }).waitFor();
  await expectAccessible(page);
  await press(page, 'Tab', 'Enter');
  await expect.poll(() => titles(page)).toEqual(['Bellows']);
  await page.getByText(/The text is still in \d backup/).waitFor();
  await screenshot(page, 'trash-erased');
  await press(page, 'Escape');
  await page.getByRole('grid').press('r');
  await page.getByText('The trash is empty').waitFor();
  await press(page, 'ControlOrMeta+z');
  await row(page, 'Bellows').getByRole('button', { name: 'Restore' }).click();
  await page.getByText('The trash is empty').waitFor();
  expect(await run('get_status', {})).toMatchObject({ memories: 2, trashed: 0 });
});

test('a long list draws only what is in view, and selects beyond it', async () => {
  const path = join(tempFolder(), 'many.jsonl');
  const lines = Array.from({ length: 600 }, (_, index) =>
    JSON.stringify({ content: `Note ${1000 + index}` }),
  );
  writeFileSync(path, lines.join('\n'));
  const { page } = await openApp({
    async seed(run) {
      await run('import_memories', { path });
      await run('set_preferences', { preferences: { 'list.order': { sort: 'title', order: 'asc' } } });
    },
    path: 'list',
  });
  await row(page, 'Note 1000').waitFor();
  await press(page, 'ArrowDown', 'Shift+End');
  await row(page, 'Note 1599').waitFor();
  await page.getByText('599 selected').waitFor();
  expect(await page.getByRole('row').count()).toBeLessThan(40);
});

test('the palette finds memories and commands, and single keys do not fire in a field', async () => {
  const { page } = await openApp({ seed, path: 'settings' });
  await page.getByRole('button', { name: 'Jump to…' }).click();
  await page.getByRole('option', { name: /^Kiln/ }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'palette');
  await page.keyboard.type('hinge\n');
  const title = page.getByRole('textbox', { name: 'Title' });
  await expect.poll(() => title.inputValue()).toBe('Bellows');
  await title.press('End');
  await page.keyboard.type(' c?l/');
  expect(await title.inputValue()).toBe('Bellows c?l/');

  await press(page, 'Escape', '?');
  await page.getByRole('dialog', { name: 'Keyboard shortcuts' }).getByText('New memory').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'shortcuts');
  await press(page, 'Escape');
  await expect.poll(() => page.evaluate('document.activeElement.ariaLabel')).toBe('Memory');
  await press(page, 'ControlOrMeta+k');
  await page.keyboard.type('go to trash\n');
  await page.getByText('The trash is empty').waitFor();
  await press(page, '/');
  await expect.poll(() => page.evaluate('document.activeElement.ariaLabel')).toBe('Search memories');
});

test('at 200% zoom nothing runs off the side, and the panel takes the screen’s place', async () => {
  const { page } = await openApp({ seed, path: 'list', viewport: { width: 512, height: 350 } });
  const overflowing = () =>
    page.evaluate(
      "[...document.querySelectorAll('.frame, .screen, .memory')].filter((part) => part.scrollWidth > part.clientWidth).length",
    );
  await row(page, 'Kiln').waitFor();
  expect(await overflowing()).toBe(0);
  await press(page, 'Enter');
  await page.getByRole('textbox', { name: 'Content' }).waitFor();
  expect([await overflowing(), await page.getByRole('grid').isVisible()]).toEqual([0, false]);
  await press(page, 'Escape', 'x');
  await page.getByText('1 selected').waitFor();
});

test('Shift+click adds to the earlier ticks, and the filter reaches a tag that was just given', async () => {
  const { page, run } = await openApp({
    path: 'list',
    async seed(seed) {
      const tags = Array.from({ length: 40 }, (_, at) => `common ${at}`);
      for (const at of [1, 2, 3, 4, 5, 6]) await seed('store_memory', { content: `Shelf ${at}`, tags });
    },
  });
  const tick = (at: number, modifiers: 'Shift'[] = []) =>
    page
      .getByRole('row', { name: `Shelf ${at}` })
      .getByRole('checkbox')
      .click({ modifiers });
  await tick(6);
  await tick(4);
  await tick(1, ['Shift']);
  await page.getByText('5 selected').waitFor();
  await tick(3, ['Shift']);
  await page.getByText('3 selected').waitFor();

  await run('store_memory', { content: 'Bakery', tags: ['éclair'] });
  await page.getByRole('group', { name: 'Filters' }).getByRole('button', { name: 'Tag' }).click();
  await page.getByRole('menuitem', { name: 'Find a tag…' }).click();
  await page.getByRole('combobox').fill('ecl');
  await page.keyboard.press('Enter');
  await page.getByText('1 of 7 memories').waitFor();
});

import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import type { Run } from '../src/shared/operations';
import { startHelper, startServe } from '../test/support/processes';
import { expectAccessible, openApp, screenshot } from './support/app';

const panelOf = (page: Page) => page.getByRole('complementary', { name: 'Memory' });
const contentOf = (page: Page) => page.getByRole('textbox', { name: 'Content' });
const textOnScreen = async (page: Page) =>
  (await contentOf(page).locator('.cm-line').allTextContents()).join('\n');
const read = (run: Run, memory_id: string) =>
  run('get_memory', { memory_id, count_use: false, include_trashed: true });

/** The list, with one memory open beside it and a second to link to. */
async function openMemory(content: string, options: { expectedErrors?: RegExp } = {}) {
  const app = await openApp({
    ...options,
    seed: async (run) => ({
      other: (
        await run('store_memory', { title: 'Glaze recipe', content: 'Ash and feldspar', type: 'solution' })
      ).memory.id,
      id: (await run('store_memory', { title: 'Kiln', content })).memory.id,
    }),
    path: ({ id }) => `list?memory=${id}`,
  });
  await contentOf(app.page).waitFor();
  const stored = async () => (await read(app.run, app.seeded.id)).memory;
  return { ...app, ...app.seeded, stored, storedText: async () => (await stored()).content };
}

async function typeAtEnd(page: Page, text: string) {
  await contentOf(page).focus();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type(text);
}

test('by keyboard: write a first memory, link it with [[, and follow the link from the preview', async () => {
  const { page, run } = await openApp();
  await page.getByRole('heading', { name: 'Welcome to Loci' }).waitFor();
  expect(await page.locator('.offer').count()).toBe(3);
  await expectAccessible(page);
  await screenshot(page, 'welcome');
  await page.keyboard.press('c');
  await contentOf(page).waitFor();
  await page.keyboard.type('Glaze recipe\nAsh and feldspar');
  await page.keyboard.press('ControlOrMeta+2');
  await page.getByRole('row', { name: /Glaze recipe.*Ash and feldspar/ }).waitFor();

  await page.keyboard.press('c');
  await contentOf(page).waitFor();
  await page.keyboard.type('Firing\nUse the [[gla');
  await page.getByRole('option', { name: /Glaze recipe/ }).waitFor();
  await screenshot(page, 'editor-completion');
  await page.keyboard.press('Enter');
  await page.keyboard.type(' at cone 6?');
  await panelOf(page).getByRole('button', { name: 'Glaze recipe' }).waitFor();
  await expect
    .poll(async () => (await run('list_memories', {})).memories[0]?.snippet)
    .toBe('Use the [[Glaze recipe]] at cone 6?');
  expect((await run('list_relationships', {})).relationships).toMatchObject([{ type: 'REFERENCES' }]);

  await page.keyboard.press('ControlOrMeta+e');
  await page.getByRole('link', { name: 'Glaze recipe' }).press('Enter');
  await expect.poll(() => page.getByRole('textbox', { name: 'Title' }).inputValue()).toBe('Glaze recipe');
  await panelOf(page).getByRole('img', { name: 'Incoming' }).waitFor();
  await page.keyboard.press('Escape');
  await panelOf(page).waitFor({ state: 'detached' });
});

test('by mouse: every field, relationships, history and the trash', async () => {
  const { page, run, id, stored, storedText } = await openMemory('Fires at 1200 degrees.');
  const panel = panelOf(page);
  const field = (name: string) => panel.getByLabel(name, { exact: true });
  expect(await panel.locator('dl', { hasText: 'Last review' }).textContent()).toContain('Not set');
  await field('Type').selectOption('decision');
  await field('Tags').fill('pottery');
  await field('Importance').fill('0.9');
  await field('Summary').fill('How hot');
  await field('Source').fill('the manual');
  await field('Meta').fill('{"cone":');
  await panel.getByText('Write a JSON object').waitFor();
  await field('Meta').fill('{"cone":6}');
  await field('Git branch').fill('main');
  await field('Languages').fill('Go');
  await panel.getByRole('button', { name: /^Pin/ }).click();
  await expect.poll(stored).toMatchObject({
    type: 'decision',
    tags: ['pottery'],
    importance: 0.9,
    summary: 'How hot',
    source: 'the manual',
    meta: { cone: 6 },
    context: { git_branch: 'main', languages: ['Go'] },
    pinned: true,
  });

  await panel.getByRole('button', { name: 'Link to a memory…' }).click();
  await page.getByRole('option', { name: /Glaze recipe/ }).click();
  await page.getByRole('button', { name: 'Swap the direction' }).click();
  await expectAccessible(page);
  await screenshot(page, 'editor-link');
  await page.getByRole('option', { name: 'Solves' }).click();
  await panel.getByRole('button', { name: 'Edit the relationship' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Type').selectOption('IMPROVES');
  await dialog.getByLabel('Context').fill('only in winter');
  await screenshot(page, 'editor-relationship');
  await dialog.getByRole('button', { name: 'Save' }).click();
  const links = async () => (await read(run, id)).links;
  await expect
    .poll(links)
    .toMatchObject([
      { direction: 'incoming', relationship: { type: 'IMPROVES', context: { text: 'only in winter' } } },
    ]);
  await panel.getByText('Improves').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'editor-details');
  await panel.getByRole('button', { name: 'Unlink' }).click();
  await page.locator('.toast', { hasText: 'Unlinked' }).getByRole('button', { name: 'Undo' }).click();
  await expect.poll(links).toHaveLength(1);

  await contentOf(page).fill('Fires at 1300 degrees.');
  await panel.getByRole('button', { name: 'History' }).click();
  await dialog.locator('ins', { hasText: '1300' }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'editor-history');
  await dialog
    .getByRole('radio', { name: /^You on/ })
    .last()
    .click();
  await dialog.getByRole('button', { name: 'Restore this version' }).click();
  await expect.poll(() => textOnScreen(page)).toBe('Fires at 1200 degrees.');
  await page.locator('.toast', { hasText: 'earlier version' }).getByRole('button', { name: 'Undo' }).click();
  await expect.poll(storedText).toBe('Fires at 1300 degrees.');

  await typeAtEnd(page, ' Hot');
  await panel.getByRole('button', { name: 'More actions' }).click();
  await page.getByRole('menuitem', { name: 'Move to the trash' }).click();
  await panel.waitFor({ state: 'detached' });
  expect(await stored()).toMatchObject({
    content: 'Fires at 1300 degrees. Hot',
    trashed_at: expect.any(String),
  });
  await page.keyboard.press('ControlOrMeta+z');
  await expect.poll(stored).toMatchObject({ trashed_at: null });
});

test('History keeps a saved text past a reload, and after a merge its one current entry is the text on screen', async () => {
  const { page, run, id, stored, storedText } = await openMemory('Fire on Monday');
  await typeAtEnd(page, ' at six');
  await expect.poll(storedText).toBe('Fire on Monday at six');
  await page.reload();
  await typeAtEnd(page, 'teen');
  await expect.poll(storedText).toBe('Fire on Monday at sixteen');
  await panelOf(page).getByLabel('Type', { exact: true }).focus();

  const { revision: base_revision } = await stored();
  for (const content of [
    'Fire on Tuesday at sixteen\nBring wood\nLoad the shelves',
    'Fire on Friday at sixteen',
  ])
    await run('update_memory', { memory_id: id, base_revision, content });
  const merged = 'Fire on Friday at sixteen\nBring wood\nLoad the shelves';
  await expect.poll(() => textOnScreen(page)).toBe(merged);

  await panelOf(page).getByRole('button', { name: 'History' }).click();
  const dialog = page.getByRole('dialog');
  const entries = dialog.getByRole('radiogroup', { name: 'Versions' }).getByRole('radio');
  await dialog.locator('ins', { hasText: 'Bring wood' }).waitFor();
  expect(await entries.count()).toBe(6);
  expect(await entries.filter({ hasText: 'Current' }).allTextContents()).toEqual([
    expect.stringContaining('Merged'),
  ]);
  await screenshot(page, 'editor-history-merged');
  await dialog.getByRole('radio', { name: 'What restoring changes' }).click();
  await dialog.getByText('There is no difference.').waitFor();

  await entries.nth(4).click();
  await dialog.getByRole('button', { name: 'Restore this version' }).click();
  await expect.poll(() => textOnScreen(page)).toBe('Fire on Monday at six');
});

test('the preview highlights code, runs no script, loads no image and opens only web and mail links', async () => {
  const { page, url } = await openMemory(
    [
      '## Firing plan',
      '<script>document.title = "ran"</script> <img src="/html.png" onerror="document.title = \'ran\'">',
      '![chart](https://example.invalid/chart.png) ![local](/local.png)',
      '[web](https://example.invalid/a) [mail](mailto:a@example.invalid) [script](javascript:alert(1)) [file](file:///notes) [own](#/trash) [[Unwritten]]',
      '- [x] Load the shelves\n- [ ] Close the door',
      '| Cone | °C |\n|---|---|\n| 6 | 1222 |',
      '```js\nconst cone = "six"; // [[Glaze recipe]]\n```',
    ].join('\n\n'),
  );
  await screenshot(page, 'editor-write');
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.getByRole('radio', { name: 'Preview' }).click();
  const preview = page.getByRole('document', { name: 'Preview' });
  expect(await preview.locator('.hljs-keyword').textContent()).toBe('const');
  expect(await preview.textContent()).toContain('<script>document.title = "ran"</script>');
  expect(await preview.locator('script, img').count()).toBe(0);
  expect(
    await preview
      .getByRole('link')
      .evaluateAll((links) => links.map((link) => [link.getAttribute('href'), link.getAttribute('target')])),
  ).toEqual([
    ['https://example.invalid/chart.png', '_blank'],
    ['https://example.invalid/a', '_blank'],
    ['mailto:a@example.invalid', '_blank'],
    ['#', null],
  ]);
  await expectAccessible(page);
  await screenshot(page, 'editor-preview');
  expect(
    requests.filter((address) => !address.startsWith(new URL(url).origin) || address.endsWith('.png')),
  ).toEqual([]);
  expect(await page.title()).not.toBe('ran');

  await preview.getByRole('link', { name: 'Unwritten' }).click();
  await page.getByRole('button', { name: 'Create it' }).click();
  await panelOf(page).getByRole('button', { name: 'Kiln' }).waitFor();
});

test('Claude’s edit joins the text while the person types, and the cursor, undo and line ends hold', async () => {
  const { page, home, id, storedText } = await openMemory('Shelves: 3\r\n\r\nNotes:');
  const claude = await startHelper(home, { name: 'claude-code' });
  await claude.call('get_memory', { memory_id: id });
  await typeAtEnd(page, ' keep');
  await Promise.all([
    page.keyboard.type(' the door shut', { delay: 60 }),
    claude.call('update_memory', { memory_id: id, content: 'Shelves: 4 of cordierite\r\n\r\nNotes:' }),
  ]);
  await expect.poll(() => textOnScreen(page)).toBe('Shelves: 4 of cordierite\n\nNotes: keep the door shut');
  await page.keyboard.type('!');
  await expect.poll(storedText).toBe('Shelves: 4 of cordierite\r\n\r\nNotes: keep the door shut!');
  for (let step = 0; step < 25; step++) await page.keyboard.press('ControlOrMeta+z');
  await expect.poll(storedText).toBe('Shelves: 4 of cordierite\r\n\r\nNotes:');

  await claude.call('get_memory', { memory_id: id });
  await contentOf(page).fill('Shelves: 5');
  await expect.poll(storedText).toBe('Shelves: 5');
  await claude.call('update_memory', { memory_id: id, content: 'Shelves: 6' });
  await panelOf(page).getByText('Two edits overlap').waitFor();
  expect(await textOnScreen(page)).toBe('Shelves: 5');
  await screenshot(page, 'editor-conflict');
});

test('unsaved text survives a reload, a crash, a lost server and a permanent deletion', async () => {
  const { page, home, url, id, run, storedText, stopServer } = await openMemory('One', {
    expectedErrors: /Failed to load resource/,
  });
  await typeAtEnd(page, ' two');
  await page.reload();
  await expect.poll(() => textOnScreen(page)).toBe('One two');

  // No save gets out before the page dies.
  await page.route('**/api/save_draft', () => {});
  await typeAtEnd(page, ' three');
  const next = await page.context().newPage();
  await next.goto(`${url}#/list?memory=${id}`);
  await expect.poll(() => textOnScreen(next)).toBe('One two');
  const session = await page.context().newCDPSession(page);
  const crashed = page.waitForEvent('crash');
  session.send('Page.crash').catch(() => {});
  await crashed;
  await expect.poll(storedText).toBe('One two three');
  await expect.poll(() => textOnScreen(next)).toBe('One two three');

  await next.route(
    '**/api/save_draft',
    async (route) => {
      await run('erase_memories', { memory_ids: [id] });
      await route.continue();
    },
    { times: 1 },
  );
  await typeAtEnd(next, ' four');
  await next.getByRole('button', { name: 'Save as a new memory' }).click();
  await expect
    .poll(async () => (await run('list_memories', {})).memories[0])
    .toMatchObject({ snippet: 'One two three four', private: true });

  await stopServer();
  await typeAtEnd(next, ' five');
  await next.getByText('Your text is not saved yet').waitFor();
  await screenshot(next, 'editor-unsaved');
  const restarted = await startServe(home, { args: ['--port', new URL(url).port] });
  await next.getByText('Open its new URL and close this tab').waitFor();
  const asked = next.waitForEvent('dialog').then((dialog) => dialog.accept());
  await Promise.all([asked, next.goto(`${restarted.url}#/list`)]);
  await next.getByRole('row', { name: /One two three four five/ }).waitFor();
});

test('quitting the desktop app waits for the save', async () => {
  const { page, storedText } = await openMemory('One');
  await page.addInitScript(`window.lociDesktop = {
    ask: async () => {}, onRequest: () => () => {}, onState: () => () => {},
    beforeQuit: (save) => ((window.saves ??= []).push(save), () => {}),
  }`);
  await page.clock.install();
  await page.reload();
  await contentOf(page).waitFor();
  await page.clock.pauseAt(Date.now() + 60_000);
  await contentOf(page).fill('One two');
  expect(await storedText()).toBe('One');
  await page.evaluate('Promise.all(saves.map((save) => save()))');
  expect(await storedText()).toBe('One two');
});

test('a memory that stays open counts as used, and not as updated', async () => {
  const { stored } = await openMemory('Fires on Tuesdays');
  const { updated_at } = await stored();
  await expect.poll(stored, { timeout: 30_000 }).toMatchObject({ use_count: 2, updated_at });
});

test('a memory that is made from another’s words stays where those were', async () => {
  const place = { workspace: 'github.com/acme/mill', private: true };
  const { page, run, seeded, goTo } = await openApp({
    seed: async (call) =>
      (await call('store_memory', { content: 'Raise it in [[Bob’s review]]', ...place })).memory.id,
    path: (id) => `list?memory=${id}`,
  });
  const found = async (query: string) => (await run('list_memories', { query })).memories;
  await page.locator('[data-wiki-link]').click({ modifiers: ['ControlOrMeta'] });
  await page.getByRole('button', { name: 'Create it' }).click();
  await expect.poll(() => found('review')).toMatchObject([place, place]);

  await typeAtEnd(page, '[[Rai');
  await page.getByRole('option', { name: /Raise it.*Private$/ }).waitFor();

  await goTo(`list?memory=${seeded}`);
  await expect.poll(() => textOnScreen(page)).toContain('Raise it');
  await page.route('**/api/save_draft', () => {});
  await typeAtEnd(page, ' on Monday');
  await run('erase_memories', { memory_ids: [seeded] });
  await page.unrouteAll({ behavior: 'ignoreErrors' });
  await page.reload();
  await page.getByRole('button', { name: 'Save as a new memory' }).click();
  await expect.poll(() => found('Monday')).toMatchObject([place]);
});

test('editing Meta or Context keeps the keys that a client sets meanwhile', async () => {
  const {
    page,
    run,
    seeded: memory_id,
  } = await openApp({
    seed: async (call) =>
      (
        await call('store_memory', {
          content: 'Kiln',
          meta: { ticket: 1, old: 1 },
          context: { git_branch: 'main' },
        })
      ).memory.id,
    path: (id) => `list?memory=${id}`,
  });
  const maps = async () => {
    const { meta, context } = (await run('get_memory', { memory_id })).memory;
    return { meta, context };
  };
  await page.route(
    '**/api/save_draft',
    async (route) => {
      await run('update_memory', { memory_id, meta: { theirs: 1 }, context: { note: 'theirs' } });
      await route.continue();
    },
    { times: 1 },
  );
  await page.getByLabel('Git branch').fill('');
  await page.getByLabel('Meta').fill('{"ticket": 2}');
  await expect.poll(maps).toEqual({ meta: { ticket: 2, theirs: 1 }, context: { note: 'theirs' } });
  await page.getByLabel('Meta').fill('{"ticket": 23}');
  await expect.poll(async () => (await maps()).meta).toEqual({ ticket: 23, theirs: 1 });
});

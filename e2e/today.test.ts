import { expect, test } from 'vitest';
import { readLocalState } from '../src/core/platform/db/local-state';
import { localDay } from '../src/shared/time';
import { openCore } from '../test/support/core';
import { startRemote } from '../test/support/remote';
import { expectAccessible, openApp, screenshot } from './support/app';
import { toastOf } from './support/kiln';

test('by keys, what Claude learned is kept, corrected and dropped, and work is marked as done', async () => {
  const { home, add, client } = openCore();
  const claude = client({ client: 'claude-code', workspace: 'shop' });
  const mine = await add('Builds run on Jenkins', { workspace: 'shop' });
  const task = await add(`Renew the domain by ${localDay(Date.now() + 5 * 86_400_000)}`, { type: 'task' });
  await claude('update_memory', { memory_id: mine.id, content: 'Builds run on the attic server' });
  await claude('update_memory', { memory_id: mine.id, add_tags: ['ci'] });
  const store = async (content: string) => (await claude('store_memory', { content })).memory.id;
  const [wrong, rough] = [
    await store('Tea is forbidden'),
    await store('The pool holds 1'),
    await store('Invoices round half up'),
  ];
  const { page, run } = await openApp({ home, path: 'list' });
  const read = async (memory_id: string) =>
    (await run('get_memory', { memory_id, include_trashed: true, count_use: false })).memory;
  const learned = page.getByRole('list', { name: 'Learned' });
  const cursorIsOn = (text: string) => page.locator('.today-row[aria-current]', { hasText: text }).waitFor();

  await page.getByRole('link', { name: /^Today\s*4$/ }).click();
  await cursorIsOn('Invoices');
  await page.getByRole('link', { name: 'Today', exact: true }).waitFor();
  await page.getByRole('list', { name: 'Coming up' }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'today');
  await page.keyboard.press('y');
  await page.keyboard.press('e');
  await page.getByRole('textbox', { name: 'Content' }).waitFor();
  await page.keyboard.type('0');
  await expect.poll(() => read(rough)).toMatchObject({ content: 'The pool holds 10' });
  await store('Arrived meanwhile');
  await page.keyboard.type(' a day');
  await page.keyboard.press('Escape');
  await learned.getByText('Arrived meanwhile').waitFor();
  await expect.poll(() => read(rough)).toMatchObject({ content: 'The pool holds 10 a day' });

  await learned.getByRole('listitem').filter({ hasText: 'Tea is forbidden' }).focus();
  await page.keyboard.down('d');
  await cursorIsOn('attic server');
  // The key is still held.
  await page.keyboard.down('d');
  await page.keyboard.up('d');
  await page.getByRole('group', { name: 'What changed' }).locator('del', { hasText: 'Jenkins' }).waitFor();
  await expect.poll(async () => (await read(wrong)).trashed_at).not.toBeNull();
  await page.keyboard.press('d');
  await expect
    .poll(() => read(mine.id))
    .toMatchObject({ content: 'Builds run on Jenkins', tags: [], trashed_at: null });
  await toastOf(page, 'Took back 2 changes').waitFor();

  await cursorIsOn('Renew the domain');
  await page.keyboard.press('x');
  await toastOf(page, 'Marked as done').waitFor();
  expect((await read(task.id)).done).toBe(true);
  await cursorIsOn('Arrived meanwhile');
  await page.keyboard.press('y');
  await page.getByText('nothing new since you last looked').waitFor();
  await expect.poll(async () => (await run('list_news', {})).total).toBe(0);
  await page.keyboard.press('ControlOrMeta+z');
  await learned.getByText('Arrived meanwhile').waitFor();
  await page.reload();
  await cursorIsOn('Arrived meanwhile');
  expect(await learned.getByRole('listitem').count()).toBe(1);
});

test('a window that stays open overnight shows the new day, and a look that found nothing counts as one', async () => {
  const { home, add, loci } = openCore();
  await add(`Renew the domain by ${localDay(Date.now() + 2 * 86_400_000)}`, { type: 'task' });
  const { page } = await openApp({ home, path: 'today', prepare: (blank) => blank.clock.install() });
  await page.getByRole('list', { name: 'Coming up' }).waitFor();
  await expect.poll(() => readLocalState(loci.store.db, 'today/since')).toBeDefined();
  await Promise.all([page.waitForRequest('**/get_agenda'), page.clock.fastForward(86_400_000)]);
  await page.getByText('Tomorrow', { exact: true }).waitFor();
});

test('a line of the briefing is edited in place, and the next briefing has it', async () => {
  const { home, add, client } = openCore();
  await add('Never push to main', { type: 'directive', scope: 'global' });
  await add('Rounding is half up', { workspace: 'shop' });
  await add('Salaries are paid monthly', { workspace: 'payroll' });
  const { page } = await openApp({ home, path: 'today' });
  const briefing = page.getByRole('group', { name: 'Briefing' });
  await page.getByLabel('Project').selectOption('shop');
  await briefing.getByRole('button', { name: '- Rounding is half up' }).click();
  await page.getByRole('textbox', { name: 'Content' }).waitFor();
  await page.keyboard.type(', in cents');
  await expectAccessible(page);
  await screenshot(page, 'today-briefing');
  await page.keyboard.press('ControlOrMeta+Enter');
  await briefing.getByRole('button', { name: '- Rounding is half up, in cents' }).waitFor();
  const claude = client({ client: 'claude-code', workspace: 'shop' });
  const { text } = await claude('brief_conversation', { client: 'claude-code', session: 'next' });
  expect((await briefing.locator('> *').allTextContents()).join('\n')).toBe(text);
});

test('a colleague’s change of a rule is pointed out and taken back, and what they deleted is named', async () => {
  const remote = await startRemote();
  const [ada, ben] = ['Ada', 'Ben'].map((LOCI_AUTHOR) => openCore({ variables: { LOCI_AUTHOR } }));
  for (const { run } of [ada, ben]) {
    await run('connect_sync', { url: remote.url, team: true });
    await run('set_sync_scopes', { all: true });
  }
  const rule = await ada.add('Never deploy on Fridays', { workspace: 'shop' });
  const note = await ada.add('The pool holds ten', { workspace: 'shop' });
  await ada.run('sync_now', {});
  await ben.run('sync_now', {});
  await ben.run('update_memory', { memory_id: rule.id, content: 'Never deploy on Mondays' });
  await ben.run('erase_memories', { memory_ids: [note.id] });
  await ben.run('sync_now', {});
  await ada.run('sync_now', {});

  const { page } = await openApp({ home: ada.home, env: { LOCI_AUTHOR: 'Ada' }, path: 'today' });
  const row = page.getByRole('list', { name: 'From colleagues' }).getByRole('listitem');
  await row.locator('del', { hasText: 'Fridays' }).waitFor();
  expect(await row.textContent()).toMatch(/Rule.*Changed by Ben/);
  await page.getByText('Ben permanently deleted a memory').waitFor();
  await screenshot(page, 'today-colleagues');
  await page.keyboard.press('d');
  await expect
    .poll(async () => (await ada.run('get_memory', { memory_id: rule.id })).memory.content)
    .toBe('Never deploy on Fridays');
});

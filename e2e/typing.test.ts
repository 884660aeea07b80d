import { expect, test } from 'vitest';
import { openKiln, toastOf } from './support/kiln';

test('keys stay text when the open memory is trashed or erased during a pause, and after a click on Write', async () => {
  const { page, run, id, content, stored, titles } = await openKiln({
    expectedErrors: /Failed to load resource/,
  });
  await page.getByRole('radio', { name: 'Preview' }).click();
  await page.getByRole('radio', { name: 'Write' }).click();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type(' c');
  await expect.poll(stored).toMatchObject({ content: 'Hot c' });

  await run('delete_memory', { memory_id: id });
  await page.getByText('Editing its text brings it back').waitFor();
  await page.keyboard.type('lay cracks');
  await expect.poll(stored).toMatchObject({ content: 'Hot clay cracks', trashed_at: null });

  await run('erase_memories', { memory_ids: [id] });
  await content.waitFor({ state: 'detached' });
  await page.keyboard.type(' constantly');
  expect(page.url()).toContain(id);
  await page.keyboard.press('Escape');
  await page.keyboard.press('c');
  await content.waitFor();
  expect(await titles()).toEqual(['Glaze']);
});

test('a tag without Enter outlives Back and a reload, and a new memory that stays empty leaves nothing', async () => {
  const { page, goTo, id, panel, stored, titles } = await openKiln({
    expectedErrors: /Failed to load resource/,
  });
  await panel.getByLabel('Tags', { exact: true }).fill('wood');
  await page.reload();
  await expect.poll(stored).toMatchObject({ tags: ['clay', 'fire', 'wood'] });
  await goTo('list');
  await goTo(`list?memory=${id}`);
  await panel.getByLabel('Tags', { exact: true }).fill('salt');
  await page.goBack();
  await expect.poll(stored).toMatchObject({ tags: ['clay', 'fire', 'wood', 'salt'] });

  await page.getByRole('button', { name: 'New memory' }).click();
  await page.reload();
  await page.getByText('It saves as you type.').waitFor();
  await page.keyboard.type('x');
  await expect.poll(titles).toEqual(['Glaze', 'Kiln', 'x']);
  await page.keyboard.press('Backspace');
  await panel.getByRole('button', { name: 'Close' }).click();
  await toastOf(page, 'Discarded the empty memory').waitFor();
  expect(await titles()).toEqual(['Glaze', 'Kiln']);
});

test('a dialog keeps what was typed, and a link holds through the days that the person chose', async () => {
  const { page, panel, links } = await openKiln({ timezoneId: 'America/Los_Angeles' });
  await panel.getByRole('button', { name: 'Edit the relationship' }).dblclick();
  const dialog = page.getByRole('dialog', { name: 'Relationship' });
  await dialog.getByLabel('Context').fill('only in winter');
  await page.mouse.click(5, 5);
  await page.keyboard.press('Escape');
  await page
    .getByRole('dialog', { name: 'Discard what you typed?' })
    .getByRole('button', { name: 'Cancel' })
    .click();

  await dialog.getByLabel('Valid from').fill('2090-01-10');
  await dialog.getByLabel('Valid until').fill('2090-01-09');
  await dialog.getByText('This is before the start.').waitFor();
  await dialog.getByRole('button', { name: 'Save' }).click();
  await dialog.getByText('The end does not lie after the start.').waitFor();
  await dialog.getByLabel('Valid until').fill('2090-01-10');
  await dialog.getByRole('button', { name: 'Save' }).click();
  await expect.poll(links).toMatchObject([
    {
      context: { text: 'only in winter' },
      valid_from: '2090-01-10T08:00:00.000Z',
      valid_until: '2090-01-11T07:59:59.999Z',
    },
  ]);
  await panel.getByRole('button', { name: 'Edit the relationship' }).click();
  expect(await dialog.getByLabel('Valid until').inputValue()).toBe('2090-01-10');
  await page.mouse.click(5, 5);
  await dialog.waitFor({ state: 'detached' });
});

test('Enter moves to the workspace that was typed, and a failed search says that it failed', async () => {
  const { page, run, panel, stored } = await openKiln({ expectedErrors: /Failed to load resource/ });
  await run('store_memory', { content: 'Routes', workspace: 'api-gateway' });
  for (const workspace of ['project', 'api', 'api-gateway', 'api']) {
    await panel.getByRole('button', { name: /^Workspace/ }).click();
    await page.keyboard.type(`${workspace}\n`);
    await expect.poll(stored).toMatchObject({ workspace });
  }

  await panel.getByRole('button', { name: /^Workspace/ }).click();
  await page.keyboard.type('personal\n');
  await expect.poll(stored).toMatchObject({ workspace: ':personal' });

  await page.route('**/api/search_memories', (route) => route.abort());
  await page.keyboard.press('ControlOrMeta+k');
  await page.keyboard.type('zzz');
  await page.getByRole('alert').filter({ hasText: 'Loci cannot be reached' }).locator('code').waitFor();
  expect(await page.getByText('Nothing matches').count()).toBe(0);
});

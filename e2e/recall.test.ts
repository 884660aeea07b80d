import { expect, test } from 'vitest';
import { startHub } from '../test/recall/hub';
import { expectAccessible, openApp, screenshot } from './support/app';

test('settings show a failed download, its progress when tried again, and end it when no model is chosen', async () => {
  let isDown = true;
  const hub = await startHub((_, response) =>
    isDown ? response.writeHead(503).end() : response.write(Buffer.alloc(400_000)),
  );
  const { page, run } = await openApp({
    path: 'settings/recall',
    env: { LOCI_SEMANTIC: 'on', HF_ENDPOINT: hub.url },
    seed: (seeding) => seeding('store_memory', { content: 'Gate code changes in May' }),
  });
  await page.getByText('the model hub answered 503').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'recall-failed');

  isDown = false;
  await page.getByRole('button', { name: 'Try again' }).click();
  await page.getByRole('progressbar', { name: 'Downloading' }).waitFor();
  await screenshot(page, 'recall-downloading');

  await page.getByLabel('Model', { exact: true }).selectOption('multilingual');
  await expect.poll(() => hub.requests.at(-1)?.url).toContain('multilingual');
  await page.getByLabel('Model', { exact: true }).press('End');
  await page.getByText('No model is in use.').waitFor();
  expect(await page.getByRole('switch').isDisabled()).toBe(true);
  await page.getByRole('button', { name: 'Rebuild' }).press('Enter');
  await page.getByText('The index was rebuilt.').waitFor();
  expect(await run('get_index_status', {})).toMatchObject({ state: 'off', status: 'healthy' });
});

test('a question shows what a client would recall and why, and opens the chosen memory', async () => {
  const { page, seeded } = await openApp({
    path: 'settings/recall',
    async seed(run) {
      const add = async (title: string, content: string) =>
        (await run('store_memory', { title, content })).memory.id;
      const old = await add('Deploys', 'We deploy with Jenkins, every Tuesday, from the release branch.');
      const current = await add('GitHub Actions', 'Every merge to main ships by itself, after the tests.');
      await run('create_relationship', {
        from_memory_id: current,
        to_memory_id: old,
        relationship_type: 'SUPERSEDES',
      });
      return current;
    },
  });
  await page.getByRole('button', { name: 'Ask a question' }).click();
  await page.getByRole('dialog').press('Escape');
  await page.keyboard.press('ControlOrMeta+Shift+F');
  await page.getByPlaceholder('Ask your memory').fill('how do we deploy?');
  await expect
    .poll(() => page.getByRole('dialog').getByRole('option').allInnerTexts())
    .toEqual([
      expect.stringContaining('supersedes “Deploys”'),
      expect.stringMatching(/Replaced[^]*words: deploy/),
      'Show these on the map',
    ]);
  await expectAccessible(page);
  await screenshot(page, 'recall-ask');
  await page.keyboard.press('Enter');
  await expect.poll(() => page.url()).toContain(seeded);
});

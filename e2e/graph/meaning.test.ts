import { expect, test } from 'vitest';
import { startHelper } from '../../test/support/processes';
import { SUBJECT_MEMORIES } from '../../test/support/subjects';
import { expectAccessible, openApp, screenshot } from '../support/app';
import { mapOf, spyOnCanvas } from './map';

async function openSubjects() {
  const app = await openApp({
    prepare: spyOnCanvas,
    async seed(run) {
      for (const { title, content } of SUBJECT_MEMORIES) await run('store_memory', { title, content });
    },
  });
  const map = mapOf(app.page, app.run);
  await expect.poll(map.texts).toContain('Japan');
  return { ...app, map };
}

test('a store with no links shows topics, which open, and an inferred link says why and becomes real in one step', async () => {
  const { page, map, run } = await openSubjects();
  expect(await map.texts()).not.toContain('Pizza dough');
  await expectAccessible(page);
  await screenshot(page, 'graph-topics');
  const places = (await map.nodes()).map(({ position }) => position);

  await map.clickText('Japan');
  await expect.poll(map.texts).toContain('Inn in Kyoto');

  await page.getByRole('searchbox').fill('Trains in Japan');
  await page.keyboard.press('Enter');
  await page.getByRole('complementary', { name: 'Memory' }).getByText('rail pass').waitFor();
  await map.canvas.press('n');
  const bar = page.getByRole('group', { name: 'Inferred link' });
  await bar.getByText(/Both mention .*Kyoto/).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'graph-inferred');
  await bar.getByRole('button', { name: 'Link', exact: true }).click();
  await bar.waitFor({ state: 'detached' });
  expect((await run('get_graph', {})).edges).toMatchObject([{ type: 'RELATED_TO' }]);
  await run('update_map', {});
  expect((await map.nodes()).map(({ position }) => position)).toEqual(places);
  await map.canvas.press('Escape');
  await map.nextFrames();

  const camera = await map.camera();
  for (let count = 0; count < 20; count++)
    await run('store_memory', { content: `Water the tomato plant in row ${count}` });
  await expect.poll(async () => (await map.nodes()).every(({ position }) => position)).toBe(true);
  await page.getByText('20 new memories').waitFor();
  expect(await map.camera()).toBe(camera);
  await page.getByRole('button', { name: 'Show', exact: true }).click();
  await expect.poll(map.camera).not.toBe(camera);
});

test('a question lights what a client is given, in its order, and so does that client’s recall from Activity', async () => {
  const { page, map, run, home, goTo } = await openSubjects();
  const query = 'How does a payment refund work?';
  await run('update_memory', { memory_id: (await map.node('Partial refunds')).id, status: 'archived' });
  const { memories } = await (await startHelper(home)).call('recall_memories', { query });
  const titles = memories.map(({ title }) => title);
  expect(titles.slice(1)).toContain('Partial refunds');
  const count = SUBJECT_MEMORIES.length;
  await map.expectCount(`${count - 1} of ${count} memories`);

  await page.getByRole('searchbox').fill(query);
  await page.keyboard.press('Enter');
  const answer = page.getByRole('region', { name: 'Answer' });
  async function expectAnswer() {
    await expect.poll(() => answer.locator('.graph-answer-title').allInnerTexts()).toEqual(titles);
    await answer.getByText('words: payment, refund').first().waitFor();
    await expect
      .poll(map.texts)
      .toEqual(expect.arrayContaining([titles[0], ...titles.map((_, at) => String(at + 1))]));
  }
  await expectAnswer();
  await map.expectCount(`${count} memories`);
  await expectAccessible(page);
  await screenshot(page, 'graph-answer');
  await page.keyboard.press('Escape');
  await map.expectCount(`${count - 1} of ${count} memories`);

  await goTo('activity');
  await page.getByRole('button', { name: 'Show on the map' }).click();
  await answer.getByRole('heading', { name: /recalled/ }).waitFor();
  await expectAnswer();
});

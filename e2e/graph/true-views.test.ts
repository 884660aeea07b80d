/** A view never outlives its subject, and what the graph says is true. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { spiralPoint } from '../../src/shared/spiral';
import { SUBJECT_MEMORIES } from '../../test/support/subjects';
import { openApp, screenshot } from '../support/app';
import { mapOf, openMap, spyOnCanvas } from './map';

const FAILURE = {
  ok: false,
  error: { code: 'STORAGE_PERMISSION', message: 'The disk is full.', remediation: 'Free some space.' },
};

test.each([
  ['is empty', []],
  ['has memories of its own', ['First']],
])(
  'after the sample is removed, its local graph, filter and camera hide nothing of a store that %s',
  async (_, own) => {
    const { page, run, goTo } = await openApp({
      prepare: spyOnCanvas,
      seed: (seed) => seed('add_sample', {}),
    });
    const map = mapOf(page, run);
    await expect.poll(map.texts).toContain('Trailhead');
    for (const content of own) await run('store_memory', { content });
    await run('set_preferences', {
      preferences: { 'graph.filters': { workspace: 'loci-sample', tags: ['sync'] } },
    });
    // The page hears of the filter a moment later, and keeps one that is chosen after the removal.
    await page.getByRole('button', { name: 'Reset' }).first().waitFor();
    await goTo(`graph?around=${(await map.node('Route sync')).id}`);
    await page.getByText('Around Route sync').waitFor();
    await page.getByRole('button', { name: 'Remove the sample' }).click();
    await page.getByText('Removed the sample').waitFor();
    await run('store_memory', { content: 'Second' });
    await map.expectCount(own.length ? '2 memories' : '1 memory');
    await expect.poll(map.texts).toContain(own[0] ?? 'Second');
    expect(await page.getByRole('button', { name: 'Reset' }).count()).toBe(0);
  },
);

test('a path follows the links, lets go of what it brought in, and depth and hiding outlast a reload', async () => {
  const { page, map, run, goTo } = await openMap();
  const [cache, loose, backup] = await Promise.all(
    ['Old cache', 'Loose idea', 'Nightly backup'].map(map.node),
  );
  const link = async ({ id }) =>
    (
      await run('create_relationship', {
        from_memory_id: loose.id,
        to_memory_id: id,
        relationship_type: 'FOLLOWS',
      })
    ).relationship.id;
  const [viaCache, direct] = [await link(cache), await link(backup)];
  await map.click('Loose idea', { button: 'right' });
  await map.choose('Shortest path to…');
  await page.getByRole('option', { name: 'Nightly backup' }).click();
  await page.getByText('Shortest path: 1 step').waitFor();
  await run('delete_relationship', { relationship_id: direct });
  await page.getByText('Shortest path: 5 steps').waitFor();
  await map.expectCount('6 memories');
  await run('delete_relationship', { relationship_id: viaCache });
  await page.getByText('Cleared the path').waitFor();
  await map.expectCount('5 of 6 memories');

  await goTo(`graph?around=${backup.id}`);
  await page.getByRole('slider', { name: 'Depth' }).press('End');
  await map.expectCount('4 of 6 memories');
  await page.getByLabel('Colour by').selectOption('type');
  await page.getByRole('button', { name: 'Technology' }).click();
  await expect
    .poll(async () => (await run('get_preferences', {})).preferences)
    .toMatchObject({ 'graph.hidden': { groups: ['technology'] } });
  await page.reload();
  await map.expectCount('3 of 6 memories');
});

test('a failed search and a failed drag say so, a drag can be undone, and a period cannot end before its start', async () => {
  const { page, map } = await openMap();
  await page.route('**/api/search_memories', (route) => route.fulfill({ json: FAILURE }));
  await page.getByRole('searchbox').fill('postgres');
  await page.getByRole('alert').getByText('The disk is full.').waitFor();
  expect(await page.getByText('No memory has').count()).toBe(0);
  await page.keyboard.press('Escape');

  const panel = page.getByRole('complementary', { name: 'Memory' });
  await page.route('**/api/save_positions', (route) => route.fulfill({ json: FAILURE }), { times: 1 });
  await map.drag('Nightly backup', { x: -100, y: 30 });
  await page.getByText('Free some space.').waitFor();
  await map.click('Nightly backup');
  await panel.getByText('About Nightly backup.').waitFor();
  await page.keyboard.press('Escape');
  await map.drag('Nightly backup', { x: -100, y: 30 });
  await expect.poll(async () => (await map.node('Nightly backup')).position!.pinned).toBe(true);
  await page.keyboard.press('ControlOrMeta+z');
  await expect
    .poll(async () => (await map.node('Nightly backup')).position)
    .toEqual({ x: -200, y: 100, pinned: false });

  await page.getByRole('button', { name: 'Filter' }).click();
  await page.getByLabel('Created from').fill('2020-03-02');
  await page.getByLabel('Created until').fill('2020-03-01');
  await page.getByText('This is before the start').waitFor();
  await map.expectCount('5 of 6 memories');
  await page.getByLabel('Created until').fill('2020-03-02');
  await map.expectCount('0 of 6 memories');
});

test('an export and a picture hold only what is in view, and a narrow search box opens wide', async () => {
  const { page, map, panel } = await openMap();
  await page.getByRole('region', { name: 'Legend' }).getByText('Relationships').click();
  await page.getByRole('button', { name: 'Causes' }).click();
  await map.click('Slow checkout');
  await panel.getByText('About Slow checkout.').waitFor();
  const saved = async (start: () => Promise<unknown>) =>
    readFileSync(await (await Promise.all([page.waitForEvent('download'), start()]))[0].path());

  await page.getByRole('button', { name: 'More for the graph' }).click();
  const png = await saved(() => map.choose('Save as PNG'));
  expect(png.readUInt32BE(16)).toBeCloseTo((await page.locator('.graph-controls').boundingBox())!.width, -1);
  await page.getByRole('button', { name: 'More for the graph' }).click();
  await map.choose('Export the memories in view');
  const { relationships } = JSON.parse(
    String(await saved(() => page.getByRole('button', { name: 'Download' }).click())),
  );
  expect(relationships.map(({ type }) => type).sort()).toEqual(['APPLIES_TO', 'REQUIRES', 'SOLVES']);

  await page.setViewportSize({ width: 960, height: 700 });
  await screenshot(page, 'graph-narrow');
  await page.getByRole('searchbox').click();
  expect((await page.getByRole('searchbox').boundingBox())!.width).toBeGreaterThan(200);
});

test('a note that is linked to and not written shows as a ghost, which is not counted, and which a click writes', async () => {
  const { page, map, run } = await openMap();
  await run('update_memory', { memory_id: (await map.node('Loose idea')).id, append: 'See [[Pricing]].' });
  await expect.poll(map.texts).toContain('Pricing');
  await map.expectCount('5 of 6 memories');
  const { x, y } = (await map.node('Loose idea')).position!;
  await map.click(spiralPoint({ x, y }, 8, 36));
  await page.getByRole('button', { name: 'Create it' }).click();
  await map.expectCount('6 of 7 memories');
  await page.getByRole('button', { name: 'Not written yet' }).waitFor({ state: 'detached' });
});

test('the panel says why the map strikes a memory out', async () => {
  const { map, run, panel } = await openMap();
  await run('create_relationship', {
    from_memory_id: (await map.node('Loose idea')).id,
    to_memory_id: (await map.node('Postgres')).id,
    relationship_type: 'SUPERSEDES',
  });
  await map.click('Postgres');
  await panel.getByRole('button', { name: 'Open the newer one' }).click();
  await panel.getByText('About Loose idea.').waitFor();
  expect(await panel.getByText('Replaced', { exact: true }).count()).toBe(0);
});

test('with private memories hidden, no topic goes by their words', async () => {
  const { page, run } = await openApp({
    prepare: spyOnCanvas,
    async seed(run) {
      for (const { title, content } of SUBJECT_MEMORIES)
        await run('store_memory', { title, content, private: /bread|dough/i.test(title + content) });
      await run('update_map', {});
    },
  });
  const map = mapOf(page, run);
  const shown = async () =>
    [...(await map.texts()), await page.getByLabel('Legend').first().innerText()].join();
  await page.getByRole('button', { name: /^\d+ more$/ }).click();
  await expect.poll(shown).toMatch(/Bread/);
  await page.getByTitle('Hide Private').click();
  await expect.poll(shown).toMatch(/Name hidden/);
  await expect.poll(shown).not.toMatch(/bread/i);
});

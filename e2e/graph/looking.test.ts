import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectAccessible, screenshot } from '../support/app';
import { openMap } from './map';

test('hover lights the neighbours, a click opens, a drag pins, and the map holds still and then rests', async () => {
  const { page, map, panel, goTo, run } = await openMap();
  const topics = (await run('list_topics', {})).topics!.map(({ name }) => name);
  expect(await page.getByRole('searchbox').count()).toBe(1);
  await expectAccessible(page);
  await screenshot(page, 'graph');
  const camera = await map.camera();

  await map.hover('Postgres');
  await expect
    .poll(async () => (await map.texts()).filter((text) => !topics.includes(text)).sort())
    .toEqual(['Connection pool', 'Nightly backup', 'Postgres', 'applies to', 'requires']);
  expect(Number(await page.locator('.graph-webgl').evaluate((layer) => layer.style.opacity))).toBeLessThan(
    0.5,
  );

  await map.drag('Nightly backup', { x: -100, y: 50 });
  await expect
    .poll(async () => (await map.node('Nightly backup')).position)
    .toEqual({ x: -100, y: 50, pinned: true });
  expect(await panel.count()).toBe(0);
  const placed = await map.nodes();

  await map.click('Slow checkout');
  await panel.getByText('About Slow checkout.').waitFor();
  await page.keyboard.press('Escape');
  await page.getByLabel('Colour by').selectOption('status');
  await page.getByRole('button', { name: 'Promoted' }).click();
  await map.expectCount('4 of 6 memories');
  await page.getByRole('button', { name: 'Reset' }).click();
  await goTo('settings');
  await goTo('graph');
  await map.expectCount('5 of 6 memories');
  await expect.poll(map.camera).toBe(camera);

  await page.reload();
  await expect.poll(map.texts).toContain('Postgres');
  await map.click({ x: -100, y: 50 }, { button: 'right' });
  await page.getByRole('menuitem', { name: 'Unpin from its place' }).waitFor();
  await page.keyboard.press('Escape');
  expect((await map.nodes()).map(({ position }) => position)).toEqual(placed.map(({ position }) => position));

  await expect
    .poll(async () => {
      const frames = await map.frames();
      await map.nextFrames(30);
      return (await map.frames()) - frames;
    })
    .toBe(0);

  await page.getByRole('button', { name: 'More for the graph' }).click();
  await map.choose('Rearrange the map');
  await expect
    .poll(async () => (await map.node('Postgres')).position)
    .not.toEqual({ x: 100, y: 100, pinned: false });
  expect((await map.node('Nightly backup')).position).toEqual({ x: -100, y: 50, pinned: true });
  await page.getByRole('button', { name: 'Undo', exact: true }).click();
  await expect
    .poll(async () => (await map.node('Postgres')).position)
    .toEqual({ x: 100, y: 100, pinned: false });
});

test('filters, the legend and the time slider narrow the view, say so, hold after a restart and reset at once', async () => {
  const { page, map, run } = await openMap();
  await page.getByRole('button', { name: 'Filter' }).click();
  await page.getByLabel('Unlinked').uncheck();
  await map.expectCount('4 of 6 memories');
  await page.getByLabel('Tags').fill('shop');
  await page.keyboard.press('Enter');
  await map.expectCount('2 of 6 memories');
  await expectAccessible(page);
  await screenshot(page, 'graph-filters');
  await page.getByRole('button', { name: 'Workflow' }).click();
  await page.getByRole('heading', { name: 'No memory matches' }).waitFor();
  await expect
    .poll(async () => (await run('get_preferences', {})).preferences)
    .toMatchObject({ 'graph.filters': { types: ['workflow'] } });

  await page.reload();
  await map.expectCount('0 of 6 memories');
  await screenshot(page, 'graph-no-matches');
  await page.getByRole('button', { name: 'Reset the filters' }).click();
  await map.expectCount('5 of 6 memories');

  const legend = page.getByRole('region', { name: 'Legend' });
  await legend.getByLabel('Colour by').selectOption('type');
  await legend.getByRole('button', { name: 'Technology' }).click();
  await map.expectCount('4 of 6 memories');
  await legend.getByText('Relationships').click();
  await legend.getByRole('button', { name: 'Causes' }).click();
  await page.getByText('1 relationship', { exact: true }).waitFor();
  await page.getByRole('button', { name: 'Reset' }).click();

  await page.getByRole('button', { name: 'Time slider' }).click();
  await page.getByRole('slider', { name: 'As of' }).press('Home');
  await map.expectCount('1 of 6 memories');
  await screenshot(page, 'graph-time');
  await page.getByRole('button', { name: 'Play how the graph grew' }).click();
  await map.expectCount('5 of 6 memories');

  await run('set_preferences', { preferences: { 'graph.filters': { limit: 3 } } });
  await page.getByText('Limited to the latest 3').waitFor();
  await page.getByRole('button', { name: 'Older' }).click();
  await map.expectCount('2 of 6 memories');
  await page.getByRole('button', { name: 'Show all' }).click();
  await map.expectCount('5 of 6 memories');
});

test('search flies to a memory, and the menu expands, hides, finds paths and saves the view', async () => {
  const { page, map, panel, run } = await openMap();
  await page.getByLabel('Colour by').selectOption('status');
  const search = page.getByRole('searchbox');
  await search.fill('postg');
  await page.getByRole('option', { name: 'Postgres' }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'graph-search');
  await page.getByRole('option', { name: 'Postgres' }).click();
  await panel.getByText('About Postgres.').waitFor();
  const free = (await page.locator('.graph-controls').boundingBox())!;
  expect(await map.find('Postgres')).toEqual({
    x: expect.closeTo(free.x + free.width / 2, -1),
    y: expect.closeTo(free.y + free.height / 2, -1),
  });

  await search.fill('old cache');
  await search.press('Enter');
  await page.getByText('The filters hide this memory').waitFor();
  await page.getByRole('button', { name: 'Show it' }).click();
  await map.expectCount('6 memories');
  await expect.poll(map.texts).toContain('Old cache');
  await page.getByRole('button', { name: 'Close', exact: true }).click();
  await map.canvas.press('f');

  await map.click('Old cache', { button: 'right' });
  await screenshot(page, 'graph-menu');
  await map.choose('Hide');
  await map.expectCount('5 of 6 memories');
  expect(await run('get_status', {})).toMatchObject({ memories: 6, trashed: 0 });
  await map.click('Slow checkout', { button: 'right' });
  await map.choose('Expand its neighbours');
  await map.expectCount('6 memories');
  await page.getByText('3 selected').waitFor();
  await map.canvas.press('Escape');
  await map.canvas.press('f');

  await map.click('Nightly backup', { button: 'right' });
  await map.choose('Shortest path to…');
  await page.getByRole('option', { name: 'Slow checkout' }).click();
  await page.getByText('Shortest path: 3 steps').waitFor();
  await page.mouse.move(0, 0);
  await expect.poll(map.texts).toEqual(expect.arrayContaining(['applies to', 'requires', 'Postgres']));
  expect(await map.texts()).not.toContain('Old cache');
  await screenshot(page, 'graph-path');
  await page.getByRole('button', { name: 'Clear the path' }).click();

  await page.getByRole('button', { name: 'More for the graph' }).click();
  const [download] = await Promise.all([page.waitForEvent('download'), map.choose('Save as PNG')]);
  const png = readFileSync(await download.path());
  const [node, box] = [await map.find('Connection pool'), (await map.canvas.boundingBox())!];
  const colour = await page.evaluate(`(async () => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob('${png.toString('base64')}'), (c) => c.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    return [...context.getImageData(${node.x - box.x}, ${node.y - box.y}, 1, 1).data];
  })()`);
  expect(colour).toEqual([0x21, 0x96, 0xf3, 255].map((channel) => expect.closeTo(channel, -1)));

  await page.getByRole('button', { name: 'More for the graph' }).click();
  await map.choose('Export the memories in view');
  await page.getByRole('dialog').getByText('6 memories').first().waitFor();
  await page.keyboard.press('Escape');

  await map.click('Connection pool', { button: 'right' });
  await map.choose('Local graph');
  await page.getByText('Around Connection pool').waitFor();
  await map.expectCount('3 of 6 memories');
  await page.getByRole('slider', { name: 'Depth' }).press('ArrowRight');
  await map.expectCount('4 of 6 memories');
  await screenshot(page, 'graph-local');
  await page.getByRole('button', { name: 'Back to the whole graph' }).click();
  await map.expectCount('5 of 6 memories');
});

test('the wheel zooms at the pointer, and a double click opens the local graph, even under the panel', async () => {
  const { page, map, panel } = await openMap();
  const scale = async () => Number((await map.camera()).split(' ')[2]);
  const [fitted, point] = [await scale(), await map.find('Loose idea')];
  await map.hover('Loose idea');
  await page.mouse.wheel(0, 100);
  await expect.poll(scale).toBeCloseTo(fitted * Math.exp(-0.22));
  expect(await map.find('Loose idea')).toEqual({
    x: expect.closeTo(point.x, -1),
    y: expect.closeTo(point.y, -1),
  });

  await map.click('Loose idea');
  await panel.getByText('About Loose idea.').waitFor();
  expect((await panel.boundingBox())!.x).toBeLessThan(point.x);
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await page.getByText('Around Loose idea').waitFor();
  await map.expectCount('1 of 6 memories');
});

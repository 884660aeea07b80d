import { expect, test } from 'vitest';
import { expectAccessible, screenshot } from '../support/app';
import { openMap } from './map';

test('with the mouse: draw a link, select each of two parallel links, box nodes and act on them, with undo', async () => {
  const { page, map, run } = await openMap();
  const types = async () => (await run('get_graph', {})).edges.map(({ type }) => type).sort();
  await page.getByRole('button', { name: 'Draw a link' }).click();
  await map.drag('Loose idea', 'Postgres');
  await page.getByRole('option', { name: 'Supports' }).click();
  await page.getByText('5 relationships').waitFor();
  expect(await types()).toContain('SUPPORTS');
  await page.getByRole('button', { name: 'Undo', exact: true }).click();
  await page.getByText('4 relationships').waitFor();
  await page.getByRole('button', { name: 'Move and pin' }).click();

  const bar = page.getByRole('group', { name: 'Selected relationship' });
  const sentences = [];
  for (const y of [-127, -73]) {
    await map.click({ x: -50, y });
    sentences.push((await bar.getByRole('status').innerText()).replaceAll('\n', ' '));
  }
  expect(sentences.sort()).toEqual([
    'Connection pool solves Slow checkout',
    'Slow checkout causes Connection pool',
  ]);
  await screenshot(page, 'graph-edge');
  await bar.getByRole('button', { name: 'Unlink' }).click();
  await page.getByText('3 relationships').waitFor();

  await map.drag({ x: 40, y: -150 }, { x: 160, y: 150 }, 'Shift');
  await page.getByText('2 selected').waitFor();
  await map.click('Loose idea', { key: 'ControlOrMeta' });
  await page.getByText('3 selected').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'graph-selection');
  await page.getByRole('button', { name: 'Archive', exact: true }).click();
  await map.expectCount('2 of 6 memories');
  await page.keyboard.press('ControlOrMeta+z');
  await map.expectCount('5 of 6 memories');
  expect((await map.node('Connection pool')).status).toBe('promoted');
});

test('with the keyboard: pan, zoom, fit, search, and the list with its hubs, topics and actions', async () => {
  const { page, map, panel, run } = await openMap();
  const cameraAfter = async (key: string) => {
    await page.keyboard.press(key);
    await map.nextFrames();
    const [x, y, scale] = (await map.camera()).split(' ').map(Number);
    return { x, y, scale };
  };
  const whole = await cameraAfter('f');
  expect((await cameraAfter('ArrowRight')).x).toBeGreaterThan(whole.x);
  expect((await cameraAfter('ArrowUp')).y).toBeLessThan(whole.y);
  expect((await cameraAfter('-')).scale).toBeCloseTo(whole.scale / 1.5);
  expect((await cameraAfter('+')).scale).toBeCloseTo(whole.scale);
  expect(await cameraAfter('f')).toEqual(whole);

  await page.keyboard.press('/');
  await page.keyboard.type('loose');
  await page.keyboard.press('Enter');
  await panel.getByText('About Loose idea.').waitFor();
  await page.keyboard.press('p');
  await expect.poll(async () => (await map.node('Loose idea')).position!.pinned).toBe(true);
  await page.keyboard.press('Escape');

  await page.keyboard.press('i');
  const list = page.getByRole('listbox', { name: 'Memories in view' });
  await expect.poll(() => list.getByRole('option').count()).toBe(5);
  for (const key of ['Space', 'ArrowDown', 'Space']) await list.press(key);
  await page.getByText('2 selected').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'graph-list');
  expect((await cameraAfter('f')).y).toBeCloseTo(50, -1);
  await page.keyboard.press('Shift+L');
  await page.getByRole('dialog').getByRole('combobox').fill('blocks');
  await page.keyboard.press('Enter');
  await page.getByText('5 relationships').waitFor();
  const [loose, backup] = [await map.node('Loose idea'), await map.node('Nightly backup')];
  expect((await run('get_graph', {})).edges).toContainEqual(
    expect.objectContaining({ from_memory_id: loose.id, to_memory_id: backup.id, type: 'BLOCKS' }),
  );
  await list.press('Shift+F10');
  await page.getByRole('menuitem', { name: 'Move to the trash' }).press('Enter');
  await map.expectCount('3 of 4 memories');

  const pool = await map.node('Connection pool');
  for (const content of ['Pool size', 'Pool timeout']) {
    const { memory } = await run('store_memory', { content });
    await run('create_relationship', {
      from_memory_id: memory.id,
      to_memory_id: pool.id,
      relationship_type: 'APPLIES_TO',
    });
  }
  await run('store_memory', { content: 'Orphan' });
  const rows = () => page.getByRole('listbox').getByRole('option').allInnerTexts();
  for (const [name, expected] of [
    ['Hubs', ['Connection pool\n5']],
    ['Unlinked', ['Orphan']],
    ['Topics', [expect.stringMatching(/^(?:Pool|Shop)\n5$/)]],
  ] as const) {
    await page.getByRole('radio', { name }).press('Space');
    await expect.poll(rows).toEqual(expected);
  }
  await page.getByRole('listbox', { name: 'Topics' }).press('Enter');
  await page.getByText('5 selected').waitFor();
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../test/support/home';
import { runJson, startHelper } from '../test/support/processes';
import { mapOf, spyOnCanvas } from './graph/map';
import { openApp } from './support/app';

const OFFICIAL_FILE = [
  {
    type: 'entity',
    name: 'Billing service',
    entityType: 'service',
    observations: ['Sends invoices at midnight'],
  },
  { type: 'entity', name: 'Mail queue', entityType: 'service', observations: ['Retries three times'] },
  {
    type: 'entity',
    name: 'Style guide',
    entityType: 'document',
    observations: ['Sentence case in headings'],
  },
  { type: 'relation', from: 'Billing service', to: 'Mail queue', relationType: 'depends on' },
];

test('a client stores and links a memory, the open window shows it, and the client recalls the person’s edit', async () => {
  const home = tempFolder();
  writeFileSync(join(home, 'memory.jsonl'), OFFICIAL_FILE.map((line) => JSON.stringify(line)).join('\n'));
  await runJson(home, ['import', 'memory.jsonl']);
  const [{ page, run }, { call }] = await Promise.all([
    openApp({ home, prepare: spyOnCanvas }),
    startHelper(home),
  ]);
  const map = mapOf(page, run);
  await map.expectCount('3 memories');
  await expect.poll(async () => (await map.nodes()).every(({ position }) => position)).toBe(true);
  await expect.poll(map.texts).toContain('Style guide');
  await map.click('Style guide');
  const panel = page.getByRole('complementary', { name: 'Memory' });
  await panel.getByText('Sentence case in headings').waitFor();
  await map.nextFrames();
  const before = { camera: await map.camera(), places: (await map.nodes()).map(({ position }) => position) };
  const reloads: string[] = [];
  page.on('request', (request) => {
    if (request.isNavigationRequest() || request.url().endsWith('/get_graph')) reloads.push(request.url());
  });

  const [billing] = (await call('recall_memories', { query: 'When are invoices sent?' })).memories;
  expect(billing.title).toBe('Billing service');
  const { memory } = await call('store_memory', {
    title: 'Invoice timeout',
    content: 'The limit is 30 seconds.',
  });
  await map.expectCount('4 memories');
  await expect.poll(map.texts).toContain('Invoice timeout');
  await call('create_relationship', {
    from_memory_id: memory.id,
    to_memory_id: billing.id,
    relationship_type: 'OCCURS_IN',
  });
  await page.getByText('2 relationships').waitFor({ state: 'attached' });

  await expect
    .poll(async () => {
      const [added, neighbour] = [
        (await map.node('Invoice timeout')).position,
        (await map.node('Billing service')).position!,
      ];
      return added ? Math.hypot(added.x - neighbour.x, added.y - neighbour.y) : Infinity;
    })
    .toBeLessThan(180);
  expect((await map.nodes()).slice(0, 3).map(({ position }) => position)).toEqual(before.places);
  expect(await map.camera()).toBe(before.camera);
  expect(await panel.getByLabel('Title').inputValue()).toBe('Style guide');
  expect(reloads).toEqual([]);

  await map.canvas.press('Shift+F');
  await expect.poll(map.texts).toContain('Invoice timeout');
  await map.click('Invoice timeout');
  await panel.getByText('The limit is 30 seconds.').click();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText('The limit is ninety seconds.');
  await expect
    .poll(async () => (await call('recall_memories', { query: 'invoice timeout' })).text)
    .toContain('The limit is ninety seconds.');
});

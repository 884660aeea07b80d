import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { manualClock } from '../test/support/clock';
import { openCore } from '../test/support/core';
import { tempFolder } from '../test/support/home';
import { startHelper } from '../test/support/processes';
import { openApp, screenshot } from './support/app';
import { openKiln, toastOf } from './support/kiln';

const [UNDO, REDO] = ['ControlOrMeta+z', 'ControlOrMeta+Shift+z'];

test('the keys take back the latest edit of a link, a tag or a type, under a label that names it', async () => {
  const { page, panel, stored, links } = await openKiln();
  await panel.getByRole('button', { name: 'Edit the relationship' }).click();
  await page.getByRole('dialog').getByLabel('Type').selectOption('IMPROVES');
  await page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
  await panel.getByText('Improves').waitFor();
  await page.keyboard.press(UNDO);
  await toastOf(page, 'Undid the edit of a link').waitFor();
  expect(await links()).toMatchObject([{ type: 'SOLVES' }]);
  await page.keyboard.press(REDO);
  await expect.poll(links).toMatchObject([{ type: 'IMPROVES' }]);
  expect(await page.getByRole('button', { name: 'Redo', exact: true }).count()).toBe(0);

  await panel.getByRole('button', { name: 'Remove clay' }).click();
  await expect.poll(stored).toMatchObject({ tags: ['fire'] });
  await page.getByRole('button', { name: 'Reverse the last action' }).hover();
  await page
    .getByRole('tooltip', { name: 'Undo changing the tags of “Kiln”' })
    .waitFor({ state: 'attached' });
  await screenshot(page, 'undo-label');
  await page.keyboard.press(UNDO);
  await expect.poll(stored).toMatchObject({ tags: ['clay', 'fire'] });

  // Before the save, and with the focus in a control that has no undo of its own.
  await panel.getByLabel('Tags', { exact: true }).press('Backspace');
  await page.keyboard.press(UNDO);
  await panel.getByRole('button', { name: 'Remove fire' }).waitFor();
  const type = panel.getByLabel('Type', { exact: true });
  await type.focus();
  await type.selectOption('decision');
  await page.keyboard.press(UNDO);
  await toastOf(page, 'Undid changing the type of “Kiln”').waitFor();
  expect(await stored()).toMatchObject({ type: 'general', tags: ['clay', 'fire'] });
  expect(await links()).toMatchObject([{ type: 'IMPROVES' }]);
});

test('what cannot be undone says so, a large undo asks, and an import comes out of the trash with its links', async () => {
  const { page, run, goTo, panel, glaze, links } = await openKiln({
    expectedErrors: /Failed to load resource/,
  });
  await panel.getByRole('button', { name: 'More actions' }).click();
  await page.getByRole('menuitem', { name: 'Mark as useful' }).click();
  await toastOf(page, 'Marked as useful').waitFor();
  await page.keyboard.press(UNDO);
  await toastOf(page, 'Counting a use cannot be undone').waitFor();
  await run('erase_memories', { memory_ids: [glaze] });
  await page.keyboard.press(UNDO);
  await toastOf(page, 'Deleting permanently cannot be undone').waitFor();

  const path = join(tempFolder(), 'memory.jsonl');
  const lines = Array.from({ length: 30 }, (_, at) => [
    { type: 'entity', name: `Shelf ${at}`, entityType: 'thing', observations: ['Holds pots'] },
    { type: 'relation', from: `Shelf ${at}`, to: `Shelf ${(at + 1) % 30}`, relationType: 'follows' },
  ]);
  writeFileSync(
    path,
    lines
      .flat()
      .map((line) => JSON.stringify(line))
      .join('\n'),
  );
  await run('import_memories', { path });
  await page.keyboard.press(UNDO);
  const question = page.getByRole('dialog', { name: 'Undo the import?' });
  await question.getByText('It touches 60 memories and links').waitFor();
  await question.getByRole('button', { name: 'Undo' }).click();
  await expect.poll(links).toHaveLength(0);

  await goTo('trash');
  await page.getByRole('checkbox', { name: 'Select all' }).click();
  await page.getByRole('group', { name: 'Selection' }).getByRole('button', { name: 'Restore' }).click();
  await expect.poll(links).toHaveLength(30);
});

test('a double click settles one conflict and archives one memory, and both can be undone', async () => {
  const {
    home,
    add,
    run: before,
  } = openCore(manualClock(new Date(Date.now() - 400 * 86_400_000).toISOString()));
  for (const title of ['Gate', 'Door']) {
    const { id: memory_id, revision: base_revision } = await add('Code 1111', { title });
    for (const content of ['Code 2222', 'Code 3333'])
      await before('update_memory', { memory_id, base_revision, content });
  }
  const { page, run, goTo } = await openApp({ home, path: 'conflicts' });
  /** As slow as a person's: the next row has moved up before the second click. */
  async function doubleClick(name: string) {
    const buttons = page.getByRole('button', { name, exact: true });
    await expect.poll(() => buttons.count()).toBe(2);
    await buttons.first().click();
    await expect.poll(() => buttons.count()).toBe(1);
    await buttons.hover();
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
  }

  await doubleClick('Keep other');
  await toastOf(page, 'Conflict resolved').getByRole('button', { name: 'Undo' }).click();
  await toastOf(page, 'Undid settling the conflict').waitFor();
  expect((await run('list_conflicts', {})).total).toBe(2);

  await goTo('review/fading');
  await doubleClick('Archive');
  await page.keyboard.press(UNDO);
  await toastOf(page, 'Undid changing the status').waitFor();
  expect((await run('list_memories', { statuses: ['active'] })).total).toBe(2);
});

test('Activity rewinds a client, not the person, and a rewound call offers no undo', async () => {
  const { page, home, run, goTo } = await openKiln();
  const claude = await startHelper(home, { name: 'claude-code' });
  await claude.call('store_memory', { content: 'The kiln is electric' });
  await run('store_memory', { content: 'Written last' });
  await goTo('activity');
  await page.getByRole('button', { name: 'Rewind…' }).click();
  await page.getByText('1 memory moved to the trash').waitFor();
  await page.getByRole('dialog').getByRole('button', { name: 'Rewind' }).click();
  const entry = page.locator('.activity-entry');
  await entry.getByText('Undone').waitFor();
  expect(await entry.getByRole('button', { name: 'Undo' }).count()).toBe(0);
});

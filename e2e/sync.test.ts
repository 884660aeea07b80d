import { expect, test } from 'vitest';
import { openDevice } from '../test/support/devices';
import { startRemote } from '../test/support/remote';
import { expectAccessible, openApp, screenshot } from './support/app';

const env = { LOCI_KEYCHAIN: 'off', LOCI_DEVICE_NAME: 'laptop' };
const MILL = 'github.com/acme/mill';

test('a person connects to a team, chooses scopes, replaces an expired token and disconnects', async () => {
  const remote = await startRemote({ token: 'first' });
  const { page } = await openApp({
    env,
    seed: async (run) => {
      await run('store_memory', { content: 'Personal diary' });
      await run('store_memory', { content: 'Invoices are rounded half up', workspace: MILL });
    },
    path: 'settings',
  });
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  await page.getByRole('link', { name: 'On this device only' }).click();
  await page.getByLabel('Database URL').fill(remote.url);
  await page.getByLabel('Token', { exact: true }).fill('wrong');
  await button('Test connection').click();
  await page.getByText('The remote refused the token').waitFor();
  await page.getByLabel('Token', { exact: true }).fill('first');
  await button('Test connection').click();
  await page.getByText('The database is empty.').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'sync-connect');

  await page.getByRole('radio', { name: 'A team' }).click();
  await page.getByLabel('Token', { exact: true }).press('Enter');
  await page.getByRole('link', { name: 'Choose what syncs' }).waitFor();
  await page.getByRole('switch', { name: 'mill' }).press('Space');
  await page.getByText('1 memory here · 1 on the remote').waitFor();
  expect(await remote.contents()).not.toContain('diary');
  await page.getByRole('switch', { name: 'Global' }).click();
  await page
    .getByRole('dialog', { name: 'Share your global memories' })
    .getByRole('button', { name: 'Cancel' })
    .click();

  await openDevice(remote, 'desktop').sync();
  remote.token = 'second';
  await button('Sync now').click();
  await page.getByRole('link', { name: 'Sync needs attention' }).waitFor();
  await screenshot(page, 'sync-refused');
  await button('Enter a new token').click();
  await page.getByRole('dialog').getByLabel('Token').fill('second');
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: 'Up to date' }).waitFor();
  await page.getByText('desktop', { exact: true }).waitFor();

  await page.getByRole('switch', { name: 'mill' }).click();
  await page.getByText('The remote still holds 1 memory of mill').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'sync-settings');
  await button('Disconnect').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Disconnect' }).click();
  await page.getByLabel('Database URL').waitFor();
});

test('conflicts are shown side by side, and are settled by mouse or keyboard on every device', async () => {
  const remote = await startRemote();
  const desktop = openDevice(remote, 'desktop');
  const plan = (day: string) =>
    `Release plan\nWe deploy on ${day}, after the <b>smoke</b> tests.\nSupport is told first.`;
  const [release, gate, erased] = [
    await desktop.add(plan('Monday')),
    await desktop.add('Gate code\n1111'),
    await desktop.add('Old notes'),
  ];
  await desktop.sync();
  const { page, run } = await openApp({
    env: { ...remote.variables, ...env },
    path: `list?memory=${release.id}`,
    async seed(onLaptop) {
      await onLaptop('sync_now', {});
      await desktop.edit(release.id, { content: plan('Tuesday') });
      await desktop.edit(gate.id, { content: 'Gate code\n2222' });
      await desktop.run('erase_memories', { memory_ids: [erased.id] });
      await desktop.sync();
      await onLaptop('update_memory', { memory_id: release.id, content: plan('Friday') });
      await onLaptop('update_memory', { memory_id: gate.id, content: 'Gate code\n3333' });
      await onLaptop('update_memory', { memory_id: erased.id, content: 'Written on the plane' });
      await onLaptop('sync_now', {});
    },
  });
  const card = (name: string) => page.getByRole('region', { name });
  await page.getByText('Two edits overlap').waitFor();
  await screenshot(page, 'conflict-notice');
  await page.getByRole('button', { name: 'Compare' }).click();
  await expect
    .poll(() => card('Release plan').locator('mark').allTextContents())
    .toEqual(['Friday', 'Tuesday']);
  expect(await card('Release plan').getByRole('group', { name: 'Other text' }).textContent()).toBe(
    plan('Tuesday'),
  );
  await page.getByRole('link', { name: /Conflicts\s*3/ }).click();
  await card('Gate code').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'conflicts');

  await card('Release plan').getByRole('button', { name: 'Edit a merge…' }).press('Enter');
  expect(await page.getByLabel('Merged text').inputValue()).toMatch(
    /Friday.*\n.*Tuesday.*\nSupport is told first\.$/,
  );
  await expectAccessible(page);
  await screenshot(page, 'conflict-merge');
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(plan('Tuesday or Friday'));
  await page.getByRole('button', { name: 'Save the merge' }).press('Enter');
  await card('Gate code').getByRole('button', { name: 'Keep other' }).click();
  await card('Written on the plane').getByRole('button', { name: 'Keep as a new memory' }).click();
  await page.getByRole('heading', { name: 'No conflicts' }).waitFor();

  await run('sync_now', {});
  await desktop.sync();
  expect(await desktop.get(release.id)).toMatchObject({
    content: plan('Tuesday or Friday'),
    conflicted: false,
  });
  expect((await desktop.get(gate.id)).content).toBe('Gate code\n2222');
  expect(desktop.titles()).toEqual(['Gate code', 'Release plan', 'Written on the plane']);
});

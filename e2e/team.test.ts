import { expect, test } from 'vitest';
import { syncAll, TEAM, textsOn, unconnected } from '../test/laws/support';
import { startRemote } from '../test/support/remote';
import { expectAccessible, openApp, screenshot } from './support/app';

const env = {
  LOCI_KEYCHAIN: 'off',
  LOCI_DEVICE_NAME: 'laptop',
  LOCI_AUTHOR: 'ann',
  MEMORY_TURSO_AUTO_SYNC: 'false',
};

test('a person encrypts a database of their own, is shown its key once, and adds a team’s beside it', async () => {
  const [own, team] = [await startRemote(), await startRemote()];
  const { recovery_key } = await unconnected('bob').run('connect_sync', {
    url: team.url,
    team: true,
    encrypt: true,
  });
  const { page } = await openApp({
    env,
    seed: (run) => run('store_memory', { content: 'Zanzibar' }),
    path: 'settings/sync',
  });
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  await page.getByLabel('Database URL').fill(own.url);
  await page.getByLabel('Name', { exact: true }).fill('Mine');
  await button('Connect').click();
  const dialog = page.getByRole('dialog', { name: 'Save your recovery key' });
  const key = await dialog.locator('code').innerText();
  await page.keyboard.press('Escape');
  await screenshot(page, 'sync-recovery-key');
  await button('I have saved it').click();
  const desktop = unconnected('ann2');
  await desktop.run('connect_sync', { url: own.url, key });
  expect([await textsOn(desktop), own.bytes().includes('Zanzibar')]).toEqual([['Zanzibar'], false]);

  await button('Add a remote…').click();
  await page.getByLabel('Database URL').fill(team.url);
  await page.getByLabel('Name', { exact: true }).fill('Acme');
  await button('Connect').click();
  await page.getByLabel('Recovery key').fill(key);
  await page.keyboard.press('Enter');
  await page.getByText('that is not its recovery key').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'sync-add-remote');
  await page.getByLabel('Recovery key').fill(recovery_key!);
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: 'Acme: Choose what syncs' }).waitFor();
  await page.getByRole('radio', { name: 'Acme', checked: true }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'sync-remotes');
  await button('Invite…').click();
  expect(await page.getByRole('dialog').innerText()).toContain(
    `loci sync connect ${team.url} --team --name Acme`,
  );
});

test('a person sees who reads a memory, takes it back, and undoes what a colleague did to a rule', async () => {
  const team = await startRemote();
  const bob = unconnected('bob');
  const { page, run } = await openApp({
    env,
    async seed(run) {
      for (const each of [run, bob.run]) {
        await each('connect_sync', { url: team.url, name: 'Acme', team: true });
        await each('set_sync_scopes', { on: [TEAM] });
      }
      const { memory } = await run('store_memory', { content: 'Never deploy on Fridays', workspace: TEAM });
      await run('store_memory', { content: 'Reviews from Cy are slow', workspace: TEAM });
      await run('store_memory', { content: 'Short answers, please', type: 'preference', workspace: TEAM });
      await run('sync_now', {});
      await bob.sync();
      await bob.add('Staging is reset every night', { workspace: TEAM });
      await bob.client({ workspace: TEAM })('delete_memory', { memory_id: memory.id });
      await bob.sync();
      await run('sync_now', {});
    },
    path: 'activity',
  });
  const entry = page.getByRole('listitem').filter({ hasText: 'bob’s claude trashed a rule' });
  await entry.waitFor();
  await expectAccessible(page);
  await screenshot(page, 'activity-colleagues');
  await entry.getByRole('button', { name: 'Undo' }).click();
  await entry.getByText('Undone').waitFor();

  await page.getByRole('link', { name: 'List' }).click();
  await page.getByText('Reviews from Cy are slow').click();
  await page.getByText('Shared with everyone on the team “Acme”.').waitFor();
  await screenshot(page, 'audience');
  await page.getByRole('button', { name: 'Make private' }).click();
  await page.getByText('It may have been read already').waitFor();
  await page.getByText('Private. Only you can see it.').waitFor();
  await run('sync_now', {});
  await syncAll(bob);
  expect(await textsOn(bob)).toEqual(['Never deploy on Fridays', 'Staging is reset every night']);
});

test('a person moves a personal memory to its project, renames that, and confines a client', async () => {
  const { page, run } = await openApp({
    env,
    async seed(run) {
      await run('store_memory', { content: 'Uses pnpm', workspace: TEAM });
      await run('store_memory', { content: 'Warp and weft', workspace: 'loom' });
      await run('store_memory', { content: 'In mill, invoices round half up', scope: 'personal' });
      await run('set_client_scopes', { client: 'cursor', scopes: ['project'] });
    },
    path: 'review',
  });
  await page.getByRole('button', { name: 'Move to mill' }).waitFor();
  await screenshot(page, 'review-scopes');
  await page.getByRole('button', { name: 'Move to mill' }).click();
  await page.getByText('Nothing seems out of place').waitFor();

  await page.getByRole('link', { name: 'Settings' }).click();
  await page.getByRole('link', { name: 'Workspaces' }).click();
  await page.getByRole('button', { name: 'Change mill' }).click();
  await page.getByRole('menuitem', { name: 'Rename…' }).click();
  await page.getByLabel('Name', { exact: true }).fill('Watermill');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Change Watermill' }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'workspaces');

  await page.getByRole('link', { name: 'Clients' }).click();
  await page.getByRole('button', { name: 'Choose what Cursor may see' }).click();
  await page.getByRole('checkbox', { name: 'Watermill' }).check();
  await screenshot(page, 'client-scopes');
  await page.getByRole('button', { name: 'Save' }).click();
  await expect
    .poll(() => run('list_client_scopes', {}))
    .toEqual({ clients: [{ client: 'cursor', scopes: ['project', TEAM] }] });
});

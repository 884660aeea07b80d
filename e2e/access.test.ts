import { expect, test } from 'vitest';
import { sendRpc } from '../test/support/http';
import { expectAccessible, openApp, screenshot } from './support/app';

test('a person switches HTTP on, makes a key, revokes it and finds the refusal in the audit log', async () => {
  const { page } = await openApp({
    path: 'settings/access',
    seed: (run) => run('set_access_settings', { port: 0 }),
  });
  await page.getByRole('switch', { name: 'Accept connections' }).click();
  const url = await page.getByText(/^http:.*\/mcp$/).innerText();

  await page.getByRole('button', { name: 'New key' }).press('Enter');
  await page.getByLabel('Name', { exact: true }).fill('Build agent');
  await page.getByLabel('Read only').check();
  await expectAccessible(page);
  await page.getByLabel('Name', { exact: true }).press('Enter');
  const key = await page.getByText(/^loci_.{43}$/).innerText();
  await page.getByRole('button', { name: 'Done' }).click();
  expect((await sendRpc(url, key)).status).toBe(200);
  await page.getByText('Read only · 1 request').waitFor();
  expect(await page.content()).not.toContain(key);
  await screenshot(page, 'settings-access');

  await page.getByRole('button', { name: 'Revoke Build agent' }).click();
  await page.getByRole('button', { name: 'Revoke', exact: true }).click();
  await page.getByText('Revoked', { exact: true }).waitFor();
  expect((await sendRpc(url, key)).status).toBe(401);
  await page.getByRole('button', { name: 'Open the log' }).click();
  await page.getByRole('row', { name: /Access refused.*is revoked/ }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'audit');
});

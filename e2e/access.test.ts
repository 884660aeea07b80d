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
  await page.mouse.click(5, 5);
  await page.keyboard.press('Escape');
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
  await page.getByRole('row', { name: /Access refused.*Build agent.*is revoked/ }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'audit');
});

test('a port that is cleared is not saved', async () => {
  const { page, run } = await openApp({
    path: 'settings/access',
    seed: (seed) => seed('set_access_settings', { port: 0, enabled: true }),
  });
  const port = page.getByLabel('Port', { exact: true });
  const free = new URL(await page.getByText(/^http:.*\/mcp$/).innerText()).port;
  for (const typed of [free, '']) {
    await port.fill(typed);
    await port.press('Enter');
    await expect.poll(() => port.inputValue()).toBe(free);
  }
  await page.getByText('The port was not changed').waitFor();
  expect((await run('get_access_settings', {})).settings.port).toBe(Number(free));
});

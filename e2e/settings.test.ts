import { expect, test } from 'vitest';
import { expectAccessible, openApp, screenshot } from './support/app';

const themeOf = (page) => page.locator('html').getAttribute('data-theme');

test('the theme follows the system live, until one is chosen, which a new start remembers', async () => {
  const { page, home, run } = await openApp({ path: 'settings' });
  await page.getByText('This device', { exact: true }).waitFor();
  await expectAccessible(page);
  await screenshot(page, 'settings');
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(() => themeOf(page)).toBe('dark');
  await page.emulateMedia({ colorScheme: 'light' });
  await expect.poll(() => themeOf(page)).toBe('light');

  await page.getByRole('radio', { name: 'Dark' }).click();
  await expect.poll(() => run('get_preferences', {})).toMatchObject({ preferences: { theme: 'dark' } });
  expect(await themeOf((await openApp({ home })).page)).toBe('dark');
});

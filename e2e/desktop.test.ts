import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { DEFAULT_CAPTURE_SHORTCUT, MENU_COMMANDS, memoryLink } from '../src/shared/desktop';
import { choose, startBuiltApp, write } from '../test/desktop/built-app';
import { showInChromium } from '../test/desktop/page-in-chromium';
import { expectAccessible, screenshot } from './support/app';
import { launchBrowser } from './support/browser';

let browser;
afterAll(async () => (await browser)?.close());

async function openDesktop(options?) {
  const context = await (await (browser ??= launchBrowser())).newContext({ reducedMotion: 'reduce' });
  // The app's variables take the place of this process's.
  const app = await startBuiltApp({ ...options, env: { LOCI_SCREENSHOTS: process.env.LOCI_SCREENSHOTS } });
  const errors = [];
  context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  context.on('weberror', (error) => errors.push(error.error().stack));
  onTestFinished(async () => {
    await context.close();
    expect(errors, 'console errors').toEqual([]);
  });
  return { ...app, show: (window) => showInChromium(context, app, window) };
}

test('every menu command does something in the page, and a link opens its memory', async () => {
  const { seen, electron, run, show } = await openDesktop();
  const { memory } = await run('store_memory', { title: 'Herons', content: 'They nest in March.' });
  choose(seen.tray.menu, 'Set Up Sync…');
  const page = await show(seen.windows[0]);
  const route = () => new URL(page.url()).hash;
  await expect.poll(route).toBe('#/settings/sync');

  const untried = new Set(Object.keys(MENU_COMMANDS));
  const pick = (command) => {
    untried.delete(command);
    choose(seen.menu, MENU_COMMANDS[command].label);
  };
  for (const [command, path] of Object.entries({
    show_today: 'today',
    show_graph: 'graph',
    show_activity: 'activity',
    show_trash: 'trash',
    show_conflicts: 'conflicts',
    settings: 'settings',
    connect_client: 'settings/clients',
    sync_settings: 'settings/sync',
    check_for_updates: 'settings/desktop',
    show_list: 'list',
  })) {
    pick(command);
    await expect.poll(route).toBe(`#/${path}`);
  }

  pick('search');
  await page.locator('input[type=search]:focus').waitFor();
  for (const command of ['export', 'import', 'command_palette', 'shortcuts']) {
    pick(command);
    await page.getByRole('dialog').waitFor();
    pick(command);
    await page.evaluate('window.lociDesktop.ask("get_state", {})');
    expect(await page.locator('[role=dialog]').count(), command).toBe(1);
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  }
  pick('new_memory');
  await expect.poll(route).toContain('memory=');
  expect([...untried]).toEqual([]);

  electron.app.emit('second-instance', {}, [memoryLink(memory.id)]);
  await page.locator('.cm-content').getByText('They nest in March.').waitFor();
});

test('the desktop settings change the app, by mouse and by keyboard', async () => {
  const { seen, electron, ask, run, show } = await openDesktop({
    prepare: (system) => system.takenShortcuts.add('Alt+T'),
  });
  choose(seen.menu, 'Check for Updates…');
  const page = await show(seen.windows[0]);
  await page.getByText('This copy does not update itself.').waitFor();
  await page.getByRole('switch', { name: 'Start at login' }).click();
  await expect.poll(async () => (await ask('get_state')).settings.start_at_login).toBe(true);
  await expectAccessible(page);
  await screenshot(page, 'settings-desktop');

  await page.getByRole('button', { name: 'Change shortcut' }).press('Enter');
  await page.keyboard.press('Alt+T');
  await page.getByText('holds these keys').waitFor();
  for (const key of ['Enter', 'Control+K', 'Control+Shift+M']) await page.keyboard.press(key);
  await expect.poll(() => [...seen.shortcuts.keys()]).toEqual(['CommandOrControl+Shift+M']);
  expect(await page.getByRole('dialog').count()).toBe(0);
  await page.getByRole('button', { name: 'Remove the shortcut' }).click();
  await expect.poll(() => seen.shortcuts.size).toBe(0);

  await run('set_preferences', { preferences: { theme: 'dark' } });
  await expect.poll(() => electron.nativeTheme.themeSource).toBe('dark');
});

test('quick capture keeps a draft, saves it, and goes away', async () => {
  const { seen, run, show } = await openDesktop({ args: ['--capture'] });
  const [window] = seen.windows;
  const page = await show(window);
  const field = page.getByRole('textbox', { name: 'Memory' });
  await page.locator('textarea:focus').waitFor();
  await page.keyboard.type('The staging database resets on Mondays');
  await expectAccessible(page);
  await screenshot(page, 'capture');
  await page.keyboard.press('Escape');
  await expect.poll(() => window.state).toBe('hidden');

  await page.reload();
  seen.shortcuts.get(DEFAULT_CAPTURE_SHORTCUT)();
  await expect.poll(() => field.inputValue()).toBe('The staging database resets on Mondays');
  await field.press('Control+Enter');
  await expect.poll(() => window.state).toBe('hidden');
  expect((await run('list_memories')).memories).toMatchObject([
    { title: 'The staging database resets on Mondays' },
  ]);
  expect(await field.inputValue()).toBe('');

  await field.fill('The staging database resets on Mondays');
  await page.getByRole('button', { name: 'Save' }).click();
  await page.getByText('Already saved').waitFor();
});

test('an import and an export go through the system’s dialogs, by path', async () => {
  const { seen, home, run, show } = await openDesktop();
  const page = await show(seen.windows[0]);
  seen.chosenPath = join(home, 'notes.jsonl');
  write(seen.chosenPath, '{"content":"Otters hold hands"}\n');
  choose(seen.menu, 'Import…');
  await page.getByRole('button', { name: /^Choose a file/ }).click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Import/ })
    .click();
  await expect.poll(async () => (await run('list_memories')).total).toBe(1);
  await page.getByRole('dialog').waitFor({ state: 'detached' });

  seen.chosenPath = join(home, 'export.json');
  choose(seen.menu, 'Export…');
  await page.getByRole('dialog').getByRole('button', { name: 'Export…' }).click();
  await page.getByRole('button', { name: 'Show', exact: true }).click();
  await expect.poll(() => seen.opened).toEqual([seen.chosenPath]);
  expect(readFileSync(seen.chosenPath, 'utf8')).toContain('Otters hold hands');
});

test('on a full disk, quitting asks before it loses what was typed', async () => {
  const { seen, electron, run, show } = await openDesktop();
  const page = await show(seen.windows[0]);
  const full = JSON.stringify({
    ok: false,
    error: { code: 'STORAGE_FULL', message: 'Full.', remediation: '' },
  });
  await page.evaluate(`{
    const [invoke, put] = [invokeMain, Cache.prototype.put];
    window.invokeMain = async (channel, args) => args[0] === 'save_draft' ? '${full}' : invoke(channel, args);
    Cache.prototype.put = () => Promise.reject(new Error('Full.'));
    window.freeSpace = () => ((window.invokeMain = invoke), (Cache.prototype.put = put), 0);
    0;
  }`);
  choose(seen.menu, MENU_COMMANDS.new_memory.label);
  await page.getByRole('textbox', { name: 'Content' }).fill('Herons nest in March');
  await page.getByText('Your text is not saved yet').waitFor();
  electron.app.quit();
  await expect.poll(() => seen.dialogs).toMatchObject([{ buttons: ['Cancel', 'Quit and lose it'] }]);

  await page.evaluate('freeSpace()');
  await expect.poll(async () => (await run('list_memories')).total).toBe(1);
  electron.app.quit();
  await expect.poll(() => seen.hasQuit).toBe(true);
  expect(seen.dialogs).toHaveLength(1);
});

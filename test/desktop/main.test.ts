import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CONTENT_SECURITY_POLICY } from '../../src/shared/content-security-policy';
import { DEFAULT_CAPTURE_SHORTCUT, MENU_COMMANDS } from '../../src/shared/desktop';

import { tempFolder } from '../support/home';
import { sendRpc } from '../support/http';
import { choose, itemsOf, startBuiltApp, until, write } from './built-app';
import { allows } from './electron-stand-in';

describe('the window', () => {
  test('is sandboxed, shows only the built page, and answers only that page', async () => {
    const { seen, invoke, loadPage, home } = await startBuiltApp();
    const [window] = seen.windows;
    expect(window.options.webPreferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    });
    expect(statSync(join(home, 'desktop')).mode & 0o777).toBe(0o700);

    const [{ scheme, privileges }] = seen.schemes;
    expect(privileges).toMatchObject({ standard: true, secure: true });
    const get = (url) => seen.protocols.get(scheme)({ url });
    const response = await get(window.url);
    expect(response.headers.get('Content-Security-Policy')).toBe(CONTENT_SECURITY_POLICY);
    const script = new URL(/<script[^>]* src="([^"]+)"/.exec(await response.text())[1], window.url);
    expect((await get(script.href)).headers.get('Content-Type')).toMatch(/^text\/javascript/);
    for (const path of ['page/../../package.json', 'page/..%2fcli%2floci.js', 'other/index.html'])
      expect((await get(`loci-app://${path}`)).status, path).toBe(404);

    const strangers = [
      null,
      { url: 'https://example.com/', parent: null },
      { url: 'loci-app://page.example.com/', parent: null },
      { url: window.url, parent: {} },
    ];
    for (const frame of strangers) {
      expect(await invoke(window, 'loci:call', ['get_status', '{}'], frame)).toContain('"code":"FORBIDDEN"');
      expect((await invoke(window, 'desktop:ask', ['get_state', {}], frame)).error.code).toBe('FORBIDDEN');
    }

    const { loci, lociDesktop } = loadPage(window);
    const events = [];
    loci.subscribe((...received) => events.push(received));
    const { memory } = JSON.parse(await loci.call('store_memory', '{"content":"Deploy on Tuesdays"}')).value;
    const event = await until(() => events.find(([{ memories }]) => memories?.includes(memory.id)));
    expect(event).toHaveLength(1);
    expect(JSON.parse(await loci.call('store_memory', '{}')).error.message).toBe('`content` is required.');
    await expect(lociDesktop.ask('constructor', {})).rejects.toMatchObject({ code: 'FORBIDDEN' });
    await expect(lociDesktop.ask('set_theme', { theme: 'pink' })).rejects.toMatchObject({
      code: 'VALIDATION_FAILED',
    });
  });

  test('opens only web links, outside, and is granted only the clipboard', async () => {
    const { seen } = await startBuiltApp();
    const [{ openHandler, webContents, url }] = seen.windows;
    for (const link of [
      'https://example.com/a b',
      'mailto:a@example.com',
      'file:///tmp/a',
      'smb://a/b',
      'no',
    ]) {
      expect(openHandler({ url: link })).toEqual({ action: 'deny' });
      expect(allows(webContents, 'will-navigate', { url: link })).toBe(false);
    }
    expect(new Set(seen.opened)).toEqual(new Set(['https://example.com/a%20b', 'mailto:a@example.com']));
    expect(allows(webContents, 'will-navigate', { url })).toBe(true);

    for (const permission of [
      'media',
      'geolocation',
      'openExternal',
      'clipboard-read',
      'clipboard-sanitized-write',
    ]) {
      const answers = [seen.permissions.check(webContents, permission)];
      seen.permissions.request(webContents, permission, (answer) => answers.push(answer));
      expect(answers).toEqual(Array(2).fill(permission === 'clipboard-sanitized-write'));
    }
  });

  test.each([
    [true, 'hidden'],
    [false, 'minimized'],
  ])('closing it keeps the app running (tray: %s), and a second launch raises it', async (hasTray, state) => {
    const { seen, electron } = await startBuiltApp({ hasTray });
    const [window] = seen.windows;
    window.close();
    await until(() => window.state === state);
    electron.app.emit('second-instance', {}, ['loci-desktop']);
    await until(() => window.state === 'shown');
    expect(seen.windows).toHaveLength(1);
  });

  test('is reloaded after a crash, but not in a loop', async () => {
    const [window] = (await startBuiltApp()).seen.windows;
    for (const reason of ['oom', 'crashed']) window.webContents.emit('render-process-gone', {}, { reason });
    await until(() => window.reloads);
    expect(window.reloads).toBe(1);
  });

  test('a file dialog answers the path or null, and starts where the last one ended', async () => {
    const { seen, ask } = await startBuiltApp();
    expect(await ask('choose_file', { title: 'Import' })).toBeNull();
    expect(await ask('choose_save_path', { title: 'Export', name: 'a.json' })).toBeNull();
    seen.chosenPath = '/notes/memory.jsonl';
    expect(await ask('choose_file', { title: 'Import' })).toBe('/notes/memory.jsonl');
    await ask('choose_save_path', { title: 'Export', name: 'a.json' });
    expect(seen.dialogs.at(-1).defaultPath).toBe('/notes/a.json');
  });
});

describe('starting and quitting', () => {
  test('a second instance quits without opening the store', async () => {
    const { seen, home } = await startBuiltApp({ hasLock: false });
    expect(seen).toMatchObject({ hasQuit: true, windows: [] });
    expect(existsSync(join(home, 'memory.db'))).toBe(false);
  });

  test('on Windows the profile comes out of AppData before Chromium opens it', async () => {
    const home = tempFolder();
    write(join(home, 'AppData/Roaming/Loci/desktop/settings.json'), '{"theme": "dark"}');
    const { electron } = await startBuiltApp({ home, platform: 'win32', env: { LOCI_HOME: '' } });
    expect(electron.nativeTheme.themeSource).toBe('dark');
    expect(electron.app.getPath('userData')).toBe(join(home, '.loci/desktop'));
  });

  test('a data folder that cannot be made is reported', async () => {
    const home = join(tempFolder(), 'file');
    write(home, '');
    expect((await startBuiltApp({ home })).seen.errors).toEqual([expect.stringContaining('LOCI_HOME')]);
  });

  test('a damaged store still gives a window, and a tray that says so until it is mended', async () => {
    const home = tempFolder();
    write(join(home, 'memory.db'), 'not a database'.repeat(500));
    const { seen } = await startBuiltApp({ home });
    expect(seen.tray.tip).toBe('Loci: The store cannot be read');
    expect(seen.windows).toHaveLength(1);
    rmSync(join(home, 'memory.db'));
    await until(() => seen.tray.tip === 'Loci: On this device only');
  });

  test('a start at login shows no window while there is a tray', async () => {
    const { seen } = await startBuiltApp({ args: ['--hidden'] });
    expect(seen.windows).toEqual([]);
    choose(seen.tray.menu, 'Open Loci');
    expect(seen.windows[0].state).toBe('shown');
  });

  test('a start at login shows the window where there is no tray', async () => {
    const { seen } = await startBuiltApp({ args: ['--hidden'], hasTray: false });
    expect((await until(() => seen.windows[0])).state).toBe('shown');
  });

  test('links and menu items reach the page in order, also those from before it listened', async () => {
    const { seen, electron, loadPage } = await startBuiltApp({ args: ['loci://memory/a%2Fb'] });
    choose(seen.menu, 'Import…');
    const requests = [];
    const { lociDesktop } = loadPage(seen.windows[0]);
    await lociDesktop.ask('get_state', {});
    lociDesktop.onRequest((request) => requests.push(request));
    electron.app.emit('second-instance', {}, ['loci-desktop', '--flag', 'loci://memory/second/']);
    allows({ emit: (name, event) => electron.app.emit(name, event, 'loci://memory/third') }, 'open-url');
    await until(() => requests.length === 4);
    expect(requests.map(({ id, command }) => id ?? command)).toEqual(['a/b', 'import', 'second', 'third']);
  });

  test('quitting lets the page save into the store first', async () => {
    const { seen, electron, loadPage, home } = await startBuiltApp();
    const { loci, lociDesktop } = loadPage(seen.windows[0]);
    lociDesktop.beforeQuit(() => Promise.reject(new Error('one saver fails')));
    lociDesktop.beforeQuit(async () => {
      await loci.call('get_status', '{}');
      await loci.call('store_memory', '{"content":"Typed a moment before quitting"}');
    });
    electron.app.quit();
    electron.app.quit();
    await until(() => seen.hasQuit);
    expect((await (await startBuiltApp({ home })).run('list_memories')).total).toBe(1);
  });

  test('a page that hangs cannot stop the app from quitting', async () => {
    const { seen, electron, loadPage } = await startBuiltApp();
    loadPage(seen.windows[0]).lociDesktop.beforeQuit(() => new Promise(() => {}));
    electron.app.quit();
    await until(() => seen.hasQuit);
    expect(seen.windows[0].state).toBe('destroyed');
  });
});

describe.each(['linux', 'darwin', 'win32'])('on %s', (platform) => {
  test('the menus hold every command and the editing roles, and start at login can be switched', async () => {
    const { seen, ask } = await startBuiltApp({ platform, root: join(tempFolder(), 'Program Files') });
    const items = itemsOf(seen.menu);
    for (const { label, accelerator } of Object.values(MENU_COMMANDS))
      expect(items.filter((item) => item.label === label).map((item) => item.accelerator)).toEqual([
        accelerator,
      ]);
    expect(items.map(({ role }) => role)).toEqual(expect.arrayContaining(['undo', 'copy', 'paste', 'quit']));
    expect(items.map(({ role }) => role)).not.toContain('toggleDevTools');
    expect(seen.menu[0].label).toBe(platform === 'darwin' ? 'Loci' : '&File');
    expect(seen.tray.image).toMatch(platform === 'darwin' ? /localTemplate\.png$/ : /local\.png$/);
    expect(seen.linkSchemes).toEqual(['loci']);

    for (const start_at_login of [true, false])
      expect((await ask('change_settings', { start_at_login })).settings.start_at_login).toBe(start_at_login);
    // Electron quotes them itself.
    if (platform === 'win32') expect(seen.loginItem.args).toEqual(['--hidden']);
  });
});

describe('settings', () => {
  test('MCP over HTTP follows its switch, and ends with the app', async () => {
    const { run, quit } = await startBuiltApp();
    const { key } = await run('create_key', { name: 'laptop' });
    await run('set_access_settings', { enabled: true, address: '127.0.0.1', port: 0 });
    const url = await until(async () => (await run('get_access_settings')).listener?.url);
    expect((await sendRpc(url, key)).status).toBe(200);
    await quit();
    await expect(sendRpc(url, key)).rejects.toThrow();
  });

  test('the shortcut opens quick capture on the display in use, and says when it is taken', async () => {
    const { seen, ask } = await startBuiltApp({ prepare: (system) => system.takenShortcuts.add('Alt+T') });
    seen.shortcuts.get(DEFAULT_CAPTURE_SHORTCUT)();
    const capture = seen.windows[1];
    expect(capture).toMatchObject({ state: 'shown', bounds: { x: 2140, y: 200 } });
    capture.emit('blur');
    expect(capture.state).toBe('hidden');

    for (const [capture_shortcut, isActive] of [
      ['Alt+T', false],
      ['Alt+é', false],
      [null, false],
      ['Alt+M', true],
    ]) {
      expect((await ask('change_settings', { capture_shortcut })).shortcut_active).toBe(isActive);
      expect([...seen.shortcuts.keys()]).toEqual(isActive ? [capture_shortcut] : []);
    }
  });

  test('the next start has the theme before it draws, and a bad value spoils no other', async () => {
    const home = tempFolder();
    const file = join(home, 'desktop/settings.json');
    write(file, '\uFEFF{"capture_shortcut": null, "theme": 3, "from_a_later_version": 1}');
    const first = await startBuiltApp({ home });
    await first.ask('set_theme', { theme: 'dark' });
    await first.quit();

    const { seen } = await startBuiltApp({ home });
    const backdrops = [
      ...readFileSync('src/renderer/styles/tokens.css', 'utf8').matchAll(/--backdrop: (#\w+)/g),
    ];
    expect([first.seen, seen].map(({ windows }) => windows[0].options.backgroundColor)).toEqual(
      backdrops.map(([, colour]) => colour),
    );
    expect(seen.shortcuts.size).toBe(0);
    expect(JSON.parse(readFileSync(file, 'utf8')).from_a_later_version).toBe(1);
  });

  test('an AppImage is known by its file and never by its mount point, also after a move', async () => {
    const home = tempFolder();
    const startFrom = (APPIMAGE, root = tempFolder()) =>
      startBuiltApp({ home, root, env: { APPIMAGE, APPDIR: root } });
    const first = await startFrom('/downloads/Loci.AppImage');
    await first.ask('change_settings', { start_at_login: true });
    await first.quit();

    const second = await startFrom('/my apps/Loci.AppImage');
    const { command } = await second.ask('get_state');
    const read = (path) => readFileSync(join(home, path), 'utf8');
    expect(command).toBe(join(home, 'bin/loci'));
    expect(read('bin/loci')).toContain("'/my apps/Loci.AppImage'");
    expect(read('bin/loci.mjs')).toContain('"resources/app.asar.unpacked/out/cli/loci.js"');
    expect(read('.config/autostart/app.loci.Loci.desktop')).toContain(
      'Exec="/my apps/Loci.AppImage" "--hidden"\n',
    );
    const entry = '.local/share/applications/app.loci.Loci.desktop';
    expect(read(entry)).toContain('Exec="/my apps/Loci.AppImage" %U\n');
    await second.quit();

    await startBuiltApp({ home });
    expect(existsSync(join(home, entry)), 'it would hide the entry of a deb').toBe(false);
  });
});

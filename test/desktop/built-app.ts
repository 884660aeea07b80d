import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { onTestFinished, vi } from 'vitest';
import { fromOutcome } from '../../src/shared/errors';
import { tempFolder, variablesFor } from '../support/home';
import { createElectron } from './electron-stand-in';

export const until = <Value>(look: () => Value | Promise<Value>) => vi.waitUntil(look, { timeout: 30_000 });

export function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
}

/** Folders in place of the archive and its unpacked twin, each with only what electron-builder puts there. */
function install(resources: string, exportNames: string[]) {
  for (const path of ['package.json', 'out/main', 'out/preload', 'resources'])
    cpSync(path, join(resources, 'app.asar', path), { recursive: true });
  mkdirSync(join(resources, 'app.asar.unpacked/out'), { recursive: true });
  for (const path of ['out/cli', 'out/renderer'])
    symlinkSync(resolve(path), join(resources, 'app.asar.unpacked', path));
  const exports = exportNames.map((name) => `exports.${name} = globalThis.electronStandIn.${name};`);
  write(join(resources, 'node_modules/electron/index.js'), exports.join('\n'));
  // Node's own loader, and not the test runner's, must accept the bundle.
  write(join(resources, 'load.cjs'), "module.exports = import('./app.asar/out/main/index.js');");
}

function stubProcess(values: Record<string, unknown>) {
  for (const [name, value] of Object.entries(values)) {
    const original = Object.getOwnPropertyDescriptor(process, name) ?? { value: undefined };
    Object.defineProperty(process, name, { value, configurable: true });
    onTestFinished(() => void Object.defineProperty(process, name, original));
  }
}

/** The built main process on a real store, with a stand-in for Electron. Run `npm run build` first. */
export async function startBuiltApp({
  home = tempFolder(),
  root = tempFolder(),
  args = [],
  env = {},
  platform = 'linux',
  hasLock = true,
  hasTray = true,
  prepare = (_seen) => {},
} = {}) {
  const resourcesPath = join(root, 'resources');
  const appPath = join(resourcesPath, 'app.asar');
  const { electron, seen, becomeReady } = createElectron({ appPath, isPackaged: true, hasLock });
  install(resourcesPath, Object.keys(electron));
  write(join(root, 'bin/dbus-send'), `#!/bin/sh\necho '   boolean ${hasTray}'`);
  const execPath = join(root, 'loci-desktop');
  const variables = variablesFor(home, { PATH: `${join(root, 'bin')}:${process.env.PATH}`, ...env });
  stubProcess({ platform, resourcesPath, execPath, argv: [execPath, ...args], env: variables });
  globalThis.electronStandIn = electron;
  prepare(seen);

  const events = ['unhandledRejection', 'uncaughtException'];
  const listeners = events.flatMap((event) => process.listeners(event));
  await createRequire(import.meta.url)(join(resourcesPath, 'load.cjs'));
  for (const event of events)
    for (const added of process.listeners(event)) if (!listeners.includes(added)) process.off(event, added);
  becomeReady();

  async function quit() {
    // A window with no page would be waited for.
    const answer = setInterval(
      () => seen.windows.forEach((each) => each.webContents.ipc.emit('desktop:saved')),
      20,
    );
    electron.app.quit();
    await until(() => seen.hasQuit).finally(() => clearInterval(answer));
  }
  onTestFinished(quit);
  await until(() => seen.tray ?? seen.hasQuit);

  /** What `ipcRenderer.invoke` does. */
  async function invoke(
    window,
    channel,
    args,
    senderFrame = { url: 'loci-app://page/index.html#/', parent: null },
  ) {
    const event = { sender: window?.webContents, senderFrame };
    return structuredClone(await seen.handlers.get(channel)(event, ...structuredClone(args)));
  }
  const run = async (name, input = {}) =>
    fromOutcome(JSON.parse(await invoke(seen.windows[0], 'loci:call', [name, JSON.stringify(input)])));
  const ask = async (name, input = {}) =>
    fromOutcome(await invoke(seen.windows[0], 'desktop:ask', [name, input]));

  /** Runs the built preload script as the sandbox does, and returns the page's globals. */
  function loadPage(window) {
    const page = {};
    const relays = new Map();
    const ipcRenderer = {
      invoke: (channel, ...args) => invoke(window, channel, args),
      send: (channel, ...args) => window.webContents.ipc.emit(channel, {}, ...args),
      on(channel, listener) {
        relays.set(
          listener,
          (sent, message) => sent === channel && listener({ sender: ipcRenderer }, message),
        );
        window.webContents.on('sent', relays.get(listener));
      },
      off: (_channel, listener) => window.webContents.off('sent', relays.get(listener)),
    };
    const contextBridge = { exposeInMainWorld: (name, api) => (page[name] = api) };
    const require = (name) => (name === 'electron' ? { ipcRenderer, contextBridge } : undefined);
    runInNewContext(readFileSync(window.options.webPreferences.preload, 'utf8'), { require, exports: {} });
    window.loaded.resolve();
    return page;
  }

  return { electron, seen, home, root, quit, invoke, loadPage, run, ask };
}

export const itemsOf = (menu) => menu.flatMap((item) => [item, ...itemsOf(item.submenu ?? [])]);

export const choose = (menu, label: string) =>
  itemsOf(menu)
    .find((item) => item.label === label)
    .click();

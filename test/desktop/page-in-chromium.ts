import { readFileSync } from 'node:fs';
import type { BrowserContext } from 'playwright-core';

/** Chromium cannot load the app's own scheme, so this origin is routed to its handler. Nothing is looked up. */
const ORIGIN = 'https://page.test/';
const PAGE_ROOT = 'loci-app://page/';

/** What a sandboxed preload script is given. */
const ELECTRON_FOR_PRELOAD = `
  const listeners = new Set();
  window.deliver = (sent, message) => listeners.forEach(([channel, hear]) => channel === sent && hear({}, message));
  const require = () => ({
    contextBridge: { exposeInMainWorld: (name, api) => (window[name] = api) },
    ipcRenderer: {
      invoke: (channel, ...args) => window.invokeMain(channel, args),
      send: (...message) => window.tellMain(...message),
      on: (channel, hear) => listeners.add([channel, hear]),
      off: (_channel, hear) => listeners.forEach((pair) => pair[1] === hear && listeners.delete(pair)),
    },
  });`;

/** Shows a stand-in window in a real page: the built renderer, behind the built preload and main process. */
export async function showInChromium(context: BrowserContext, { seen, invoke }, window) {
  const page = await context.newPage();
  await page.setViewportSize({ width: window.options.width, height: window.options.height });
  await page.route(`${ORIGIN}**`, async (route) => {
    const response = await seen.protocols.get('loci-app')({
      url: route.request().url().replace(ORIGIN, PAGE_ROOT),
    });
    const body = Buffer.from(await response.arrayBuffer());
    await route.fulfill({ status: response.status, headers: Object.fromEntries(response.headers), body });
  });
  await page.exposeFunction('invokeMain', (channel, args) => invoke(window, channel, args));
  await page.exposeFunction('tellMain', (channel, ...args) =>
    window.webContents.ipc.emit(channel, {}, ...args),
  );
  await page.addInitScript(
    `(() => { ${ELECTRON_FOR_PRELOAD}\n${readFileSync(window.options.webPreferences.preload, 'utf8')}\n})()`,
  );
  window.webContents.on('sent', (...message) => {
    page.evaluate((sent) => globalThis.deliver(...sent), message).catch(() => {});
  });
  await page.goto(window.url.replace(PAGE_ROOT, ORIGIN));
  window.loaded.resolve(page);
  return page;
}

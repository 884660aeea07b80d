import { join } from 'node:path';
import { app, BrowserWindow, Menu, nativeTheme, shell, type BrowserWindowConstructorOptions } from 'electron';
import { CHANNELS } from '../shared/desktop-channels';
import { resourceFile } from './installation';
import { contextMenu } from './menus';
import { confineContents, PAGE_URL } from './trust';

/** The page's `--backdrop`, shown until it draws. */
const BACKDROP = { light: '#f3f3f5', dark: '#0c0c0f' };
/** A page that crashes again within this time would crash for ever. */
const RELOAD_PAUSE_MS = 10_000;

/** A sandboxed window that shows one route of the page. */
export class PageWindow {
  readonly window: BrowserWindow;
  private readonly loaded: Promise<void>;

  constructor(route: string, options: BrowserWindowConstructorOptions) {
    this.window = new BrowserWindow({
      title: 'Loci',
      backgroundColor: BACKDROP[nativeTheme.shouldUseDarkColors ? 'dark' : 'light'],
      ...(process.platform !== 'darwin' && { icon: resourceFile('icon.png') }),
      ...options,
      webPreferences: {
        preload: join(app.getAppPath(), 'out/preload/index.cjs'),
        sandbox: true,
        contextIsolation: true,
        nodeIntegration: false,
      },
    });
    const { window } = this;
    const { webContents } = window;
    confineContents(webContents, (url) => shell.openExternal(url));
    webContents.on('context-menu', (_event, target) => {
      const items = contextMenu(target, (word) => webContents.replaceMisspelling(word));
      if (items.length > 0) Menu.buildFromTemplate(items).popup({ window });
    });
    // The page has saved by then, and Electron would otherwise refuse to quit without a word.
    webContents.on('will-prevent-unload', (event) => event.preventDefault());

    let crashedAtMs = -Infinity;
    webContents.on('render-process-gone', (_event, { reason }) => {
      if (reason === 'clean-exit' || performance.now() - crashedAtMs < RELOAD_PAUSE_MS) return;
      crashedAtMs = performance.now();
      // Navigating from inside this event can take the main process down too.
      setImmediate(() => window.isDestroyed() || webContents.reload());
    });
    // A page that changes its route while it loads may make the promise reject, and is there all the same.
    this.loaded = window.loadURL(`${PAGE_URL}#/${route}`).catch(() => {});
  }

  /** Waits for the preload script, which would miss an earlier message. */
  send(channel: string, message?: unknown): void {
    void this.loaded.then(() => this.window.isDestroyed() || this.window.webContents.send(channel, message));
  }

  raise(): void {
    if (this.window.isMinimized()) this.window.restore();
    this.window.show();
    this.window.focus();
  }

  /** Resolves once the page has saved what was typed, with whether all of it is on the disk. A page that hangs never answers. */
  save(): Promise<boolean> {
    return new Promise((done) => {
      if (this.window.isDestroyed()) return done(true);
      this.window.webContents.ipc.once(CHANNELS.saved, (_event, isKept) => done(isKept !== false));
      this.send(CHANNELS.save);
    });
  }
}

import { setTimeout as delay } from 'node:timers/promises';
import { BrowserWindow, screen, type WebContents } from 'electron';
import type { DesktopRequest } from '../shared/desktop';
import { CHANNELS } from '../shared/desktop-channels';
import { PageWindow } from './page-window';
import { hasTray } from './tray-host';

const SAVE_TIMEOUT_MS = 3_000;
const CAPTURE_SIZE = { width: 560, height: 240 };

/** Without a tray, nothing would lead back to a hidden window. */
async function putAway(window: BrowserWindow): Promise<void> {
  if (!(await hasTray())) return window.minimize();
  if (process.platform !== 'darwin' || !window.isFullScreen()) return window.hide();
  // Hidden as it is, it would leave a black space behind.
  window.once('leave-full-screen', () => window.hide());
  window.setFullScreen(false);
}

/** The main window and the one for quick capture. Each is made when first shown, and lives until the app quits. */
export class Windows {
  /** Set when the app quits. Until then, closing a window only puts it away. */
  mayClose = false;
  private readonly pages: { main?: PageWindow; capture?: PageWindow } = {};

  show(request?: DesktopRequest): BrowserWindow {
    const main = (this.pages.main ??= this.createMain());
    main.raise();
    if (request) main.send(CHANNELS.request, request);
    return main.window;
  }

  showCapture(): void {
    const capture = (this.pages.capture ??= this.createCapture());
    const { x, y, width, height } = screen.getDisplayNearestPoint(screen.getCursorScreenPoint()).workArea;
    capture.window.setBounds({
      x: x + Math.round((width - CAPTURE_SIZE.width) / 2),
      y: y + Math.round(height / 5),
      ...CAPTURE_SIZE,
    });
    capture.raise();
  }

  /** Does what its close button does. */
  dismiss(contents: WebContents): void {
    BrowserWindow.fromWebContents(contents)?.close();
  }

  broadcast(channel: string, message: unknown): void {
    for (const page of Object.values(this.pages)) page.send(channel, message);
  }

  /** False if a page holds text that it could write nowhere. */
  async save(): Promise<boolean> {
    const timeout = delay(SAVE_TIMEOUT_MS, true);
    const saves = Object.values(this.pages).map((page) => Promise.race([page.save(), timeout]));
    return (await Promise.all(saves)).every(Boolean);
  }

  private createMain(): PageWindow {
    const page = new PageWindow('', {
      width: 1280,
      height: 820,
      minWidth: 640,
      minHeight: 480,
      // Electron brings back size and place under this name, on a display that still exists.
      name: 'main',
      windowStatePersistence: true,
    });
    // Windows ends a session with no `before-quit`.
    page.window.on('query-session-end', () => void this.save());
    return this.keep('main', page, () => void putAway(page.window));
  }

  private createCapture(): PageWindow {
    const page = new PageWindow('capture', {
      ...CAPTURE_SIZE,
      show: false,
      frame: false,
      resizable: false,
      minimizable: false,
      maximizable: false,
      fullscreenable: false,
      alwaysOnTop: true,
      skipTaskbar: true,
      // A panel takes the keyboard without taking the user out of the app they are in.
      ...(process.platform === 'darwin' && { type: 'panel' }),
    });
    const hide = (): unknown => page.window.isDestroyed() || page.window.hide();
    page.window.on('blur', hide);
    return this.keep('capture', page, hide);
  }

  private keep(name: 'main' | 'capture', page: PageWindow, inPlaceOfClosing: () => void): PageWindow {
    page.window.on('close', (event) => {
      if (this.mayClose) return;
      event.preventDefault();
      inPlaceOfClosing();
    });
    page.window.on('closed', () => delete this.pages[name]);
    return page;
  }
}

import { setTimeout as delay } from 'node:timers/promises';
import { app, autoUpdater, dialog } from 'electron';
import type { Windows } from './windows';

/** Every write is a transaction, so work that is cut off after this leaves the store sound. */
const CLOSE_TIMEOUT_MS = 10_000;

/** Has the pages save, and asks if that leaves text which only a window holds. */
export async function mayQuit(windows: Windows): Promise<boolean> {
  if (await windows.save()) return true;
  const { response } = await dialog.showMessageBox({
    type: 'warning',
    title: 'Loci',
    message: 'Some of what you typed could not be saved.',
    detail: 'The disk may be full. Free some space, or copy the text, before you quit.',
    buttons: ['Cancel', 'Quit and lose it'],
    cancelId: 0,
    noLink: true,
  });
  return response === 1;
}

/** Holds a quit back until the pages have saved and the core has closed, in that order. */
export function quitInOrder(windows: Windows, closeCore: () => Promise<void>): void {
  let stage: 'running' | 'closing' | 'closed' = 'running';

  async function finish(): Promise<void> {
    if (!(await mayQuit(windows).catch(() => true))) return void (stage = 'running');
    try {
      await Promise.race([closeCore(), delay(CLOSE_TIMEOUT_MS)]);
    } finally {
      stage = 'closed';
      windows.mayClose = true;
      app.quit();
    }
  }

  app.on('before-quit', (event) => {
    if (stage === 'closed') return;
    event.preventDefault();
    if (stage === 'closing') return;
    stage = 'closing';
    // A second `quit` is ignored while Electron is still inside the first.
    setImmediate(() => void finish());
  });
  // On macOS an update closes the windows first, and quits only once they are gone.
  autoUpdater.on('before-quit-for-update', () => (windows.mayClose = true));
  // With no listener, Electron would quit with its last window.
  app.on('window-all-closed', () => {});
}

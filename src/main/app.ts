import { app, Menu, powerMonitor, session } from 'electron';
import type { Environment } from '../core/platform/environment';
import { APP_CALLER, Host } from '../core/host/host';
import { logFailure } from '../core/platform/log';
import { followAccessSettings } from '../http/mcp-listener';
import { CHANNELS } from '../shared/desktop-channels';
import { toFailure } from '../shared/errors';
import type { Run } from '../shared/operations';
import type { SyncStatus } from '../shared/operations/sync';
import { applySettings } from './desktop-settings';
import { fileHandlers } from './dialogs';
import { followProxy } from './follow-proxy';
import { Installation, resourceFile } from './installation';
import { answerPage } from './ipc';
import type { Launch } from './launch';
import { applicationMenu, type MenuActions } from './menus';
import { createNotifier } from './notifier';
import { removeOldDrafts } from './old-drafts';
import { servePage } from './page-protocol';
import { quitInOrder } from './quitting';
import { failureNotice, noticeOf, trayState } from './sync-display';
import { createTray, type AppTray } from './tray';
import { hasTray } from './tray-host';
import { confineSession } from './trust';
import { watchSync } from './watch-sync';
import { Windows } from './windows';

export interface RunningApp {
  run: Run;
  windows: Windows;
  tray: AppTray;
  launch: (launch: Launch) => Promise<void>;
  /** Closes the core, as quitting does. */
  close: () => Promise<void>;
}

/** Joins the core to the windows, the menus and the tray. With `registers`, it makes itself known to the system. */
export function startApp(environment: Environment, { registers = true } = {}): RunningApp {
  const host = new Host(environment.variables);
  const run = host.as(APP_CALLER);
  const windows = new Windows();
  const installation = new Installation(environment);
  let syncStatus: SyncStatus | undefined;

  const actions: MenuActions = {
    open: () => windows.show(),
    capture: () => windows.showCapture(),
    command: (command) => windows.show({ type: 'command', command }),
    sync() {
      if (syncStatus?.mode === 'local') return actions.command('sync_settings');
      run('sync_now', {}).catch((error) => notify(failureNotice('Sync failed', toFailure(error))));
    },
  };

  const notify = createNotifier(actions.command);

  removeOldDrafts(app.getPath('userData'));
  confineSession(session.defaultSession);
  followProxy(session.defaultSession, environment.home);
  servePage();
  if (registers) installation.register();

  answerPage(host, {
    ...fileHandlers,
    ...applySettings(installation, windows),
    hide_window: (_input, sender) => windows.dismiss(sender),
  });
  host.subscribe((event) => windows.broadcast(CHANNELS.event, event));

  const menu = applicationMenu(actions, { isMac: process.platform === 'darwin', isPackaged: app.isPackaged });
  Menu.setApplicationMenu(Menu.buildFromTemplate(menu));
  app.setAboutPanelOptions({
    applicationName: 'Loci',
    applicationVersion: app.getVersion(),
    iconPath: resourceFile('icon.png'),
  });
  app.on('activate', actions.open);

  const tray = createTray(actions);
  const stopWatching = watchSync(host.subscribe, run, (status, unseen) => {
    const notice = status && noticeOf(syncStatus, status);
    syncStatus = status ?? syncStatus;
    tray.draw(trayState(status), unseen);
    if (notice) notify(notice);
  });
  powerMonitor.on('resume', () => {
    run('sync_now', { automatic: true }).catch((error) => logFailure('syncing after sleep', error));
  });

  const stopListening = followAccessSettings(host);
  async function close(): Promise<void> {
    stopWatching();
    await stopListening().finally(() => host.close());
  }
  quitInOrder(windows, close);

  async function launch(wish: Launch): Promise<void> {
    if (wish.type === 'capture') windows.showCapture();
    else if (wish.type === 'open_memory') windows.show(wish);
    else if (wish.type === 'window' || !(await hasTray())) windows.show();
  }
  return { run, windows, tray, launch, close };
}

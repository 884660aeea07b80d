import { isDeepStrictEqual } from 'node:util';
import { app, Menu, Tray, type MenuItemConstructorOptions as Item } from 'electron';
import { newsCount } from '../shared/news-words';
import { resourceFile } from './installation';
import { SEPARATOR, type MenuActions } from './menus';
import type { TrayIcon, TrayState } from './sync-display';

/** macOS tints an image whose name ends in Template to suit its menu bar. */
const iconFile = (icon: TrayIcon): string =>
  resourceFile('tray', `${icon}${process.platform === 'darwin' ? 'Template' : ''}.png`);

/** Open and Quit are always in it, since Linux may deliver no clicks. */
function trayMenu(
  { headline, lastSync, remotes, conflicts }: TrayState,
  news: string,
  actions: MenuActions,
): Item[] {
  const openSettings = (): void => actions.command('sync_settings');
  const sync: Item[] = lastSync
    ? [
        ...(remotes.length ? remotes : [lastSync]).map((label) => ({ label, enabled: false })),
        { label: 'Sync Now', click: actions.sync },
        { label: 'Sync Settings…', click: openSettings },
      ]
    : [{ label: 'Set Up Sync…', click: openSettings }];
  return [
    { label: 'Open Loci', click: actions.open },
    { label: news ? `Today (${news})` : 'Today', click: () => actions.command('show_today') },
    { label: 'Quick Capture', click: actions.capture },
    SEPARATOR,
    { label: headline, enabled: false },
    ...sync,
    ...(conflicts > 0
      ? [{ label: 'Resolve Conflicts…', click: () => actions.command('show_conflicts') }]
      : []),
    SEPARATOR,
    { label: 'Quit Loci', role: 'quit' },
  ];
}

export interface AppTray {
  /** `unseen` is the number of changes that the person has not seen. The icon appears with the first state. */
  draw: (state: TrayState, unseen: number) => void;
  isMade: () => boolean;
}

export function createTray(actions: MenuActions): AppTray {
  let tray: Tray | undefined;
  let drawn: unknown;
  const draw: AppTray['draw'] = (state, unseen) => {
    // Setting a menu closes the one that is open.
    if (isDeepStrictEqual([state, unseen], drawn)) return;
    drawn = [state, unseen];
    const news = unseen > 0 ? `${newsCount(unseen)} new` : '';
    const icon = iconFile(news && state.icon !== 'attention' ? 'news' : state.icon);
    if (!tray) {
      tray = new Tray(icon);
      // On macOS a click opens the menu.
      if (process.platform !== 'darwin') tray.on('click', actions.open);
    }
    tray.setImage(icon);
    tray.setToolTip(`Loci: ${state.headline}${news && ` · ${news}`}`);
    tray.setContextMenu(Menu.buildFromTemplate(trayMenu(state, news, actions)));
    // The Dock's, and that of a Linux launcher which has one.
    if (process.platform !== 'win32') app.setBadgeCount(unseen);
  };
  return { draw, isMade: () => tray !== undefined };
}

import { isDeepStrictEqual } from 'node:util';
import { Menu, Tray, type MenuItemConstructorOptions as Item } from 'electron';
import { resourceFile } from './installation';
import { SEPARATOR, type MenuActions } from './menus';
import type { TrayIcon, TrayState } from './sync-display';

/** macOS tints an image whose name ends in Template to suit its menu bar. */
const iconFile = (icon: TrayIcon): string =>
  resourceFile('tray', `${icon}${process.platform === 'darwin' ? 'Template' : ''}.png`);

/** Open and Quit are always in it, since Linux may deliver no clicks. */
function trayMenu({ headline, lastSync, conflicts }: TrayState, actions: MenuActions): Item[] {
  const openSettings = (): void => actions.command('sync_settings');
  const sync: Item[] = lastSync
    ? [
        { label: lastSync, enabled: false },
        { label: 'Sync Now', click: actions.sync },
        { label: 'Sync Settings…', click: openSettings },
      ]
    : [{ label: 'Set Up Sync…', click: openSettings }];
  return [
    { label: 'Open Loci', click: actions.open },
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

/** Returns the way to draw a state. The icon appears with the first. */
export function createTray(actions: MenuActions): (state: TrayState) => void {
  let tray: Tray | undefined;
  let drawn: TrayState | undefined;
  return (state) => {
    // Setting a menu closes the one that is open.
    if (isDeepStrictEqual(state, drawn)) return;
    drawn = state;
    if (!tray) {
      tray = new Tray(iconFile(state.icon));
      // On macOS a click opens the menu.
      if (process.platform !== 'darwin') tray.on('click', actions.open);
    }
    tray.setImage(iconFile(state.icon));
    tray.setToolTip(`Loci: ${state.headline}`);
    tray.setContextMenu(Menu.buildFromTemplate(trayMenu(state, actions)));
  };
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { app, globalShortcut, nativeTheme } from 'electron';
import type { AppUpdater } from 'electron-updater';
import type { DesktopState } from '../shared/desktop';
import { CHANNELS } from '../shared/desktop-channels';
import type { Installation } from './installation';
import type { DesktopHandlers } from './ipc';
import { mayQuit } from './quitting';
import { SettingsFile } from './settings-file';
import { Updates } from './updates';
import type { Windows } from './windows';

async function loadUpdater(): Promise<AppUpdater> {
  const { autoUpdater } = (await import('electron-updater')).default;
  autoUpdater.logger = null;
  return autoUpdater;
}

/** Returns whether the system gave the keys to Loci. */
function claimShortcut(accelerator: string | null, onPress: () => void): boolean {
  globalShortcut.unregisterAll();
  try {
    return accelerator !== null && globalShortcut.register(accelerator, onPress);
  } catch {
    // Electron throws for keys that it cannot parse.
    return false;
  }
}

type SettingsCall = 'set_theme' | 'get_state' | 'change_settings' | 'check_for_updates' | 'install_update';

/** Puts the saved settings into effect. Returns the page's ways to read and change them. */
export function applySettings(
  installation: Installation,
  windows: Windows,
): Pick<DesktopHandlers, SettingsCall> {
  const file = new SettingsFile(join(app.getPath('userData'), 'settings.json'));
  const hasFeed = app.isPackaged && existsSync(join(process.resourcesPath, 'app-update.yml'));
  const updates = new Updates(hasFeed ? loadUpdater : undefined, () =>
    windows.broadcast(CHANNELS.state, state()),
  );
  const claim = (): boolean => claimShortcut(file.values.capture_shortcut, () => windows.showCapture());
  let isShortcutActive = claim();

  function state(): DesktopState {
    const { check_for_updates, capture_shortcut } = file.values;
    return {
      settings: { start_at_login: installation.startsAtLogin, check_for_updates, capture_shortcut },
      shortcut_active: isShortcutActive,
      update: updates.state,
      command: installation.command,
    };
  }

  nativeTheme.themeSource = file.values.theme;
  updates.setAutomatic(file.values.check_for_updates);
  return {
    get_state: state,
    set_theme({ theme }) {
      nativeTheme.themeSource = theme;
      file.change({ theme });
    },
    change_settings({ start_at_login, ...changes }) {
      if (start_at_login !== undefined) installation.setStartAtLogin(start_at_login);
      file.change(changes);
      if (changes.capture_shortcut !== undefined) isShortcutActive = claim();
      updates.setAutomatic(file.values.check_for_updates);
      return state();
    },
    check_for_updates() {
      void updates.check();
      return state();
    },
    install_update: () => updates.install(() => mayQuit(windows)),
  };
}

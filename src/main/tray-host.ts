import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const ANSWER_TIMEOUT_MS = 1_000;
const IS_TRAY_RUNNING = [
  '--session',
  '--print-reply',
  '--dest=org.freedesktop.DBus',
  '/org/freedesktop/DBus',
  'org.freedesktop.DBus.NameHasOwner',
  'string:org.kde.StatusNotifierWatcher',
];

/** Some Linux desktops, such as plain GNOME, show no tray icons, and Electron does not tell. */
export async function hasTray(): Promise<boolean> {
  if (process.platform !== 'linux') return true;
  return promisify(execFile)('dbus-send', IS_TRAY_RUNNING, { timeout: ANSWER_TIMEOUT_MS }).then(
    ({ stdout }) => stdout.includes('boolean true'),
    () => false,
  );
}

import { Notification } from 'electron';
import type { MenuCommand } from '../shared/desktop';
import type { Notice } from './sync-display';

/** A sync that the user started and the status that it leaves behind report the same failure. */
const REPEAT_PAUSE_MS = 15_000;

/** Returns the way to show a notice, in place of the one before. */
export function createNotifier(open: (command: MenuCommand) => void): (notice: Notice) => void {
  // A notification that is garbage collected forgets its click.
  let last: { notification: Notification; body: string; atMs: number } | undefined;
  return ({ title, body, opens }) => {
    const atMs = performance.now();
    if (!Notification.isSupported() || (last?.body === body && atMs - last.atMs < REPEAT_PAUSE_MS)) return;
    last?.notification.close();
    last = { notification: new Notification({ title, body }), body, atMs };
    last.notification.on('click', () => open(opens)).show();
  };
}

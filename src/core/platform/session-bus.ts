/** Linux's keychain answers on the session bus, and MCP clients do not pass its address on to their helpers. */
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readVariable, type Environment } from './environment';
import { logFailure } from './log';

const ADDRESS = 'DBUS_SESSION_BUS_ADDRESS';

const noteFile = (home: string): string => join(home, 'session-bus');
const notedSocket = (home: string): string =>
  existsSync(noteFile(home)) ? readFileSync(noteFile(home), 'utf8') : '';

/** Another user may since have made a socket under the name of an earlier session's. */
function isOwnSocket(path: string): boolean {
  const stats = existsSync(path) ? statSync(path) : undefined;
  return !!stats?.isSocket() && stats.uid === process.getuid?.();
}

/** Where the variables name none: the bus that last answered, else the place where systemd puts it. */
export function findSessionBus({ home, variables }: Environment): string | undefined {
  const runtime = readVariable(variables, 'XDG_RUNTIME_DIR');
  const sockets = runtime
    ? [join(runtime, 'bus')]
    : [notedSocket(home), `/run/user/${process.getuid?.()}/bus`];
  const socket = sockets.find(isOwnSocket);
  return readVariable(variables, ADDRESS) ?? (socket && `unix:path=${encodeURI(socket)}`);
}

export function noteSessionBus(home: string, address: string): void {
  try {
    const socket = decodeURIComponent(/^unix:path=([^,;]+)/.exec(address)?.[1] ?? '');
    if (socket && socket !== notedSocket(home)) writeFileSync(noteFile(home), socket, { mode: 0o600 });
  } catch (error) {
    logFailure('noting the session bus', error);
  }
}

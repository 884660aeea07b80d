import { homedir, hostname } from 'node:os';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { temporaryHome } from './temporary-home';

export const STORE_FILE = 'memory.db';

export type Variables = Readonly<Record<string, string | undefined>>;

export interface Environment {
  variables: Variables;
  /** The data folder. */
  home: string;
  /** Where the data folder lay before Loci moved it: on Windows, in AppData. */
  formerHome?: string | undefined;
  databasePath: string;
  deviceName: string;
  /** The store is a temporary replica, and `home` a folder that goes with the process. */
  remoteOnly: boolean;
}

/** An unfilled placeholder, as an MCP bundle passes for an optional setting, counts as unset. */
export function readVariable(variables: Variables, name: string): string | undefined {
  const value = variables[name]?.trim();
  return value && !value.startsWith('${user_config.') ? value : undefined;
}

export function readSwitch(variables: Variables, name: string): boolean | undefined {
  const value = readVariable(variables, name);
  return value === undefined ? undefined : !/^(0|false|no|off)$/i.test(value);
}

/** Reads a path as people type it into a client's config, where no shell expands or unquotes it. */
export function expandPath(typed: string, variables: Variables): string {
  const userHome = variables.HOME ?? variables.USERPROFILE ?? homedir();
  const known: Variables = { HOME: userHome, USERPROFILE: userHome, userHome, ...variables };
  const path = typed
    .trim()
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(/^~(?=$|[\\/])/, () => userHome)
    .replace(
      /\$\{(?:env:)?(\w+)\}|\$(\w+)|%(\w+)%/g,
      (written, braced?: string, bare?: string, windows?: string) =>
        known[braced ?? bare ?? windows ?? ''] ?? written,
    );
  return path.startsWith('file://') ? fileURLToPath(path) : resolve(path);
}

export function readPath(variables: Variables, name: string): string | undefined {
  const typed = readVariable(variables, name);
  return typed && expandPath(typed, variables);
}

export const readFolder = (variables: Variables, name: string, fallback: string): string =>
  readPath(variables, name) ?? expandPath(fallback, variables);

function usualHome(variables: Variables, platform: NodeJS.Platform): string {
  if (platform === 'darwin') return expandPath('~/Library/Application Support/Loci', variables);
  // Not in AppData, where Windows redirects what a packaged client's helper writes. Some shells set HOME, and some not.
  if (platform === 'win32') return join(readFolder(variables, 'USERPROFILE', '~'), '.loci');
  return join(readFolder(variables, 'XDG_DATA_HOME', '~/.local/share'), 'loci');
}

const isSamePath = (a: string, b: string): boolean => relative(a, b) === '';

/** A config that names the former place, or a package's redirected copy of it, follows the move. */
function locateStore(
  variables: Variables,
  platform: NodeJS.Platform,
): Pick<Environment, 'home' | 'formerHome' | 'databasePath'> {
  const usual = usualHome(variables, platform);
  const former =
    platform === 'win32' ? join(readFolder(variables, 'APPDATA', '~/AppData/Roaming'), 'Loci') : undefined;
  const hasMoved = (folder: string): boolean =>
    !!former &&
    (isSamePath(folder, former) ||
      /[\\/]Packages[\\/][^\\/]+[\\/]LocalCache[\\/]Roaming[\\/]Loci$/i.test(folder));
  const named = readPath(variables, 'LOCI_HOME') ?? usual;
  const file = readPath(variables, 'MEMORY_TURSO_PATH');
  const home = hasMoved(named) ? usual : named;
  const isMovedFile = home === usual && !!file && basename(file) === STORE_FILE && hasMoved(dirname(file));
  return {
    home,
    formerHome: isSamePath(home, usual) ? former : undefined,
    databasePath: isMovedFile ? join(usual, STORE_FILE) : (file ?? join(home, STORE_FILE)),
  };
}

export function readEnvironment(
  variables: Variables = process.env,
  platform = process.platform,
): Environment {
  const remoteOnly = readSwitch(variables, 'LOCI_REMOTE_ONLY') ?? false;
  const lasting = locateStore(variables, platform);
  const replica = remoteOnly && temporaryHome(lasting.home, readPath(variables, 'TMPDIR'));
  return {
    variables,
    remoteOnly,
    ...(replica ? { home: replica, databasePath: join(replica, STORE_FILE) } : lasting),
    deviceName: readVariable(variables, 'LOCI_DEVICE_NAME') ?? hostname().replace(/\.local$/, ''),
  };
}

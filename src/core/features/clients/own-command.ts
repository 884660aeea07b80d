import { dirname, join, relative } from 'node:path';
import { LociError } from '../../../shared/errors';
import type { ClientEntry, ClientId, HookName } from '../../../shared/operations/clients';
import { shortHash } from '../../kernel/ids';
import { builtFile } from '../../platform/built-files';
import {
  readEnvironment,
  readPath,
  readVariable,
  type Environment,
  type Variables,
} from '../../platform/environment';
import { writeAtomically } from '../../platform/write-atomically';

/** The program that runs this code, and the `loci` script beside it. */
export interface Runtime {
  executable: string;
  script: string;
  isElectron: boolean;
}

const thisRuntime = (): Runtime => ({
  executable: process.execPath,
  script: builtFile('cli', 'loci.js'),
  isElectron: 'electron' in process.versions,
});

const shellQuote = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

const writeScript = (path: string, text: string): void => writeAtomically(path, text, 0o755);

/** The AppImage that a file lies in. A terminal inside another, such as Cursor's, passes its variables on. */
export const appImageOf = (path: string, { APPIMAGE, APPDIR }: Variables): string | undefined =>
  APPDIR && path.startsWith(join(APPDIR, '/')) ? APPIMAGE : undefined;

/**
 * An AppImage is mounted at a new path each time, so clients get a launcher in the data folder. The app
 * writes it again at each start, which follows a file that was moved. Returns its path, in an AppImage.
 */
export function writeAppImageLauncher(
  { home, variables }: Environment,
  { executable, script }: Runtime = thisRuntime(),
): string | undefined {
  const appImage = appImageOf(script, variables);
  if (!appImage) return undefined;
  const launcher = join(home, 'bin', 'loci');
  writeScript(
    `${launcher}.mjs`,
    `import { pathToFileURL } from 'node:url';
process.argv.splice(2, 1);
await import(new URL(${JSON.stringify(relative(dirname(executable), script))}, pathToFileURL(process.execPath)));
`,
  );
  // Unless it sees --no-sandbox, the AppImage's own script may put it first, where Node refuses it.
  writeScript(
    launcher,
    `#!/bin/sh
ELECTRON_RUN_AS_NODE=1 exec ${shellQuote(appImage)} ${shellQuote(`${launcher}.mjs`)} --no-sandbox "$@"
`,
  );
  return launcher;
}

/** The URL in TURSO_DATABASE_URL, without the token that it may carry. */
export const namedRemote = (variables: Variables): string | undefined =>
  readVariable(variables, 'TURSO_DATABASE_URL')
    ?.replace(/^["']|["']$/g, '')
    .replace(/(?<=[?&])authToken=[^&]*&?/g, '')
    .replace(/[?&]$/, '');

/** A client passes on few variables, so those that choose the store go into the entry. Never a token. */
function storeVariables({ home, variables, remoteOnly }: Environment): Record<string, string> {
  const { HOME, USERPROFILE, APPDATA } = variables;
  // A remote-only store is its remote. Its folder goes with this process.
  const store = remoteOnly
    ? {
        LOCI_REMOTE_ONLY: 'true',
        TURSO_DATABASE_URL: namedRemote(variables),
        LOCI_SYNC_SCOPES: readVariable(variables, 'LOCI_SYNC_SCOPES'),
      }
    : {
        LOCI_HOME: home === readEnvironment({ HOME, USERPROFILE, APPDATA }).home ? undefined : home,
        MEMORY_TURSO_PATH: readPath(variables, 'MEMORY_TURSO_PATH'),
      };
  const values = {
    ...store,
    LOCI_MODELS: readPath(variables, 'LOCI_MODELS'),
    LOCI_SEMANTIC: readVariable(variables, 'LOCI_SEMANTIC'),
  };
  return Object.fromEntries(Object.entries(values).filter((pair): pair is [string, string] => !!pair[1]));
}

/** Starts this installation's helper on this store, by absolute paths that need nothing on the PATH. */
export function helperEntry(environment: Environment, runtime: Runtime = thisRuntime()): ClientEntry {
  const env = storeVariables(environment);
  const launcher = writeAppImageLauncher(environment, runtime);
  if (launcher) return { command: launcher, args: ['mcp'], env };
  return {
    // Homebrew and Snap delete the versioned folder after an upgrade, and keep a link to the current one.
    command: runtime.executable
      .replace(/\/Cellar\/(node[^/]*)\/[^/]+\//, '/opt/$1/')
      .replace(/^\/snap\/node\/\d+\//, '/snap/node/current/'),
    args: [runtime.script, 'mcp'],
    env: { ...(runtime.isElectron && { ELECTRON_RUN_AS_NODE: '1' }), ...env },
  };
}

/** What a person may have added to the entry, and a hook must go by too. */
const SHARED_WITH_HOOKS = ['LOCI_WORKSPACE', 'LOCI_MASK_CREDENTIALS', 'LOCI_SEMANTIC', 'LOCI_MODELS'];

/** A hook has no `env`, so its command sets the variables. It ends well even if Loci is gone, or its process aborts. */
export function hookCommand(
  { home }: Environment,
  { command, args, env }: ClientEntry,
  added: ClientEntry['env'],
  client: ClientId,
  name: HookName,
  platform = process.platform,
): { command: string; shell?: string } {
  const variables = Object.entries({
    ...Object.fromEntries(Object.entries(added).filter(([key]) => SHARED_WITH_HOOKS.includes(key))),
    ...env,
  });
  const program = [command, ...args.slice(0, -1)];
  if (platform !== 'win32') {
    const words = [...variables.map(([key, value]) => `${key}=${value}`), ...program].map(shellQuote);
    return { command: `env ${words.join(' ')} hook ${client} ${name} 2>/dev/null || true` };
  }
  // The clients run it in PowerShell, which would not wait for the app's own executable.
  const script = join(home, 'bin', `loci-${shortHash([variables, program], 8)}.cmd`);
  const lines = [
    '@echo off',
    'chcp 65001 >nul',
    ...variables.map(([key, value]) => `set "${key}=${value}"`),
    program.map((part) => `"${part}"`).join(' '),
  ];
  writeScript(script, `${lines.join('\r\n').replaceAll('%', '%%')} %* 2>nul\r\nexit /b 0\r\n`);
  return {
    command: `& '${script.replaceAll("'", "''")}' hook ${client} ${name}`,
    ...(client === 'claude-code' && { shell: 'powershell' }),
  };
}

/** macOS runs an app that was never moved from a path that is gone when the app quits. */
export function requireLastingPath({ command }: ClientEntry): void {
  if (!/\/AppTranslocation\/|^\/Volumes\/Loci[^/]*\/Loci\.app\//.test(command)) return;
  throw new LociError({
    code: 'INVALID_INPUT',
    message: 'Loci is running from a temporary place, where a client would not find it later.',
    remediation: 'Move Loci to the Applications folder, open it from there, and connect again.',
  });
}

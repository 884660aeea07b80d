/** The fixed proxy in the system's settings. The packages that read these need a compiler on Windows. */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Variables } from '../environment';
import { proxyAt, type Proxy } from './noted-settings';

const TIMEOUT_MS = 3_000;
const INTERNET_SETTINGS = String.raw`HKCU\Software\Microsoft\Windows\CurrentVersion\Internet Settings`;

const captured = (text: string, pattern: string): string =>
  new RegExp(pattern, 'm').exec(text)?.[1]?.trim() ?? '';

function fromRegistry(output: string): Proxy | undefined {
  const value = (name: string): string => captured(output, String.raw`^\s+${name}\s+REG_\w+(.*)`);
  // Either one server for all, or a list such as `http=a:80;https=b:80`.
  const servers = value('ProxyServer');
  const server = servers.includes('=') ? captured(servers, '(?:^|;)https=([^;]+)') : servers;
  if (!Number(value('ProxyEnable')) || !server) return undefined;
  return proxyAt(server, value('ProxyOverride').replaceAll(';', ','));
}

function fromScutil(output: string): Proxy | undefined {
  const value = (name: string): string => captured(output, `^ {2}HTTPS${name} : (.*)`);
  const exceptions = captured(output, 'ExceptionsList : <array> {([^}]*)').replace(/\s*\d+ : /g, ',');
  const simpleNames = output.includes('ExcludeSimpleHostnames : 1') ? ',<local>' : '';
  return value('Enable') === '1'
    ? proxyAt(`${value('Proxy')}:${value('Port')}`, (exceptions + simpleNames).slice(1))
    : undefined;
}

function fromGsettings(output: string): Proxy | undefined {
  const value = (name: string): string =>
    captured(output, `^org.gnome.system.proxy${name} (.*)`).replace(/@as|['[\] ]/g, '');
  // GNOME takes the first of these that is filled in.
  const kind = ['https', 'http', 'socks'].find(
    (each) => value(`.${each} host`) && Number(value(`.${each} port`)),
  );
  if (value(' mode') !== 'manual' || !kind) return undefined;
  const server = `${value(`.${kind} host`)}:${value(`.${kind} port`)}`;
  return proxyAt(kind === 'socks' ? `socks5://${server}` : server, value(' ignore-hosts'));
}

export function parseSystemProxy(platform: NodeJS.Platform, output: string): Proxy | undefined {
  return (platform === 'win32' ? fromRegistry : platform === 'darwin' ? fromScutil : fromGsettings)(output);
}

function command({ SystemRoot = String.raw`C:\Windows` }: Variables): [string, string[]] {
  if (process.platform === 'win32')
    return [join(SystemRoot, 'System32', 'reg.exe'), ['query', INTERNET_SETTINGS]];
  if (process.platform === 'darwin') return ['/usr/sbin/scutil', ['--proxy']];
  return ['gsettings', ['list-recursively', 'org.gnome.system.proxy']];
}

/** A machine without a desktop has no such settings, which is no fault. */
export const readSystemProxy = (variables: Variables): Promise<Proxy | undefined> =>
  promisify(execFile)(...command(variables), { env: variables, timeout: TIMEOUT_MS, windowsHide: true }).then(
    ({ stdout }) => parseSystemProxy(process.platform, stdout),
    () => undefined,
  );

/**
 * MCP clients start a helper with almost no variables, and only the app can run a proxy script. So a process that
 * knows the way out notes it in the data folder, for those that do not. A password is never noted.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { readPath, readVariable, type Environment, type Variables } from '../environment';
import { logFailure } from '../log';
import { writeAtomically } from '../write-atomically';

export type Surroundings = Pick<Environment, 'home' | 'variables'>;

/** An empty address stands for no proxy, and `bypass` is written as `NO_PROXY` is. */
const proxySchema = z.object({ https: z.string(), http: z.string(), bypass: z.string() });
export type Proxy = z.infer<typeof proxySchema>;

const notedSchema = z
  .object({
    from_variables: proxySchema,
    from_app: proxySchema,
    NODE_EXTRA_CA_CERTS: z.string(),
    SSL_CERT_FILE: z.string(),
  })
  .partial();
type Noted = z.infer<typeof notedSchema>;

export const CERTIFICATE_VARIABLES = ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE'] as const;

const fileIn = (home: string): string => join(home, 'network.json');

/** As curl allows, people leave the scheme out, or write `socks5h` for what undici's `socks5` does. */
const withScheme = (address = ''): string =>
  !address || address.includes('://') ? address.replace(/^socks5h:/, 'socks5:') : `http://${address}`;

export const proxyAt = (address: string, bypass = ''): Proxy => ({
  https: withScheme(address),
  http: withScheme(address),
  bypass,
});

const readEitherCase = (variables: Variables, name: string): string | undefined =>
  readVariable(variables, name.toLowerCase()) ?? readVariable(variables, name);

export const bypassInVariables = (variables: Variables): string =>
  readEitherCase(variables, 'NO_PROXY') ?? '';

/** Undefined if they do not speak of one. A variable that is set and empty says that there is none. */
export function proxyInVariables(variables: Variables): Proxy | undefined {
  const names = ['HTTPS_PROXY', 'HTTP_PROXY'];
  if (names.every((name) => (variables[name] ?? variables[name.toLowerCase()]) === undefined))
    return undefined;
  const [https = '', http = ''] = names.map((name) => withScheme(readEitherCase(variables, name)));
  return { https: https || http, http, bypass: bypassInVariables(variables) };
}

export function readNoted(home: string): Noted {
  try {
    return notedSchema.parse(JSON.parse(readFileSync(fileIn(home), 'utf8')));
  } catch {
    return {};
  }
}

function note(home: string, change: Noted): void {
  const held = readNoted(home);
  const [before, after] = [held, notedSchema.parse({ ...held, ...change })].map((noted) =>
    JSON.stringify(noted, null, 2),
  );
  if (before === after) return;
  try {
    writeAtomically(fileIn(home), `${after}\n`);
  } catch (error) {
    logFailure('noting the proxy', error);
  }
}

function withoutCredentials(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url && !`${url.pathname}${url.search}${url.hash}`.includes('@')
    ? `${url.protocol}//${url.host}`
    : '';
}

export function noteVariables({ home, variables }: Surroundings): void {
  const change: Noted = {};
  const proxy = proxyInVariables(variables);
  if (proxy) {
    const [https = '', http = ''] = [proxy.https, proxy.http].map(withoutCredentials);
    change.from_variables = https ? { ...proxy, https, http } : undefined;
  }
  for (const name of CERTIFICATE_VARIABLES) if (name in variables) change[name] = readPath(variables, name);
  note(home, change);
}

/** Takes Chromium's answer for an address on the internet, such as `PROXY gate:8080;DIRECT`. */
export function noteResolvedProxy(home: string, resolved: string): void {
  const [, type = '', address] = /^(PROXY|HTTPS|SOCKS5) ([^\s;]+)/.exec(resolved) ?? [];
  const scheme = type === 'PROXY' ? 'http' : type.toLowerCase();
  note(home, { from_app: address ? proxyAt(`${scheme}://${address}`) : undefined });
}

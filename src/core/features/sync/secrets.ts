/** A remote's token and key lie in the system's keychain, else in files that only their owner can read. */
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { AsyncEntry } from '@napi-rs/keyring';
import { LociError } from '../../../shared/errors';
import { shortHash } from '../../kernel/ids';
import type { Store } from '../../kernel/store';
import { readSwitch, type Environment } from '../../platform/environment';
import { logFailure } from '../../platform/log';
import { parseToken, type RemoteAddress } from './remote-url';
import { savedRemotes, variableFor } from './remotes';

/** A locked keychain may wait for its owner's password. */
const KEYCHAIN_TIMEOUT_MS = 60_000;
const SERVICES = { token: 'Loci sync', key: 'Loci sync key' };

export type SecretPlace = 'keychain' | 'file';

/** It is kept per URL, and never sent to another. */
export interface Secret {
  kind: keyof typeof SERVICES;
  url: string;
}

export const secretFile = ({ home }: Environment, { kind, url }: Secret): string =>
  join(home, `sync-${kind}-${shortHash([url], 8)}`);

async function withKeychain<Result>(
  { home }: Environment,
  { kind, url }: Secret,
  work: (entry: AsyncEntry, signal: AbortSignal) => Promise<Result>,
): Promise<Result | undefined> {
  try {
    const keyring = await import('@napi-rs/keyring');
    // The kernel's keyring, which Linux would fall back to, forgets everything at a restart.
    const options = { linux: { store: 'secret-service' } } as const;
    const entry = new keyring.AsyncEntry(SERVICES[kind], `${url} (${shortHash([home], 8)})`, options);
    return await work(entry, AbortSignal.timeout(KEYCHAIN_TIMEOUT_MS));
  } catch {
    // Machines without a desktop have none, which is no fault.
    return undefined;
  }
}

export async function keepSecret(
  environment: Environment,
  secret: Secret,
  value: string,
): Promise<SecretPlace> {
  const file = secretFile(environment, secret);
  const isInKeychain =
    readSwitch(environment.variables, 'LOCI_KEYCHAIN') !== false &&
    (await withKeychain(environment, secret, async (entry, signal) => {
      await entry.setPassword(value, signal);
      return (await entry.getPassword(signal)) === value;
    }));
  if (isInKeychain) {
    rmSync(file, { force: true });
    return 'keychain';
  }
  mkdirSync(environment.home, { recursive: true, mode: 0o700 });
  rmSync(`${file}.new`, { force: true });
  writeFileSync(`${file}.new`, value, { mode: 0o600, flag: 'wx', flush: true });
  renameSync(`${file}.new`, file);
  return 'file';
}

export async function forgetSecret(
  environment: Environment,
  secret: Secret,
  place: SecretPlace,
): Promise<void> {
  if (place === 'file') rmSync(secretFile(environment, secret), { force: true });
  else await withKeychain(environment, secret, (entry, signal) => entry.deleteCredential(signal));
}

/** Undefined if it cannot be read. */
export async function readSecret(
  environment: Environment,
  secret: Secret,
  place: SecretPlace,
): Promise<string | undefined> {
  if (place === 'keychain')
    return (
      (await withKeychain(environment, secret, (entry, signal) => entry.getPassword(signal))) ?? undefined
    );
  try {
    return readFileSync(secretFile(environment, secret), 'utf8');
  } catch (error) {
    logFailure(`reading the sync ${secret.kind}`, error);
    return undefined;
  }
}

export const describePlace = (place: SecretPlace): string =>
  place === 'file' ? 'its file' : 'the keychain, which may be locked';

export async function findToken(store: Store, { url, token }: RemoteAddress): Promise<string | undefined> {
  const given = parseToken(variableFor(store, url, 'TURSO_AUTH_TOKEN') ?? token);
  const place = savedRemotes(store.db).find((saved) => saved.url === url)?.tokenPlace;
  if (given || !place) return given;
  const kept = await readSecret(store.environment, { kind: 'token', url }, place);
  if (kept) return parseToken(kept);
  throw new LociError({
    code: 'SYNC_TOKEN_REFUSED',
    message: `The token cannot be read from ${describePlace(place)}.`,
    remediation:
      'Connect again with the token, or set TURSO_AUTH_TOKEN. Your changes are safe on this device.',
  });
}

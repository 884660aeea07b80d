/** A remote's token and key lie in the system's keychain, else in files that only their owner can read. */
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { LociError, toFailure } from '../../../shared/errors';
import { shortHash } from '../../kernel/ids';
import type { Store } from '../../kernel/store';
import { readSwitch, type Environment } from '../../platform/environment';
import { askKeychain } from '../../platform/keychain';
import type { KeychainRequest } from '../../platform/keychain-entry';
import { debug, logFailure } from '../../platform/log';
import { defineService } from '../../platform/services';
import { writeAtomically } from '../../platform/write-atomically';
import { parseToken, type RemoteAddress } from './remote-url';
import { savedRemotes, tokenInEnvironment } from './remotes';

const SERVICES = { token: 'Loci sync', key: 'Loci sync key' };

export type SecretPlace = 'keychain' | 'file';

/** It is kept per URL, and never sent to another. */
export interface Secret {
  kind: keyof typeof SERVICES;
  url: string;
}

export const secretFile = ({ home }: Environment, { kind, url }: Secret): string =>
  join(home, `sync-${kind}-${shortHash([url], 8)}`);

/** A question that nobody answers must not keep a process from ending. */
const closingOf = defineService(
  () => new AbortController(),
  (closing) => closing.abort(),
);

/** An entry is named after the data folder, and keeps its name when Loci moves that folder. */
const accountsOf = ({ home, formerHome }: Environment, { url }: Secret): string[] =>
  [home, ...(formerHome ? [formerHome] : [])].map((folder) => `${url} (${shortHash([folder], 8)})`);

/** Undefined if the keychain fails. Machines without a desktop have none, which is no fault. */
async function tryKeychain(
  environment: Environment,
  { kind }: Secret,
  request: Omit<KeychainRequest, 'service'>,
  signal?: AbortSignal,
): Promise<string | null | undefined> {
  try {
    return await askKeychain(environment, { ...request, service: SERVICES[kind] }, signal);
  } catch (error) {
    debug(`asking the keychain failed: ${toFailure(error).message}`);
    return undefined;
  }
}

export async function keepSecret(
  environment: Environment,
  secret: Secret,
  value: string,
): Promise<SecretPlace> {
  const file = secretFile(environment, secret);
  const [account = ''] = accountsOf(environment, secret);
  const isInKeychain =
    readSwitch(environment.variables, 'LOCI_KEYCHAIN') !== false &&
    (await tryKeychain(environment, secret, { action: 'write', account, value })) === value;
  if (isInKeychain) {
    rmSync(file, { force: true });
    return 'keychain';
  }
  writeAtomically(file, value);
  return 'file';
}

export async function forgetSecret(
  environment: Environment,
  secret: Secret,
  place: SecretPlace,
): Promise<void> {
  if (place === 'file') return rmSync(secretFile(environment, secret), { force: true });
  for (const account of accountsOf(environment, secret))
    await tryKeychain(environment, secret, { action: 'delete', account });
}

/** Undefined if it cannot be read. */
export async function readSecret(
  store: Store,
  secret: Secret,
  place: SecretPlace,
): Promise<string | undefined> {
  const { environment } = store;
  if (place === 'keychain') {
    for (const account of accountsOf(environment, secret)) {
      const kept = await tryKeychain(
        environment,
        secret,
        { action: 'read', account },
        closingOf(store).signal,
      );
      if (kept !== null) return kept;
    }
    return undefined;
  }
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
  const given = parseToken(tokenInEnvironment(store, url) ?? token);
  const place = savedRemotes(store.db).find((saved) => saved.url === url)?.tokenPlace;
  if (given || !place) return given;
  const kept = await readSecret(store, { kind: 'token', url }, place);
  if (kept) return parseToken(kept);
  throw new LociError({
    code: 'SYNC_TOKEN_REFUSED',
    message: `The token cannot be read from ${describePlace(place)}.`,
    remediation: `${place === 'keychain' ? 'Unlock it, connect' : 'Connect'} again with the token, or set TURSO_AUTH_TOKEN. Your changes are safe on this device.`,
  });
}

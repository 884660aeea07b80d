/** Which key opens a remote. A device that knows a remote as encrypted, or is given a key for it, never sends it a word in the clear. */
import { existsSync } from 'node:fs';
import type { Store } from '../../kernel/store';
import { readVariable } from '../../platform/environment';
import { Cipher, parseRecoveryKey } from './cipher';
import { RemoteError } from './failures';
import { remotesOf, type ConnectedRemote } from './remotes';
import { describePlace, keepSecret, readSecret, secretFile } from './secrets';
import { RemoteState } from './state';

const SAFE = 'Nothing was sent, and your changes are safe on this device.';

export const keyNeeded = (wasGiven: boolean): RemoteError =>
  new RemoteError(
    {
      code: 'SYNC_KEY_NEEDED',
      message: `The remote is encrypted, and ${wasGiven ? 'that is not its recovery key' : 'this device does not have its recovery key'}.`,
      remediation: `Connect again with the key that was shown when it was encrypted, or set LOCI_SYNC_KEY. ${SAFE}`,
    },
    'person',
  );

export const claimsToBeUnencrypted = (): RemoteError =>
  new RemoteError(
    {
      code: 'SYNC_TAMPERED',
      message: 'This device has a key for the remote, and the remote says that it is not encrypted.',
      remediation: `If it was encrypted, someone has replaced or changed it: empty it, or connect a new database. If it never was, unset LOCI_SYNC_KEY. ${SAFE}`,
    },
    'person',
  );

export const checkOf = (key: string): string => new Cipher(key).check;

/** `LOCI_SYNC_KEY` may list several. Those of other remotes are left out, so that no two remotes come to share one. */
export function keysInEnvironment(store: Store, url: string, ownCheck?: string): string[] {
  const listed = readVariable(store.environment.variables, 'LOCI_SYNC_KEY')?.split(',') ?? [];
  const others = remotesOf(store).flatMap((other) =>
    other.url === url ? [] : other.state.read('encryption')?.check,
  );
  const own = ownCheck ?? new RemoteState(store.db, url).read('encryption')?.check;
  return listed.map(parseRecoveryKey).filter((key) => checkOf(key) === own || !others.includes(checkOf(key)));
}

export async function keptKey(store: Store, state: RemoteState): Promise<string | undefined> {
  // A store that was made anew, as after damage, has forgotten where it put the key.
  const isInFile = existsSync(secretFile(store.environment, { kind: 'key', url: state.url }));
  const place = state.read('encryption')?.keptIn ?? (isInFile ? 'file' : undefined);
  const kept = place && (await readSecret(store, { kind: 'key', url: state.url }, place));
  return kept ? parseRecoveryKey(kept) : undefined;
}

export async function keepKey(
  { db, environment }: Store,
  state: RemoteState,
  key: string,
  isUnshown = false,
): Promise<void> {
  const keptIn = await keepSecret(environment, { kind: 'key', url: state.url }, key);
  db.write(() => state.write('encryption', { check: checkOf(key), keptIn, isUnshown }));
}

/** For a sync. `readCheck` asks the remote, which is needed only to choose among several keys. */
export async function findCipher(
  store: Store,
  { url, state, isFromEnvironment }: ConnectedRemote,
  readCheck: () => Promise<string | undefined>,
): Promise<Cipher | undefined> {
  const known = state.read('encryption');
  if (!known && !isFromEnvironment) return undefined;
  const kept = await keptKey(store, state);
  const given = kept && checkOf(kept) === known?.check ? [kept] : keysInEnvironment(store, url);
  if (!known && given.length < 2) return given[0] === undefined ? undefined : new Cipher(given[0]);
  const check = known?.check ?? (await readCheck());
  const key = given.find((each) => checkOf(each) === check);
  if (key) return new Cipher(key);
  if (check === undefined) throw claimsToBeUnencrypted();
  if (given.length || !known?.keptIn) throw keyNeeded(given.length > 0);
  throw new RemoteError(
    {
      code: 'SYNC_KEY_NEEDED',
      message: `The recovery key cannot be read from ${describePlace(known.keptIn)}.`,
      remediation: `Connect again with the key, or set LOCI_SYNC_KEY. ${SAFE}`,
    },
    'later',
  );
}

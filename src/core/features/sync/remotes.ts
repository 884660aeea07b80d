/** The remotes that this store syncs with: those that the person connected, and the one that the environment names. */
import { LociError } from '../../../shared/errors';
import type { Store } from '../../kernel/store';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { readVariable } from '../../platform/environment';
import { parseRemoteUrl, type RemoteAddress } from './remote-url';
import type { SecretPlace } from './secrets';
import { RemoteState } from './state';

const KEY = 'sync.remotes';

export interface SavedRemote {
  url: string;
  /** By default it is made from the URL. */
  name?: string;
  tokenPlace?: SecretPlace | undefined;
  /** It was the only one when it was connected. `TURSO_AUTH_TOKEN` and `LOCI_SYNC_SCOPES` never pass on to another. */
  takesVariables?: boolean;
}

export interface ConnectedRemote extends SavedRemote, RemoteAddress {
  name: string;
  state: RemoteState;
  /** `TURSO_DATABASE_URL` names it. */
  isFromEnvironment: boolean;
  /** Why that is no URL. */
  fault?: LociError;
}

export const savedRemotes = (db: Database): SavedRemote[] => readLocalState(db, KEY) ?? [];
export const saveRemotes = (db: Database, remotes: readonly SavedRemote[]): void =>
  writeLocalState(db, KEY, remotes);

/** The database's own name in a URL of Turso's. */
export function nameFromUrl(url: string, taken: readonly string[]): string {
  const { hostname = 'remote', port = '' } = URL.canParse(url) ? new URL(url) : {};
  const name = url.startsWith('http:') ? `local-${port}` : (hostname.split('.')[0] as string);
  let free = name;
  for (let count = 2; taken.includes(free); count++) free = `${name}-${count}`;
  return free;
}

function addressInEnvironment({ environment }: Store): (RemoteAddress & { fault?: LociError }) | undefined {
  const typed = readVariable(environment.variables, 'TURSO_DATABASE_URL');
  try {
    return typed === undefined ? undefined : parseRemoteUrl(typed);
  } catch (fault) {
    if (!(fault instanceof LociError)) throw fault;
    // It has state too: that it failed.
    return { url: '', token: undefined, fault };
  }
}

/** The environment's comes first. */
export function remotesOf(store: Store): ConnectedRemote[] {
  const { db } = store;
  const named = addressInEnvironment(store);
  const saved = savedRemotes(db).map((each) => ({ ...each, name: each.name ?? nameFromUrl(each.url, []) }));
  const others = saved.filter(({ url }) => url !== named?.url);
  const names = others.map(({ name }) => name);
  return [
    ...(named
      ? [{ name: nameFromUrl(named.url, names), ...saved.find(({ url }) => url === named.url), ...named }]
      : []),
    ...others.map((each) => ({ ...each, token: undefined })),
  ].map((each) => ({
    ...each,
    state: new RemoteState(db, each.url),
    isFromEnvironment: each.url === named?.url,
  }));
}

export const isConnected = (store: Store): boolean => remotesOf(store).length > 0;

/** For a variable that speaks of one remote: the environment's own, or else the one that `takesVariables`. */
export function variableFor(
  store: Store,
  url: string,
  name: 'TURSO_AUTH_TOKEN' | 'LOCI_SYNC_SCOPES',
): string | undefined {
  const value = readVariable(store.environment.variables, name);
  if (value === undefined) return undefined;
  const saved = savedRemotes(store.db);
  const meant = addressInEnvironment(store) ?? saved.find(({ takesVariables }) => takesVariables);
  return (meant ? meant.url === url : saved.length === 0) ? value : undefined;
}

/** Among several remotes the variable may be meant for another, so a token that was kept for this one comes first. */
export function tokenInEnvironment(store: Store, url: string): string | undefined {
  const saved = savedRemotes(store.db);
  const hasOwn =
    saved.length > 1 &&
    !addressInEnvironment(store) &&
    saved.some((each) => each.url === url && each.tokenPlace);
  return hasOwn ? undefined : variableFor(store, url, 'TURSO_AUTH_TOKEN');
}

export function notConnected({ environment }: Store): LociError {
  if (environment.remoteOnly) {
    return new LociError({
      code: 'SYNC_NOT_CONNECTED',
      message: 'Remote-only mode is on, and no remote is named, so there is nowhere to keep memories.',
      remediation: 'Set TURSO_DATABASE_URL and TURSO_AUTH_TOKEN, or unset LOCI_REMOTE_ONLY.',
    });
  }
  return new LociError({
    code: 'SYNC_NOT_CONNECTED',
    message: 'This store is not connected to a remote, so its memories are on this device only.',
    remediation:
      'Connect one under Settings → Sync, with `loci sync connect URL`, or with TURSO_DATABASE_URL.',
  });
}

const isSameUrl = (typed: string, url: string): boolean =>
  typed.includes('://') && parseRemoteUrl(typed).url === url;

/** By its name or its URL. With one remote none is needed. */
export function findRemote(store: Store, given?: string, among = remotesOf(store)): ConnectedRemote {
  if (among.length === 0) throw notConnected(store);
  const wanted = given?.trim();
  const [found, other] = among.filter(
    ({ name, url }) => !wanted || name.toLowerCase() === wanted.toLowerCase() || isSameUrl(wanted, url),
  );
  if (found && !other) return found;
  throw new LociError({
    code: 'INVALID_INPUT',
    message: wanted ? 'No remote has that name.' : 'There are several remotes, and none was named.',
    remediation: `Add \`--remote NAME\` with one of: ${among.map(({ name }) => name).join(', ')}.`,
    context: { parameter: 'remote' },
  });
}

/** The same, for work that needs its URL. */
export function requireRemote(store: Store, given?: string): ConnectedRemote {
  const remote = findRemote(store, given);
  if (remote.fault) throw remote.fault;
  return remote;
}

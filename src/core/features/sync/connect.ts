/** Adding a remote, and forgetting one. Neither touches the others. */
import { LociError, toFailure } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import { inQuotes } from '../../../shared/scopes';
import { quoteForShell } from '../../../shared/shell';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { hasCode } from '../../platform/db/storage-errors';
import { readVariable } from '../../platform/environment';
import { newRecoveryKey, parseRecoveryKey } from './cipher';
import { RemoteError, withoutPromises } from './failures';
import type { Connection } from './hrana';
import { revokeLease } from './lease';
import {
  checkOf,
  claimsToBeUnencrypted,
  keepKey,
  keptKey,
  keyNeeded,
  keysInEnvironment,
} from './recovery-keys';
import { Remote, type Head } from './remote';
import { parseRemoteUrl, parseToken } from './remote-url';
import {
  findRemote,
  nameFromUrl,
  remotesOf,
  requireRemote,
  savedRemotes,
  saveRemotes,
  type ConnectedRemote,
  type SavedRemote,
} from './remotes';
import { emptyTally, openConnection, runSync, withRetries } from './run-sync';
import { markTeam, NO_SCOPES } from './scopes';
import { findToken, forgetSecret, keepSecret, secretFile, type Secret } from './secrets';
import { RemoteState } from './state';
import { syncStatus } from './status';
import { inherit, noteConnected, noteDisconnected } from './succession';
import { syncResult } from './sync-now';

type Credentials = ParsedInput<'test_sync_connection'>;
type Request = ParsedInput<'connect_sync'>;

const NAME = /^[\p{L}\p{N}][\p{L}\p{N} ._-]{0,39}$/u;

export interface Tried {
  connection: Connection;
  /** Only one that was given, and so is to be kept. */
  token: string | undefined;
  head: Omit<Head, 'checkpoint'> | undefined;
  found: Output<'test_sync_connection'>;
}

const invalid = (message: string, remediation: string): LociError =>
  new LociError({ code: 'INVALID_INPUT', message, remediation });

/** Nothing was kept, so nothing is tried again. */
function withoutRetry(error: unknown): unknown {
  if (!(error instanceof RemoteError)) return error;
  return new LociError(
    { ...toFailure(error), remediation: withoutPromises(error.remediation) },
    { cause: error },
  );
}

const domainOf = (url: string): string => new URL(url).hostname.split('.').slice(-2).join('.');

/** A variable that was left set for one remote must not hand its token to someone else's server. */
async function refuseTokenOfAnother(store: Store, url: string, token: string | undefined): Promise<void> {
  if (!token || token !== parseToken(readVariable(store.environment.variables, 'TURSO_AUTH_TOKEN'))) return;
  for (const other of remotesOf(store).filter((each) => !each.fault && domainOf(each.url) !== domainOf(url)))
    if ((await findToken(store, other).catch(() => undefined)) === token)
      throw invalid(
        `TURSO_AUTH_TOKEN holds the token of “${other.name}”, which is on another server. Nothing was sent.`,
        'Unset it, or give this database’s token with `--token`.',
      );
}

export async function tryRemote({ store, signal }: Call, input: Credentials): Promise<Tried> {
  const address = parseRemoteUrl(input.url);
  const token = parseToken(input.token) ?? parseToken(address.token);
  await refuseTokenOfAnother(store, address.url, token);
  try {
    const connection = await openConnection(store, address, { signal, token });
    const remote = new Remote(connection);
    // A database that was just made may not answer yet.
    const head = await withRetries(() => remote.peek(), signal);
    const read_only = await remote.tryWriting(head !== undefined).then(
      () => false,
      (error: unknown) => {
        // With no tables to read, a token that cannot make them is of no use.
        if (head && hasCode(error, 'SYNC_READ_ONLY')) return true;
        throw error;
      },
    );
    const found = {
      url: address.url,
      empty: !head?.version,
      team: !!head?.team,
      encrypted: !!head?.keyCheck,
      read_only,
    };
    return { connection, token, head, found };
  } catch (error) {
    throw withoutRetry(error);
  }
}

export const testConnection = async (
  call: Call,
  input: Credentials,
): Promise<Output<'test_sync_connection'>> => (await tryRemote(call, input)).found;

export function refuseInRemoteOnly({ environment }: Call): void {
  if (environment.remoteOnly)
    throw invalid(
      'In remote-only mode the environment names the remote, and nothing that is saved here lasts.',
      'Change TURSO_DATABASE_URL, or unset LOCI_REMOTE_ONLY and connect again.',
    );
}

/** Keeps the key before the remote is set up with it, so that no failure leaves a database that nobody can open. */
async function settleKey(
  { store }: Call,
  state: RemoteState,
  { head }: Tried,
  input: Pick<Request, 'encrypt' | 'key' | 'team'>,
): Promise<string | undefined> {
  const known = state.read('encryption');
  // A key in the environment may be that of the person's own remote, which a new database must not come to share.
  const isNew = !head && !known;
  const inEnvironment =
    isNew && (input.encrypt || input.team) ? [] : keysInEnvironment(store, state.url, head?.keyCheck);
  const given = input.key?.trim() ? [parseRecoveryKey(input.key)] : inEnvironment;
  if (
    isNew &&
    input.team &&
    !input.encrypt &&
    given.length === 0 &&
    keysInEnvironment(store, state.url).length
  )
    throw invalid(
      'LOCI_SYNC_KEY is set, and may be the key of your own remote.',
      'Add `--encrypt` to give the team a new key, or unset it.',
    );
  const kept = await keptKey(store, state);
  if (head && !head.keyCheck) {
    if (given.length || (known && !known.isUnshown)) throw claimsToBeUnencrypted();
    if (input.encrypt)
      throw invalid(
        'The database is in use without encryption, and may keep traces of what it held.',
        'Connect it as it is, and copy it to a new, encrypted one with `loci sync move NEW_URL`.',
      );
    if (known) store.db.write(() => state.write('encryption', undefined));
    return undefined;
  }
  const check = head?.keyCheck ?? known?.check;
  if (check === undefined && given.length === 0 && !input.encrypt) return undefined;
  const key =
    check === undefined
      ? (given[0] ?? newRecoveryKey())
      : [...given, ...(kept && !input.key?.trim() ? [kept] : [])].find((each) => checkOf(each) === check);
  if (!key) throw keyNeeded(given.length > 0);
  if (key !== kept || !known?.keptIn) await keepKey(store, state, key, check === undefined && input.encrypt);
  return key;
}

function chooseName(others: readonly ConnectedRemote[], url: string, given: string | undefined): string {
  const taken = others.map(({ name }) => name);
  if (given === undefined) return nameFromUrl(url, taken);
  if (!NAME.test(given))
    throw invalid(
      'A remote’s name has up to 40 letters, digits, spaces, dots and dashes.',
      'Choose another name.',
    );
  if (!taken.some((name) => name.toLowerCase() === given.toLowerCase())) return given;
  throw invalid(
    `Another remote is named “${given}”.`,
    `Choose another name, or add \`--replace ${quoteForShell(given)}\` if this database takes its place.`,
  );
}

/** The position and the key stay, so that connecting to the same remote again goes on from there. */
function forget(remote: ConnectedRemote): void {
  const { state } = remote;
  revokeLease(state);
  saveRemotes(
    state.db,
    savedRemotes(state.db).filter(({ url }) => url !== remote.url),
  );
  state.write('attempt', undefined);
  state.write('warnings', undefined);
}

async function forgetToken({ environment }: Call, { url, tokenPlace }: SavedRemote): Promise<void> {
  if (tokenPlace) await forgetSecret(environment, { kind: 'token', url }, tokenPlace);
}

function noticesOf({ environment, store }: Call, remote: ConnectedRemote, { token, found }: Tried): string[] {
  const own = remotesOf(store).filter(({ url, state }) => url !== remote.url && !state.isTeam);
  const others = remote.state.isTeam ? [] : own.map(({ name }) => name);
  const inFile = (kind: Secret['kind']): string =>
    `No keychain is in use, so the ${kind} is in a file that only you can read: ${secretFile(environment, { kind, url: remote.url })}`;
  return [
    token && remote.tokenPlace === 'file' && inFile('token'),
    remote.state.read('encryption')?.keptIn === 'file' && inFile('key'),
    others.length > 0 &&
      `Private and personal memories go there too, as they do to ${inQuotes(others)}. If other people use it, connect it again with \`--team\`.`,
    found.read_only && 'The token is read-only: changes will arrive here, and none will leave.',
  ].filter((text) => typeof text === 'string');
}

export interface Adoption {
  name: string;
  key: string | undefined;
  /** The remote that it takes the place of. */
  earlier: ConnectedRemote | undefined;
  /** Runs in the transaction that saves it. */
  prepare: () => void;
}

/** Saves a remote that was tried, and syncs with it. */
export async function adopt(
  call: Call,
  tried: Tried,
  { name, key, earlier, prepare }: Adoption,
): Promise<Output<'connect_sync'>> {
  const { store, environment, emit, signal } = call;
  const { db } = store;
  const { url, read_only } = tried.found;
  const state = new RemoteState(db, url);
  const held = savedRemotes(db).find((each) => each.url === url);
  const tokenPlace = tried.token
    ? await keepSecret(environment, { kind: 'token', url }, tried.token)
    : held?.tokenPlace;
  db.write(() => {
    const isOnly = remotesOf(store).every((each) => each.url === url);
    if (earlier) forget(earlier);
    revokeLease(state);
    const saved = savedRemotes(db);
    const at = saved.findIndex((each) => each.url === url);
    const entry = { url, name, tokenPlace, takesVariables: held?.takesVariables ?? isOnly };
    saveRemotes(db, at < 0 ? [...saved, entry] : saved.with(at, entry));
    prepare();
    const lastSuccessAt = state.read('attempt')?.lastSuccessAt ?? null;
    state.write('attempt', { endedAtMs: 0, lastSuccessAt, error: null, failures: 0, retryAtMs: null });
  });
  if (held && held.tokenPlace !== tokenPlace) await forgetToken(call, held);
  if (earlier) await forgetToken(call, earlier);
  const remote = requireRemote(store, url);
  for (const text of noticesOf(call, remote, tried)) emit({ type: 'notice', text });

  const encryption = state.read('encryption');
  const recovery_key = encryption?.isUnshown ? key : undefined;
  const tally = await runSync(call, remote, { pullOnly: read_only, signal }).catch((error: unknown) => {
    // A key that is shown once must not be lost with an error. That is in the remote's status.
    if (!recovery_key || signal.aborted) throw error;
    return emptyTally();
  });
  if (encryption?.isUnshown) db.write(() => state.write('encryption', { ...encryption, isUnshown: false }));
  const result = syncResult(call, tally);
  const status = result.status.remotes.find((each) => each.url === url) ?? result.status;
  return { ...result, remote: status, recovery_key };
}

export async function connect(call: Call, input: Request): Promise<Output<'connect_sync'>> {
  const { store, emit } = call;
  refuseInRemoteOnly(call);
  const { url } = parseRemoteUrl(input.url);
  const all = remotesOf(store);
  const others = all.filter((each) => each.url !== url);
  const moved = others.find(({ state }) => state.read('moved')?.to === url);
  const earlier = input.replace === undefined ? moved : findRemote(store, input.replace, others);
  const givenName = input.name?.trim() || undefined;
  const name = chooseName(
    others.filter((each) => each !== earlier),
    url,
    givenName ?? earlier?.name ?? all.find((each) => each.url === url)?.name,
  );

  const tried = await tryRemote(call, input);
  const { head, found } = tried;
  const state = new RemoteState(store.db, url);
  if (earlier?.state.read('encryption') && head && !head.keyCheck) throw claimsToBeUnencrypted();
  const encrypt =
    input.encrypt || (!head && (earlier === moved ? !!moved : !!earlier?.state.read('encryption')));
  const key = await settleKey(call, state, tried, { ...input, encrypt });
  const result = await adopt(call, tried, {
    name,
    key,
    earlier,
    prepare() {
      if (input.team || found.team) markTeam(state, head?.team);
      if (earlier) inherit(state, earlier.state, { isMove: earlier === moved });
      else noteConnected(state, givenName);
      if (input.choose_scopes) state.write('scopes', NO_SCOPES);
      const move = state.read('moved');
      if (move) state.write('moved', { ...move, isIgnored: true });
      state.write('movedTo', undefined);
    },
  });
  if (earlier) emit({ type: 'notice', text: describeReplaced(earlier) });
  return result;
}

const describeReplaced = ({ url, isFromEnvironment }: ConnectedRemote): string =>
  isFromEnvironment
    ? `TURSO_DATABASE_URL still names ${url}. Unset it, or that goes on syncing.`
    : `It takes the place of ${url}, which keeps what it holds and no longer syncs with this device.`;

export async function disconnect(
  call: Call,
  { remote: given }: ParsedInput<'disconnect_sync'>,
): Promise<Output<'disconnect_sync'>> {
  const { store } = call;
  const all = remotesOf(store);
  const saved = all.filter(({ url }) => savedRemotes(store.db).some((each) => each.url === url));
  if (given === undefined && saved.length === 0) return syncStatus(store);
  const remote = findRemote(store, given, given === undefined ? saved : all);
  store.db.write(() => {
    forget(remote);
    noteDisconnected(remote);
  });
  await forgetToken(call, remote);
  return syncStatus(store);
}

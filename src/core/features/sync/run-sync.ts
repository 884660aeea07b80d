/** Runs a sync under the lease, rides out brief faults, and notes how it went and when to try again. */
import { setTimeout as sleep } from 'node:timers/promises';
import { toFailure } from '../../../shared/errors';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { readVariable, type Environment } from '../../platform/environment';
import { now } from '../../platform/runtime';
import { schedule } from '../../platform/scheduler';
import { ensureBackup } from '../backup/create';
import { exchange } from './exchange';
import { RemoteError } from './failures';
import { hranaConnection, type Connection, type Usage } from './hrana';
import { isKnownToRemote } from './known-records';
import { Lease, LeaseLost, RENEW_EVERY_MS, revokeLease, runningSync } from './lease';
import { findCipher } from './recovery-keys';
import { Remote } from './remote';
import type { RemoteAddress } from './remote-url';
import { notConnected, remotesOf, type ConnectedRemote } from './remotes';
import { findToken } from './secrets';
import { scheduleOf } from './settings';
import type { RemoteState } from './state';
import { noteRemoteOfEnvironment } from './succession';
import type { SyncRun } from './sync-run';

const DEFAULT_TIMEOUT_SECONDS = 30;
const LEASE_POLL_MS = 100;
const QUICK_RETRIES = 4;
const FIRST_QUICK_RETRY_MS = 100;
const MAX_QUICK_RETRY_MS = 5_000;
const FIRST_BACKOFF_MS = 5_000;
const MAX_BACKOFF_MS = 300_000;
const MAX_RETRY_AFTER_MS = 3_600_000;
/** A helper answers its client between two pages. */
const HELPER_PAGE_ROWS = 250;

export type Tally = Usage & SyncRun['moved'];
export const emptyTally = (): Tally => ({ pulled: 0, pushed: 0, requests: 0, rows_read: 0, rows_written: 0 });

interface Options {
  /** Asked whenever the lease is about to be taken, so that a sync that another process just made is not repeated. */
  isDue?: () => boolean;
  pullOnly?: boolean;
  inSmallSteps?: boolean;
  signal?: AbortSignal;
  /** More work under the same lease, once the two sides agree. */
  afterwards?: (run: SyncRun) => Promise<void>;
}

function timeoutMsOf({ variables }: Environment): number {
  const given = Number(readVariable(variables, 'LOCI_SYNC_TIMEOUT'));
  return 1000 * (given > 0 ? Math.min(given, 86_400) : DEFAULT_TIMEOUT_SECONDS);
}

/** Doubles with each failure. The jitter keeps a team's devices from coming back in step. */
export const backoffMs = (firstMs: number, failures: number, maxMs: number): number =>
  Math.min(maxMs, firstMs * 2 ** (failures - 1)) * (0.5 + Math.random() / 2);

function untilAborted<Value>(work: Promise<Value>, signal: AbortSignal | undefined): Promise<Value> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal?.reason as Error);
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', stop));
  });
}

const askedWaitMs = (error: unknown): number =>
  (error instanceof RemoteError ? error.answer.retryAfterMs : undefined) ?? 0;

/** Rides out brief faults, for as long as `progress` rises between them. */
export async function withRetries<Result>(
  work: () => Promise<Result>,
  signal: AbortSignal | undefined,
  progress = (): number => 0,
): Promise<Result> {
  for (let failures = 0; ;) {
    const before = progress();
    try {
      return await work();
    } catch (error) {
      failures = progress() > before ? 1 : failures + 1;
      const waitMs = Math.max(
        askedWaitMs(error),
        backoffMs(FIRST_QUICK_RETRY_MS, failures, MAX_QUICK_RETRY_MS),
      );
      const isBrief = error instanceof RemoteError && error.retry === 'again' && waitMs <= MAX_QUICK_RETRY_MS;
      if (!isBrief || failures > QUICK_RETRIES) throw error;
      await sleep(waitMs, undefined, { signal });
    }
  }
}

function noteFailure(store: Store, state: RemoteState, error: unknown): void {
  const earlier = state.read('attempt');
  const failures = (earlier?.failures ?? 0) + 1;
  const failure = toFailure(error);
  // A write that is refused for good is not worth hurrying, but what others write should keep arriving.
  const isLasting = ['SYNC_READ_ONLY', 'SYNC_QUOTA', 'FORMAT_TOO_NEW', 'INVALID_INPUT'].includes(
    failure.code,
  );
  const waitMs = isLasting
    ? 1000 * scheduleOf(store, state).intervalSeconds
    : Math.max(
        backoffMs(FIRST_BACKOFF_MS, failures, MAX_BACKOFF_MS),
        Math.min(askedWaitMs(error), MAX_RETRY_AFTER_MS),
      );
  const needsPerson = error instanceof RemoteError && error.retry === 'person';
  state.write('attempt', {
    endedAtMs: Date.now(),
    lastSuccessAt: earlier?.lastSuccessAt ?? null,
    error: failure,
    failures,
    retryAtMs: needsPerson ? null : Date.now() + waitMs,
  });
}

/** The token is the one that is kept for the URL, unless another is given. */
export async function openConnection(
  store: Store,
  address: RemoteAddress,
  { usage = emptyTally(), signal, token }: { usage?: Usage; signal?: AbortSignal; token?: string },
): Promise<Connection> {
  return hranaConnection({
    store,
    fetch: store.fetch ?? (await import('../../platform/network/network')).networkOf(store).fetch,
    url: address.url,
    // A locked keychain must not keep a process from ending.
    token: token ?? (await untilAborted(findToken(store, address), signal)),
    timeoutMs: timeoutMsOf(store.environment),
    usage,
    signal,
  });
}

/** What a remote's first rows change can be taken back only from a copy. */
function backUpOnce({ store, emit }: Call, state: RemoteState): void {
  if (state.read('backed_up')) return;
  emit({ type: 'progress', label: 'Backing up', done: 0, total: null });
  ensureBackup(store, 'sync');
  store.db.write(() => state.write('backed_up', true));
}

async function syncUnder(
  lease: Lease,
  call: Call,
  remote: ConnectedRemote,
  tally: Tally,
  options: Options,
): Promise<void> {
  const { store, emit } = call;
  const { state } = remote;
  const { signal, inSmallSteps } = options;
  const release = (note: () => void): void =>
    lease.commit(() => {
      note();
      revokeLease(state);
    });
  const renewal = schedule({
    name: 'renewing the sync lease',
    everyMs: RENEW_EVERY_MS,
    run() {
      try {
        lease.commit(() => lease.renew());
      } catch (error) {
        if (!(error instanceof LeaseLost)) throw error;
      }
    },
  });

  try {
    if (remote.fault) throw remote.fault;
    const connection = await openConnection(store, remote, { usage: tally, signal });
    const readCheck = async (): Promise<string | undefined> =>
      (await new Remote(connection).peek())?.keyCheck;
    const cipher = await untilAborted(findCipher(store, remote, readCheck), signal);
    backUpOnce(call, state);
    if (remote.isFromEnvironment) noteRemoteOfEnvironment(store, remote);
    const run: SyncRun = {
      store,
      state,
      remote: new Remote(connection, cipher, inSmallSteps ? HELPER_PAGE_ROWS : undefined),
      tampered: new Set(),
      moved: tally,
      commit(work) {
        signal?.throwIfAborted();
        return lease.commit(work);
      },
      async beforeSending() {
        let teams: RemoteState[] | undefined;
        const wasSent = (key: string): boolean => {
          teams ??= remotesOf(store).flatMap((each) => (each.state.hasOthers ? each.state : []));
          return [state, ...teams].some((each) => isKnownToRemote(each, key));
        };
        for (const act of call.beforeSending ?? []) await act(call, wasSent);
      },
      report(progress) {
        lease.renew(progress);
        emit({ type: 'progress', ...progress });
      },
    };
    await withRetries(
      () => exchange(run, options),
      signal,
      () => tally.pulled + tally.pushed,
    );
    await options.afterwards?.(run);
    const success = {
      endedAtMs: Date.now(),
      lastSuccessAt: now(store),
      error: null,
      failures: 0,
      retryAtMs: null,
    };
    release(() => state.write('attempt', success));
  } catch (error) {
    release(() => signal?.aborted || noteFailure(store, state, error));
    throw error;
  } finally {
    await renewal.stop();
  }
}

/** Waits its turn while another process syncs. */
export async function runSync(
  call: Call,
  { url }: Pick<ConnectedRemote, 'url'>,
  options: Options = {},
): Promise<Tally> {
  const tally = emptyTally();
  for (;;) {
    const { store } = call;
    const isDue = (): boolean => options.isDue?.() ?? true;
    if (!isDue()) return tally;
    const remote = remotesOf(store).find((each) => each.url === url);
    if (!remote) throw notConnected(store);
    const { state } = remote;
    const lease = runningSync(state)
      ? undefined
      : store.db.write(() => (isDue() ? Lease.take(state) : undefined));
    try {
      if (lease) return await syncUnder(lease, call, remote, tally, options).then(() => tally);
    } catch (error) {
      if (!(error instanceof LeaseLost)) throw error;
    }
    const progress = runningSync(state)?.progress;
    if (progress) call.emit({ type: 'progress', ...progress });
    await sleep(LEASE_POLL_MS, undefined, { signal: options.signal });
  }
}

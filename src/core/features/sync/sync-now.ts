import { LociError, toFailure } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { startOver } from './exchange';
import { revokeLease } from './lease';
import { hasChangesToSend } from './outbox';
import { findRemote, notConnected, remotesOf, type ConnectedRemote } from './remotes';
import { emptyTally, runSync, type Tally } from './run-sync';
import { scheduleOf } from './settings';
import { waitsForPerson } from './state';
import { lastRuleChange, syncStatus } from './status';

/** A wake is noticed by several at nearly the same time. */
const JUST_NOW_MS = 5_000;

/** Ids of memories and the names of devices are for the person, not for a client that may see one workspace. */
export function syncResult({ store, caller }: Call, tally: Tally): Output<'sync_now'> {
  const status = syncStatus(store);
  if (caller.kind === 'person') return { ...tally, status };
  return { ...tally, status: { ...status, devices: [], set_aside: [], remotes: [] } };
}

function isWorthTrying(store: Store, { state }: ConnectedRemote, askedAtMs: number): boolean {
  const attempt = state.read('attempt');
  const hasJustSucceeded = attempt?.error === null && attempt.endedAtMs > askedAtMs - JUST_NOW_MS;
  return scheduleOf(store, state).autoSync && !waitsForPerson(attempt) && !hasJustSucceeded;
}

/** With several remotes, a failure says whose it is, and which others did sync. */
function failureAmong(
  remotes: readonly ConnectedRemote[],
  failures: ReadonlyMap<ConnectedRemote, unknown>,
): unknown {
  const [[{ name }, error]] = [...failures] as [[ConnectedRemote, unknown]];
  if (remotes.length === 1 || !(error instanceof LociError)) return error;
  const synced = remotes.filter((remote) => !failures.has(remote)).map((remote) => remote.name);
  const message = [
    ...[...failures].map(([remote, each]) => `${remote.name}: ${toFailure(each).message}`),
    ...(synced.length ? [`Synced: ${synced.join(', ')}.`] : []),
  ].join(' ');
  return new LociError({ ...toFailure(error), message, context: { remote: name } }, { cause: error });
}

function noticeOfRules({ store: { db }, emit }: Call, sinceRow: number): void {
  const names = db.column<string>(
    'SELECT DISTINCT colleague FROM changesets WHERE rule_in NOT NULL AND row > ?',
    [sinceRow],
  );
  if (names.length)
    emit({
      type: 'notice',
      text: `${names.join(', ')} changed the team’s rules. \`loci sync changes\` shows how.`,
    });
}

/** All remotes at once, so that none waits for another. */
export async function syncNow(
  call: Call,
  { automatic, compare, remote: given }: ParsedInput<'sync_now'>,
): Promise<Output<'sync_now'>> {
  const { store, signal } = call;
  const askedAtMs = Date.now();
  const remotes = given === undefined ? remotesOf(store) : [findRemote(store, given)];
  if (!automatic && remotes.length === 0) throw notConnected(store);
  if (compare) store.db.write(() => remotes.forEach(({ state }) => [revokeLease(state), startOver(state)]));
  const lastRule = lastRuleChange(store.db);
  const total = emptyTally();
  const failures = new Map<ConnectedRemote, unknown>();
  async function sync(remote: ConnectedRemote, isDue: () => boolean): Promise<void> {
    try {
      const tally = await runSync(call, remote, { signal, isDue });
      for (const name of Object.keys(total) as (keyof Tally)[]) total[name] += tally[name];
    } catch (error) {
      failures.set(remote, error);
    }
  }

  await Promise.all(
    remotes.map((remote) => sync(remote, () => !automatic || isWorthTrying(store, remote, askedAtMs))),
  );
  // What one brought may be for another, which had finished by then.
  for (const remote of remotes.length > 1 && total.pulled && !automatic ? remotes : [])
    if (!failures.has(remote)) await sync(remote, () => hasChangesToSend(store, remote.state));
  signal.throwIfAborted();
  if (call.caller.kind === 'person') noticeOfRules(call, lastRule);
  if (failures.size) throw failureAmong(remotes, failures);
  return syncResult(call, total);
}

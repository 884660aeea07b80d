/** With no lasting copy here, an operation starts from what the remote holds, and a write counts only once it is there. */
import { AsyncLocalStorage } from 'node:async_hooks';
import { LociError, toFailure, type Failure } from '../../../shared/errors';
import { operations, type OperationName } from '../../../shared/operations';
import { PERSONAL } from '../../../shared/scopes';
import type { Around, Call } from '../../kernel/call';
import { isPrivatePlace, isPrivateScope, parseKey } from '../../kernel/keys';
import { lastChange } from '../../kernel/read';
import { isHidden } from '../../model/memory/names';
import { projectFor, scopeIn, type Placement } from '../../model/workspace/scope';
import type { Database } from '../../platform/db/database';
import { withoutPromises } from './failures';
import { hasChangesToSend } from './outbox';
import { requireRemote } from './remotes';
import { runSync } from './run-sync';
import { extentOf, readScopeChoice } from './scopes';

/** The window asks again after every commit, a sync's included, so its reads share a recent one. */
const FRESH_FOR_WINDOW_MS = 3_000;
/** These are about this process or its device, and work without the remote. */
const LOCAL_OPERATIONS = new Set<OperationName>([
  'get_sync_status',
  'sync_now',
  'test_sync_connection',
  'connect_sync',
  'move_sync',
  'get_sync_invite',
  'disconnect_sync',
  'set_sync_settings',
  'list_sync_scopes',
  'set_sync_scopes',
  'get_preferences',
  'set_preferences',
  'list_clients',
  'connect_client',
  'disconnect_client',
  'record_call',
  'admit_key',
  'record_audit_events',
  'report_listener',
  'get_access_settings',
  'get_index_status',
]);

const TOO_LARGE: Failure = {
  code: 'LIMIT_EXCEEDED',
  message: 'The text is more than the remote takes in one request.',
  remediation: 'Store it in several parts.',
};

const NOT_FOR_A_TEAM: Failure = {
  code: 'INVALID_INPUT',
  message: 'Some of it is private, and a team’s remote takes nothing private.',
  remediation: 'Unset LOCI_REMOTE_ONLY to keep it on this device.',
};

const hasNewPrivateMemory = (db: Database, sinceChange: number): boolean =>
  db
    .column<string>("SELECT id FROM records WHERE change > ? AND +kind = 'memory'", [sinceChange])
    .some((key) => isPrivatePlace(parseKey(key).place) && !isHidden(db, key));

const insideOperation = new AsyncLocalStorage<true>();

function withoutLocalCopy(error: unknown, outcome: string): LociError {
  const { code, message, remediation } = toFailure(error);
  return new LociError({
    code,
    message: `${message} ${outcome}`,
    remediation: withoutPromises(remediation),
  });
}

async function catchUp(call: Call, writes: boolean): Promise<void> {
  const sharesRecent = call.caller.via === 'window' && !writes;
  const remote = requireRemote(call.store);
  const { state } = remote;
  const isDue = (): boolean =>
    !sharesRecent || Math.abs(Date.now() - (state.read('attempt')?.endedAtMs ?? 0)) > FRESH_FOR_WINDOW_MS;
  try {
    await runSync(call, remote, { isDue, pullOnly: true });
    const error = sharesRecent && state.read('attempt')?.error;
    if (error && error.code !== 'SYNC_READ_ONLY') throw new LociError(error);
  } catch (error) {
    throw withoutLocalCopy(error, 'In remote-only mode nothing is read or stored without it.');
  }
  if (extentOf(readScopeChoice(call.store, state)) === 'all') return;
  throw new LociError({
    code: 'INVALID_INPUT',
    message:
      'Remote-only mode keeps every scope on the remote, and this one is a team’s or limited to some scopes.',
    remediation: 'Set LOCI_SYNC_SCOPES=all to share all that is stored here, or unset LOCI_REMOTE_ONLY.',
  });
}

/** What would be reported as saved, and then go with the temporary folder. */
function refuseWhatCannotLast({ caller }: Call, name: OperationName, input: Record<string, unknown>): void {
  const refusal = (what: string, remediation: string): LociError =>
    new LociError({
      code: 'INVALID_INPUT',
      message: `In remote-only mode ${what} would be gone when this process ends.`,
      remediation,
    });
  if (name === 'create_backup' && input.file === undefined)
    throw refusal('the backup folder', 'Name a place for the copy: `loci backup FILE`.');
  if (name === 'create_key' && caller.via === 'terminal')
    throw refusal('a key', 'Make it in the window of `loci serve`, where it lasts while that runs.');
}

/** A team's remote takes nothing private, and here there is no other place for it. */
function refuseWhatIsPrivate(call: Call, name: OperationName, input: Placement): void {
  const isNew = name === 'store_memory';
  const scope = isNew
    ? scopeIn(projectFor(call, input).workspace, input)
    : scopeIn(input.scope === 'personal' || input.workspace === PERSONAL ? PERSONAL : null, {
        private: input.private,
      });
  if (!isPrivateScope(scope)) return;
  throw new LociError({
    code: 'INVALID_INPUT',
    message:
      'That would be private or personal, and in remote-only mode there is only the team’s remote to keep it.',
    remediation: 'To share it, give a `scope` or `workspace`, and `private: false`. Nothing was stored.',
  });
}

export const throughRemote: Around = async (call, name, input, proceed) => {
  refuseWhatCannotLast(call, name, input);
  if (insideOperation.getStore() || LOCAL_OPERATIONS.has(name)) return proceed(input);
  const { writes } = operations[name];
  await catchUp(call, writes);
  const remote = requireRemote(call.store);
  if (writes && remote.state.hasOthers) refuseWhatIsPrivate(call, name, input);
  const before = lastChange(call.store.db);
  const output = await insideOperation.run(true, () => proceed(input));
  if (!writes && call.caller.via === 'window') return output;
  try {
    await runSync(call, remote, { isDue: () => hasChangesToSend(call.store, remote.state) });
    if (
      call.store.db.value(
        'SELECT 1 FROM sync_set_aside CROSS JOIN records USING (kind, id) WHERE change > ?',
        [before],
      )
    )
      throw new LociError(TOO_LARGE);
    if (remote.state.hasOthers && hasNewPrivateMemory(call.store.db, before))
      throw new LociError(NOT_FOR_A_TEAM);
  } catch (error) {
    // A read changes no more than a count of uses.
    if (writes)
      throw withoutLocalCopy(
        error,
        'The change is not confirmed, and is lost unless a sync succeeds before this process ends.',
      );
  }
  return output;
};

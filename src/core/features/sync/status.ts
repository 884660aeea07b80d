import { LociError, toFailure } from '../../../shared/errors';
import type { SyncStatus } from '../../../shared/operations/sync';
import { plural } from '../../../shared/plural';
import { deviceId } from '../../kernel/device';
import { placeOf } from '../../kernel/keys';
import type { Store } from '../../kernel/store';
import { currentWorkspaceId } from '../../model/workspace/aliases';
import { workspaceName } from '../../model/workspace/identity';
import { readVariable } from '../../platform/environment';
import { countConflicts } from '../conflicts/conflict-count';
import type { KnownDevice } from './codec';
import { runningSync } from './lease';
import { Outbox } from './outbox';
import type { ScopeGate } from './scope-gate';
import { extentOf, readScopeChoice } from './scopes';
import { listSetAside } from './set-aside';
import { isConnected, syncSchedule, requireRemote, savedSettings, SYNC_VARIABLES } from './settings';
import { RemoteState } from './state';
import { readWarnings } from './warnings';

const MAX_LISTED = 100;

/** A revision is not counted beside the change to its memory that comes with it. */
function countWaiting(outbox: Outbox): number {
  const counts = outbox.count();
  const all = [...counts.values()].reduce((sum, count) => sum + count, 0);
  return Math.max(all - (counts.get('revision') ?? 0), Math.min(all, 1));
}

/** A workspace that syncs can hold memories from before it moved or gained its remote, which nobody chose to send. */
function describeHeldBack({ db }: Store, remote: RemoteState, gate: ScopeGate): string[] {
  const aliases = gate.isOpen ? [] : db.column<string>('SELECT id FROM workspace_moves');
  return aliases.flatMap((alias) => {
    const current = currentWorkspaceId(db, alias);
    if (gate.sends(alias) || !gate.sends(current)) return [];
    const count = db.value<number>(
      `SELECT count(*) FROM memories WHERE workspace = ? AND instr(key, ?)
       AND key NOT IN (SELECT id FROM sync_known WHERE remote = ?)`,
      [current, `~${placeOf(alias)}`, remote.id],
    );
    const name = workspaceName(db, current);
    return count
      ? `Not sent: ${plural(count, 'memory')} of ${name} from when it was ${alias}. To send those too, turn ${name} off and on again under the scopes that sync.`
      : [];
  });
}

function knownDevices(
  { db, environment }: Store,
  remote: RemoteState,
  lastSuccessAt: string | null,
): SyncStatus['devices'] {
  const id = deviceId(db);
  const others = db.all<KnownDevice>(
    'SELECT id, name, last_seen_at FROM sync_devices WHERE remote = ? AND id != ? ORDER BY last_seen_at DESC LIMIT ?',
    [remote.id, id, MAX_LISTED],
  );
  return [
    ...(lastSuccessAt
      ? [{ id, name: environment.deviceName, last_seen_at: lastSuccessAt, this_device: true }]
      : []),
    ...others.map((device) => ({ ...device, this_device: false })),
  ];
}

function connectionStatus(store: Store): Partial<SyncStatus> {
  const { db, environment } = store;
  const { url, token } = requireRemote(store);
  const remote = new RemoteState(db, url);
  const outbox = new Outbox(store, remote);
  const saved = savedSettings(db);
  const { lastSuccessAt = null, error = null, retryAtMs = null } = remote.read('attempt') ?? {};
  const running = runningSync(db);
  const setAside = listSetAside(remote);
  const isTokenGiven = token ?? readVariable(environment.variables, 'TURSO_AUTH_TOKEN');
  const scopes = extentOf(readScopeChoice(store, remote));
  return {
    url,
    token_kept_in: isTokenGiven ? 'environment' : ((saved.url === url ? saved.tokenPlace : null) ?? null),
    team: remote.isTeam,
    scopes,
    syncing: running !== undefined,
    progress: running?.progress ?? null,
    last_success_at: lastSuccessAt,
    changes_waiting: scopes === 'none' ? 0 : countWaiting(outbox),
    last_error: error,
    retry_at: retryAtMs === null ? null : new Date(retryAtMs).toISOString(),
    devices: knownDevices(store, remote, lastSuccessAt),
    warnings: [
      ...readWarnings(remote),
      ...describeHeldBack(store, remote, outbox.gate),
      ...(setAside.length
        ? [
            `Sync set aside ${plural(setAside.length, 'row')} that it could not take, and went on with the rest.`,
          ]
        : []),
    ],
    set_aside: setAside.slice(0, MAX_LISTED),
  };
}

export function syncStatus(store: Store): SyncStatus {
  const { db, environment } = store;
  return db.read(() => {
    const { autoSync, intervalSeconds } = syncSchedule.read(store);
    const status: SyncStatus = {
      mode: environment.remoteOnly ? 'remote_only' : isConnected(store) ? 'replica' : 'local',
      url: null,
      overridden_by: SYNC_VARIABLES.filter((name) => readVariable(environment.variables, name)),
      token_kept_in: null,
      team: false,
      scopes: 'none',
      auto_sync: autoSync,
      interval_seconds: intervalSeconds,
      syncing: false,
      progress: null,
      last_success_at: null,
      changes_waiting: 0,
      last_error: null,
      retry_at: null,
      conflicts: countConflicts(db),
      devices: [],
      warnings: [],
      set_aside: [],
    };
    try {
      return status.mode === 'local' ? status : { ...status, ...connectionStatus(store) };
    } catch (error) {
      // A variable may name something that is no remote.
      if (!(error instanceof LociError) || error.code.startsWith('STORAGE')) throw error;
      return { ...status, last_error: toFailure(error) };
    }
  });
}

import { toFailure } from '../../../shared/errors';
import type { SyncStatus, RemoteStatus } from '../../../shared/operations/sync';
import { plural } from '../../../shared/plural';
import { sum } from '../../../shared/sum';
import { deviceId } from '../../kernel/device';
import { placeOf } from '../../kernel/keys';
import { colleagueOf, ownDevices, readPeople } from '../../kernel/people';
import type { Store } from '../../kernel/store';
import { teamsOfOrigins } from '../../model/origin';
import { currentWorkspaceId, withFollowed } from '../../model/workspace/aliases';
import { workspaceName } from '../../model/workspace/identity';
import type { Database } from '../../platform/db/database';
import { readVariable } from '../../platform/environment';
import { countConflicts } from '../conflicts/conflict-count';
import { devicesOf } from './devices';
import { runningSync } from './lease';
import { Outbox } from './outbox';
import {
  findRemote,
  notConnected,
  remotesOf,
  tokenInEnvironment,
  variableFor,
  type ConnectedRemote,
} from './remotes';
import type { ScopeGate } from './scope-gate';
import { extentOf, readScopeChoice } from './scopes';
import { listSetAside } from './set-aside';
import { scheduleOf } from './settings';
import type { RemoteState } from './state';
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
      `SELECT count(*) FROM memories WHERE workspace = ? AND instr(key, ?) AND fields ->> '$.private' IS NULL
       AND key NOT IN (SELECT id FROM sync_known WHERE remote = ?)`,
      [current, `~${placeOf(alias)}`, remote.id],
    );
    const name = workspaceName(db, current);
    return count
      ? `Not sent: ${plural(count, 'memory')} of ${name} from when it was ${alias}. To send those too, turn ${name} off and on again under the scopes that sync.`
      : [];
  });
}

/** A chosen workspace whose checkout now goes by another id, or that became one with a scope that is off. */
function describeStopped(store: Store, remote: RemoteState, gate: ScopeGate): string[] {
  const { db } = store;
  const chosen = readScopeChoice(store, remote).listed.flatMap(([scope, synced]) =>
    synced && scope ? scope : [],
  );
  const followers = db.column<string>(
    'SELECT DISTINCT id FROM workspace_follows WHERE id IN (SELECT workspace FROM memories)',
  );
  return chosen.flatMap((scope) => {
    const current = currentWorkspaceId(db, scope);
    const later = followers.filter((id) => id !== current && withFollowed(db, id).includes(current));
    return [current, ...later]
      .filter(
        (id) =>
          !gate.sends(id) && (id === current || !remote.read('scopes')?.listed.some(([said]) => said === id)),
      )
      .map(
        (id) =>
          `What is stored in ${id} does not sync, although ${scope} was chosen. Turn it on under the scopes that sync.`,
      );
  });
}

/** Memories that this team has too, and whose changes no longer reach it. */
function describeOfOtherTeams({ db }: Store, remote: RemoteState, gate: ScopeGate): string[] {
  const others = remote.isTeam ? teamsOfOrigins(db).filter((team) => !remote.teamIds.includes(team)) : [];
  if (others.length === 0) return [];
  const count = db
    .column<string>(
      `SELECT id FROM sync_known WHERE remote = ? AND scope NOT NULL AND EXISTS (
         SELECT 1 FROM records WHERE kind = 'origin' AND records.id > sync_known.id || '@' AND records.id < sync_known.id || 'A'
           AND CAST(substr(records.id, length(sync_known.id) + 2) AS INTEGER) IN (SELECT value FROM json_each(?)))`,
      [remote.id, JSON.stringify(others)],
    )
    .filter((id) => gate.isOfAnotherTeam({ kind: 'memory', id, cells: {} })).length;
  return count
    ? [
        `This team gets no more changes of ${plural(count, 'memory')} in which someone of another team has written.`,
      ]
    : [];
}

function knownDevices(
  { db, environment }: Store,
  remote: RemoteState,
  lastSuccessAt: string | null,
): RemoteStatus['devices'] {
  const own = deviceId(db);
  const people = readPeople(db);
  const others = devicesOf(remote).filter(({ id }) => id !== own);
  return [
    ...(lastSuccessAt
      ? [{ id: own, name: environment.deviceName, last_seen_at: lastSuccessAt, this_device: true }]
      : []),
    ...others.slice(0, MAX_LISTED).map(({ id, name, at, author }) => {
      const colleague = colleagueOf(people, { author, device: name });
      return { id, name, last_seen_at: at, this_device: false, ...(colleague && { author: colleague }) };
    }),
  ];
}

function overridesOf(store: Store, remote: ConnectedRemote | undefined): string[] {
  const isSet = (name: string): boolean => readVariable(store.environment.variables, name) !== undefined;
  const applies = (name: 'TURSO_AUTH_TOKEN' | 'LOCI_SYNC_SCOPES'): string[] =>
    (remote ? variableFor(store, remote.url, name) : isSet(name)) ? [name] : [];
  return [
    ...(remote?.isFromEnvironment ? ['TURSO_DATABASE_URL'] : []),
    ...applies('TURSO_AUTH_TOKEN'),
    ...['MEMORY_TURSO_AUTO_SYNC', 'MEMORY_TURSO_SYNC_INTERVAL'].filter(isSet),
    ...applies('LOCI_SYNC_SCOPES'),
  ];
}

function idleStatus(store: Store, remote?: ConnectedRemote): RemoteStatus {
  const { autoSync, intervalSeconds } = scheduleOf(store, remote?.state);
  return {
    name: remote?.name ?? '',
    url: null,
    overridden_by: overridesOf(store, remote),
    encrypted: false,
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
    devices: [],
    warnings: [],
    set_aside: [],
  };
}

function describeStranger(_store: Store, remote: RemoteState): string[] {
  const name = remote.read('stranger');
  return name === undefined
    ? []
    : [
        `${name} syncs with this database too, so nothing private or personal goes there. If it is a team’s, connect it again with \`--team\`. If that is you, give both devices the same LOCI_AUTHOR.`,
      ];
}

/** Two accounts named "admin" would each take the other's memories for their own. */
function describeNamesake({ db }: Store, remote: RemoteState): string[] {
  const { here, isChosen } = readPeople(db);
  const own = ownDevices(db);
  const namesake =
    remote.isTeam &&
    !isChosen &&
    devicesOf(remote).find(({ id, author = '' }) => !own.has(id) && here.includes(author));
  return namesake
    ? [
        `${namesake.name} also writes as “${namesake.author}”, and is taken for you. Set LOCI_AUTHOR to your name: to the same on all your devices, and to no colleague’s.`,
      ]
    : [];
}

function remoteStatus(store: Store, connected: ConnectedRemote): RemoteStatus {
  const { url, token, tokenPlace, fault, state: remote } = connected;
  if (fault) return { ...idleStatus(store, connected), last_error: toFailure(fault) };
  const outbox = new Outbox(store, remote);
  const { lastSuccessAt = null, error = null, retryAtMs = null } = remote.read('attempt') ?? {};
  const running = runningSync(remote);
  const setAside = listSetAside(remote);
  const scopes = extentOf(readScopeChoice(store, remote));
  return {
    ...idleStatus(store, connected),
    url,
    encrypted: remote.read('encryption') !== undefined,
    token_kept_in: (token ?? tokenInEnvironment(store, url)) ? 'environment' : (tokenPlace ?? null),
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
      ...[
        describeHeldBack,
        describeStopped,
        describeOfOtherTeams,
        describeStranger,
        describeNamesake,
      ].flatMap((describe) => describe(store, remote, outbox.gate)),
      ...(setAside.length
        ? [
            `Sync set aside ${plural(setAside.length, 'row')} that it could not take, and went on with the rest.`,
          ]
        : []),
    ],
    set_aside: setAside.slice(0, MAX_LISTED),
  };
}

function together([first, ...others]: readonly [RemoteStatus, ...RemoteStatus[]]): RemoteStatus {
  if (others.length === 0) return first;
  const all = [first, ...others];
  const { last_error, retry_at } = all.find((each) => each.last_error) ?? first;
  return {
    ...first,
    last_error,
    retry_at,
    scopes: all.every(({ scopes }) => scopes === first.scopes) ? first.scopes : 'some',
    syncing: all.some(({ syncing }) => syncing),
    progress: all.find(({ progress }) => progress)?.progress ?? null,
    changes_waiting: sum(all.map(({ changes_waiting }) => changes_waiting)),
    warnings: all.flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`)),
    set_aside: all.flatMap(({ set_aside }) => set_aside),
  };
}

export const lastRuleChange = (db: Database): number =>
  db.value<number | null>('SELECT max(row) FROM changesets WHERE rule_in NOT NULL') ?? 0;

export function syncStatus(store: Store, given?: string): SyncStatus {
  const { db, environment } = store;
  return db.read(() => {
    const connected = given === undefined ? remotesOf(store) : [findRemote(store, given)];
    const remotes = connected.map((remote) => remoteStatus(store, remote));
    const unnamed = environment.remoteOnly ? toFailure(notConnected(store)) : null;
    const [first = { ...idleStatus(store), last_error: unnamed }, ...others] = remotes;
    return {
      ...together([first, ...others]),
      mode: environment.remoteOnly ? 'remote_only' : remotes.length ? 'replica' : 'local',
      remotes,
      conflicts: countConflicts(db),
      last_rule_change: lastRuleChange(db),
    };
  });
}

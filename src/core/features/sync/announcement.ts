/** What this device tells a remote of itself, and when. */
import { nextStamp } from '../../kernel/clock';
import { deviceId } from '../../kernel/device';
import { shortHash } from '../../kernel/ids';
import { readPeople, takeOwnName } from '../../kernel/people';
import type { Store } from '../../kernel/store';
import { now } from '../../platform/runtime';
import { DEVICE, MAX_NAMES, noteStranger, type KnownDevice } from './devices';
import { remotesOf } from './remotes';
import type { OutgoingRow } from './row-parts';
import { ScopeGate } from './scope-gate';
import type { SyncRun } from './sync-run';

const ANNOUNCE_EVERY_MS = 3_600_000;

function teamsOfThisDevice(store: Store): KnownDevice['teams'] {
  const teams = remotesOf(store).flatMap(({ name: team, state }) =>
    state.isTeam ? { name: team, outgoing: new ScopeGate(store, state).compare().gate.outgoing } : [],
  );
  return teams.length ? teams : undefined;
}

function describeThisDevice({ store, state }: SyncRun): Omit<KnownDevice, 'at'> {
  const { deviceName, remoteOnly } = store.environment;
  const author = takeOwnName(store);
  const { here, isChosen } = readPeople(store.db);
  return {
    id: remoteOnly ? `remote-only/${deviceName}` : deviceId(store.db),
    name: deviceName,
    author,
    is_chosen: isChosen,
    names: state.isTeam ? undefined : here.slice(-MAX_NAMES),
    teams: state.hasOthers ? undefined : teamsOfThisDevice(store),
    after_team: state.read('afterTeam'),
    moved_to: state.read('movedTo'),
  };
}

export interface Announcement {
  row: OutgoingRow;
  /** Call once the remote has it. */
  note: () => void;
}

/** Call inside a write transaction. */
export function announcement(run: SyncRun, described = describeThisDevice(run)): Announcement {
  const { store, state } = run;
  const { id, ...about } = described;
  const cells = { seen: [nextStamp(store), { ...about, at: now(store) }] };
  return {
    row: [id, null, DEVICE, id, JSON.stringify(cells)],
    note() {
      state.move({ announced: { atMs: store.nowMs(), as: digestOf(described) } });
      noteStranger(state);
    },
  };
}

/** Two processes of one device may write under two names, and must not take turns at announcing them. */
const digestOf = ({ author: _author, ...rest }: Omit<KnownDevice, 'at'>): string => shortHash([rest], 12);

/** A device names itself once, and then along with its changes. A throw-away one does only the latter. */
export function dueAnnouncement(run: SyncRun, sendsChanges: boolean): Announcement | undefined {
  const { store, state } = run;
  const { announced } = state.position;
  const described = describeThisDevice(run);
  const isKnown = announced?.as === digestOf(described);
  const isRecent = isKnown && Math.abs(store.nowMs() - announced.atMs) < ANNOUNCE_EVERY_MS;
  const isDue = !(sendsChanges ? isRecent : isKnown || store.environment.remoteOnly);
  return isDue ? announcement(run, described) : undefined;
}

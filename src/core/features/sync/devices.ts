import { instant, label } from '../../../shared/values';
import { nextStamp } from '../../kernel/clock';
import { deviceId } from '../../kernel/device';
import { shortHash } from '../../kernel/ids';
import { readPeople, savePeople, takeOwnName, tidyName, type People } from '../../kernel/people';
import type { Database } from '../../platform/db/database';
import { clause, type Clause } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import type { OutgoingRow } from './row-parts';
import type { RemoteState } from './state';
import type { SyncRun } from './sync-run';

/** What each device tells a remote of itself, and what that says of who is who. */
import * as z from 'zod';

/** The kind of a row that names a device. It is no record, and stays with its remote. */
export const DEVICE = 'device';

const ANNOUNCE_EVERY_MS = 3_600_000;
const MAX_NAMES = 50;
const name = z.string().transform(tidyName);

export const aboutDeviceSchema = z.object({
  name,
  at: instant,
  /** Format 1 told none of these. */
  author: name.optional().catch(undefined),
  is_chosen: z.boolean().optional().catch(undefined),
  /** Every name that was written under on it. A team is not told. */
  names: z.array(name).max(MAX_NAMES).optional().catch(undefined),
  after_team: z.boolean().optional().catch(undefined),
  moved_to: label.optional().catch(undefined),
});
export type KnownDevice = z.infer<typeof aboutDeviceSchema> & { id: string };

type Listed = KnownDevice & { isOnTeam: boolean };

function selectDevices(db: Database, { sql, params }: Clause): Listed[] {
  return db
    .all<{ id: string; about: string; on_team: number }>(
      `SELECT id, about, on_team FROM sync_devices WHERE ${sql} ORDER BY last_seen_at DESC`,
      params,
    )
    .map(({ id, about, on_team }) => ({
      ...(JSON.parse(about) as KnownDevice),
      id,
      isOnTeam: on_team === 1,
    }));
}

/** The latest first. */
export const devicesOf = ({ db, id }: RemoteState): KnownDevice[] =>
  selectDevices(db, clause('remote = ?', id));

export const allDevices = (db: Database): Listed[] => selectDevices(db, clause('TRUE'));

/** Whoever syncs with a remote of the person's own is the person, unless both have chosen names, and those differ. */
function updatePeople(db: Database): void {
  const { here, isChosen } = readPeople(db);
  const all = allDevices(db).toSorted((a, b) => a.id.localeCompare(b.id));
  const own = all.filter(
    ({ isOnTeam, is_chosen, author = '' }) => !isOnTeam && !(isChosen && is_chosen && !here.includes(author)),
  );
  const elsewhere = [...new Set(own.flatMap(({ author, names = [] }) => (author ? [author, ...names] : [])))];
  const isOwn = (device: Listed): boolean =>
    device.id === deviceId(db) ||
    own.some(({ id }) => id === device.id) ||
    [...here, ...elsewhere].includes(device.author ?? '');
  const ownNames = new Set(all.filter(isOwn).map((device) => device.name));
  const byDevice = all.flatMap(({ name: device, author }): People['byDevice'] =>
    ownNames.has(device) ? [] : [[device, author ?? `someone on ${device}`]],
  );
  savePeople(db, { elsewhere, deviceIds: [...new Set(own.map(({ id }) => id))], byDevice });
}

/** Call inside a write transaction. */
export function noteDevices(remote: RemoteState, devices: readonly KnownDevice[]): void {
  const { db } = remote;
  for (const { id, ...about } of devices) {
    db.run('REPLACE INTO sync_devices VALUES (?, ?, ?, ?, FALSE)', [
      remote.id,
      id,
      about.at,
      JSON.stringify(about),
    ]);
    const { moved_to: to, author: by = about.name } = about;
    if (to && id !== deviceId(db) && remote.read('moved')?.to !== to) remote.write('moved', { to, by });
  }
  db.run('UPDATE sync_devices SET on_team = ?2 WHERE remote = ?1 AND on_team != ?2', [
    remote.id,
    Number(remote.isTeam),
  ]);
  updatePeople(db);
}

/** Whether the remote has devices, and none of them is a colleague's on some team or came from a team itself. */
export function isUsedAsOwn(remote: RemoteState): boolean {
  const { db } = remote;
  const { here } = readPeople(db);
  const colleagues = selectDevices(db, clause('on_team')).filter(({ author = '' }) => !here.includes(author));
  const devices = devicesOf(remote);
  const isOwn = ({ id, after_team }: KnownDevice): boolean =>
    !after_team && !colleagues.some((colleague) => colleague.id === id);
  return devices.length > 0 && devices.every(isOwn);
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
export function announcement(run: SyncRun): Announcement {
  const { store, state } = run;
  const described = describeThisDevice(run);
  const { id, ...about } = described;
  const cells = { seen: [nextStamp(store), { ...about, at: now(store) }] };
  return {
    row: [id, null, DEVICE, id, JSON.stringify(cells)],
    note: () => state.move({ announced: { atMs: store.nowMs(), as: digestOf(described) } }),
  };
}

/** Two processes of one device may write under two names, and must not take turns at announcing them. */
const digestOf = ({ author: _author, ...rest }: Omit<KnownDevice, 'at'>): string => shortHash([rest], 12);

/** A device names itself once, and then along with its changes. A throw-away one does only the latter. */
export function isAnnouncementDue(run: SyncRun, sendsChanges: boolean): boolean {
  const { store, state } = run;
  const { announced } = state.position;
  const isKnown = announced?.as === digestOf(describeThisDevice(run));
  const isRecent = isKnown && Math.abs(store.nowMs() - announced.atMs) < ANNOUNCE_EVERY_MS;
  return !(sendsChanges ? isRecent : isKnown || store.environment.remoteOnly);
}

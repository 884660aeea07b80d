import { DAY_MS } from '../../../shared/time';
import { instant, label } from '../../../shared/values';
import { deviceId } from '../../kernel/device';
import { readPeople, savePeople, tidyName, type People } from '../../kernel/people';
import type { Store } from '../../kernel/store';
import type { Database } from '../../platform/db/database';
import { clause, type Clause } from '../../platform/db/sql';
import type { RemoteState } from './state';

/** What each device has told a remote of itself, and what that says of who is who. */
import * as z from 'zod';

/** The kind of a row that names a device. It is no record, and stays with its remote. */
export const DEVICE = 'device';

const IN_USE_MS = 90 * DAY_MS;
export const MAX_NAMES = 50;
const name = z.string().transform(tidyName);

export const aboutDeviceSchema = z.object({
  name,
  at: instant,
  /** Format 1 told none of these. */
  author: name.optional().catch(undefined),
  is_chosen: z.boolean().optional().catch(undefined),
  /** Every name that was written under on it. A team is not told. */
  names: z.array(name).max(MAX_NAMES).optional().catch(undefined),
  /** The teams that it sends to, and what of. A team is not told. */
  teams: z
    .array(z.object({ name, outgoing: z.object({ all: z.boolean(), exceptions: z.array(z.string()) }) }))
    .optional()
    .catch(undefined),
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

const wordsOfName = (given: string): string[] =>
  given
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/\p{L}{2,}/gu) ?? [];

/** One person may be "Ann Lee" here and "alee" there, but is not "Bob Ray". */
function areOtherFullNames(mine: readonly string[], theirs: readonly string[]): boolean {
  const isFull = (each: string): boolean => /\p{L}\s+\p{L}/u.test(each);
  const own = mine.flatMap(wordsOfName);
  return (
    mine.some(isFull) &&
    theirs.some(isFull) &&
    !theirs.flatMap(wordsOfName).some((word) => own.includes(word))
  );
}

/** Whoever syncs with a remote of the person's own is the person, unless their names say otherwise. */
function isStranger(
  { here, isChosen }: People,
  { is_chosen, author = '', names = [] }: KnownDevice,
): boolean {
  const theirs = [author, ...names];
  if (theirs.some((each) => here.includes(each))) return false;
  return (!!isChosen && !!is_chosen) || areOtherFullNames(here, theirs);
}

/** The teams that the person's other devices have sent to of late. */
export function teamsOfOtherDevices({ db, nowMs }: Store): NonNullable<KnownDevice['teams']> {
  const people = readPeople(db);
  return selectDevices(db, clause("NOT on_team AND id != ? AND about ->> '$.teams' NOT NULL", deviceId(db)))
    .filter((device) => !isStranger(people, device) && nowMs() - Date.parse(device.at) < IN_USE_MS)
    .flatMap(({ teams = [] }) => teams);
}

/** From then on it gets nothing private, and what it got of that is withdrawn. */
export function noteStranger(remote: RemoteState): void {
  const people = readPeople(remote.db);
  const stranger = remote.isTeam
    ? undefined
    : devicesOf(remote).find((device) => isStranger(people, device))?.author;
  const earlier = remote.read('stranger');
  if (stranger === earlier) return;
  remote.write('stranger', stranger);
  if (remote.isTeam || (stranger && earlier)) return;
  remote.move({ mustWithdraw: stranger !== undefined });
  remote.compareAgain();
}

function updatePeople(db: Database): void {
  const people = readPeople(db);
  const { here } = people;
  const all = allDevices(db).toSorted((a, b) => a.id.localeCompare(b.id));
  const own = all.filter((device) => !device.isOnTeam && !isStranger(people, device));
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
  noteStranger(remote);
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

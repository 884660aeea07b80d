/** Who writes on this device, and which authors are other people. Names are labels, and grant nothing. */
import { userInfo } from 'node:os';
import { shorten } from '../../shared/title';
import type { Author } from '../../shared/values';
import type { Database } from '../platform/db/database';
import { readLocalState, writeLocalState } from '../platform/db/local-state';
import { readVariable } from '../platform/environment';
import { gitSetting, readGlobalGitConfig } from '../platform/git-config';
import type { Runtime } from '../platform/runtime';
import { defineService } from '../platform/services';
import { deviceId } from './device';

const KEY = 'people';
const MAX_NAME_LENGTH = 80;

export interface People {
  /** The names that were written under on this device. */
  here: string[];
  /** One of them was given in `LOCI_AUTHOR`. */
  isChosen?: boolean;
  /** Those of the person's other devices, and the ids of these. */
  elsewhere: string[];
  deviceIds: string[];
  /** Format 1 named no author, so its changes go by their device's name. These are colleagues' devices. */
  byDevice: [device: string, author: string][];
}

export const readPeople = (db: Database): People =>
  readLocalState<People>(db, KEY) ?? { here: [], elsewhere: [], deviceIds: [], byDevice: [] };

export function savePeople(db: Database, change: Partial<People>): void {
  const held = readPeople(db);
  const people = { ...held, ...change };
  if (JSON.stringify(people) !== JSON.stringify(held)) writeLocalState(db, KEY, people);
}

/** A name comes from anywhere, and is shown within a line. */
export const tidyName = (name: string): string =>
  shorten(name.replace(/[\s\p{Cc}]+/gu, ' ').trim(), MAX_NAME_LENGTH).normalize('NFC');

function accountName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container may run as a user that has no name.
    return undefined;
  }
}

const usualName = defineService(
  ({ environment: { variables, deviceName } }: Runtime) =>
    gitSetting(readGlobalGitConfig(variables), 'user.name') ?? accountName() ?? deviceName,
);

export function noteOwnNames(db: Database, names: readonly string[], isChosen = false): void {
  const people = readPeople(db);
  if (names.every((name) => people.here.includes(name)) && (people.isChosen || !isChosen)) return;
  savePeople(db, { here: [...new Set([...people.here, ...names])], isChosen: people.isChosen || isChosen });
}

/** The name to write under, which from then on counts as the person's. Call inside a write transaction. */
export function takeOwnName(runtime: Runtime, inCheckout?: string): string {
  const chosen = readVariable(runtime.environment.variables, 'LOCI_AUTHOR');
  const name = tidyName(chosen ?? inCheckout ?? usualName(runtime));
  noteOwnNames(runtime.db, [name], chosen !== undefined);
  return name;
}

/** This device, and those that sync with the person's own remotes. Unlike names, two people never share one. */
export const ownDevices = (db: Database): Set<string> => new Set([deviceId(db), ...readPeople(db).deviceIds]);

/** The author's name, if that is someone else. */
export function colleagueOf(people: People, by: Pick<Author, 'author' | 'device'>): string | undefined {
  if (!by.author) return people.byDevice.find(([device]) => device === by.device)?.[1];
  const isOwn = people.here.includes(by.author) || people.elsewhere.includes(by.author);
  return isOwn ? undefined : tidyName(by.author);
}

/** The author as it is shown: with `colleague` if it is someone else, whatever it claimed. */
export function shownAuthor(people: People, by: Author): Author {
  const colleague = colleagueOf(people, by);
  if (colleague === by.colleague) return by;
  const { colleague: _claimed, ...rest } = by;
  return colleague ? { ...rest, colleague } : rest;
}

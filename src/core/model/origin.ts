/**
 * What one team's remote sent never reaches another's. So before such words are merged, a record notes which team
 * and device they came from. It holds no words, syncs between the person's own devices, and travels ahead of them.
 */
import type { StoredRecord, Cells } from '../kernel/cells';
import { shortHash } from '../kernel/ids';
import { formatKey, isKey, parseKey } from '../kernel/keys';
import type { Kind } from '../kernel/kinds';
import { putRecords } from '../kernel/put';
import type { Store } from '../kernel/store';
import type { Database } from '../platform/db/database';
import { readLocalState, writeLocalState } from '../platform/db/local-state';

export const ORIGIN = 'origin';

/** The same on every device, so that it is never written again, and never falls behind what it speaks of. */
const CELLS: Cells = { from: [`${'0'.repeat(17)}-team`, true] };
const ID = /^(.+)@(\d{1,16})-([\w-]{1,64})$/s;
const TEAMS_KEY = 'origin teams';

export interface Origin {
  team: number;
  device: string;
}

/** A copy that outlives an erasure has the same words. */
const subjectOf = (key: string): string =>
  isKey(key) ? formatKey({ ...parseKey(key), generation: 0 }) : shortHash([key], 16);

export const originRecord = (key: string, { team, device }: Origin): StoredRecord => ({
  kind: ORIGIN,
  id: `${subjectOf(key)}@${team}-${device}`,
  cells: CELLS,
});

export const originsOf = (db: Database, key: string): Origin[] =>
  db
    .column<string>(`SELECT id FROM records WHERE kind = '${ORIGIN}' AND id > ?1 || '@' AND id < ?1 || 'A'`, [
      subjectOf(key),
    ])
    .map((id) => ID.exec(id) ?? [])
    .map(([, , team, device = '']) => ({ team: Number(team), device }));

/** Every team that any origin names. */
export const teamsOfOrigins = (db: Database): number[] => readLocalState<number[]>(db, TEAMS_KEY) ?? [];

/** For a memory that is made of others' words. Call it before that is written. */
export function inheritOrigins(store: Store, key: string, origins: readonly Origin[]): void {
  if (origins.length)
    putRecords(
      store,
      origins.map((origin) => originRecord(key, origin)),
    );
}

export const originKind: Kind = {
  keepsPresentOnRestore: true,
  faultOf: ({ id }) => (ID.test(id) ? undefined : 'It names no team.'),
  // The digest that stands for a link or a workspace names no place, so every remote of the person's gets it.
  placesOf({ id }) {
    const subject = ID.exec(id)?.[1] ?? '';
    return isKey(subject) ? [parseKey(subject).place] : [];
  },
  isPrivate: true,
  project(db, records) {
    const held = teamsOfOrigins(db);
    const teams = new Set([...held, ...records.map(({ id }) => Number(ID.exec(id)?.[2]))]);
    if (teams.size > held.length) writeLocalState(db, TEAMS_KEY, [...teams]);
  },
};

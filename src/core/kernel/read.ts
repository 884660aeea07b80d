import type { Database } from '../platform/db/database';
import { jsonRows } from '../platform/db/json-rows';
import type { Cells, StoredRecord } from './cells';
import { idInKey, isKey, nextGeneration } from './keys';
import { ownersOf, type Kinds } from './kinds';

/** A store, or another file of records such as a backup. */
export interface RecordSource {
  db: Database;
  kinds: Kinds;
}

const readJson = (db: Database, kind: string, id: string): string | undefined =>
  db.value<string>('SELECT cells FROM records WHERE kind = ? AND id = ?', [kind, id]);

export const unpackCells = ({ db, kinds }: RecordSource, kind: string, id: string, json: string): Cells =>
  kinds.get(kind)?.unpack?.(db, id, json) ?? (JSON.parse(json) as Cells);

/** The cells as they are stored. For a kind that is packed, or any kind, use `readRecord`. */
export function readCells(db: Database, kind: string, id: string): Cells | undefined {
  const json = readJson(db, kind, id);
  return json === undefined ? undefined : (JSON.parse(json) as Cells);
}

export function readRecord(source: RecordSource, kind: string, id: string): StoredRecord | undefined {
  const json = readJson(source.db, kind, id);
  return json === undefined ? undefined : { kind, id, cells: unpackCells(source, kind, id, json) };
}

/** Every key under which the id was born, erased ones too. */
export const keysWithId = (db: Database, kind: string, id: string): string[] =>
  jsonRows<string>(
    db,
    "SELECT json_quote(id) AS json FROM records WHERE kind = ?1 AND id > ?2 || '~' AND id < ?2 || '~g'",
    [kind, id],
  ).filter((key) => isKey(key) && idInKey(key) === id);

/** The first of a key's generations that has no record. */
export function freeGeneration(db: Database, kind: string, key: string): string {
  let free = key;
  while (readJson(db, kind, free) !== undefined) free = nextGeneration(free);
  return free;
}

/** The records that hang on one. */
export function readDependents(source: RecordSource, ownerKind: string, key: string): StoredRecord[] {
  const { db, kinds } = source;
  return [...kinds].flatMap(([kind, { owner }]) => {
    if (owner?.kind !== ownerKind) return [];
    // `A` is the character after `@`.
    const ids =
      owner.find?.(db, key) ??
      db.column<string>(
        `SELECT id FROM records WHERE kind = ?1 AND id = ?2
         UNION ALL SELECT id FROM records WHERE kind = ?1 AND id > ?2 || '@' AND id < ?2 || 'A'`,
        [kind, key],
      );
    return ids
      .flatMap((id) => readRecord(source, kind, id) ?? [])
      .filter((record) => ownersOf(kinds, record).includes(key));
  });
}

/** A record and all that hangs on it. Empty if there is none of them. */
export function readWithDependents(source: RecordSource, kind: string, key: string): StoredRecord[] {
  const record = readRecord(source, kind, key);
  return [...(record ? [record] : []), ...readDependents(source, kind, key)];
}

export const lastChange = (db: Database): number =>
  db.value<number | null>('SELECT max(change) FROM records') ?? 0;

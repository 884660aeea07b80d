/** All that the kernel knows of a kind of record. Writes, rebuilds, sync, restore and erasure read this table. */
import type { Database } from '../platform/db/database';
import type { Cells, StoredRecord } from './cells';
import type { Stamp } from './clock';
import { parseKey } from './keys';
import type { Store } from './store';

export interface SavedRecord extends StoredRecord {
  /** Known not to have been there before. */
  isNew?: boolean;
  /** What the projection of a record that hangs on this one has left for it. */
  hint?: unknown;
  /** Where it is known that these cells are all that changed. */
  changedCells?: string[] | undefined;
}

/** How records hang on those of another kind, and go when one of them is erased. */
export interface Owner {
  kind: string;
  /** By default the record is named after its owner, as `KEY` or `KEY@…`. Otherwise give all three. */
  keysOf?: (record: StoredRecord) => string[];
  /** The ids of the records that may hang on the key. */
  find?: (db: Database, key: string) => string[];
  rekey?: (record: StoredRecord, newKey: (key: string) => string) => StoredRecord;
}

export interface Kind {
  /** Without an owner, a record's id is a key, unless `placesOf` says where it belongs. */
  owner?: Owner;
  /** Why a record from a remote cannot be taken, in a sentence. */
  faultOf?: (record: StoredRecord) => string | undefined;
  /** The places that a remote must carry to get it. By default those in its keys. */
  placesOf?: (record: StoredRecord, db: Database) => string[] | undefined;
  /** Cells that tell of use, authorship and origin. No undo and no restore takes them back. */
  isBookkeeping?: (cell: string) => boolean;
  /** It never reaches a team's remote, and is never taken from one. */
  isPrivate?: true;
  /** It never reaches a team's remote, and the person's own only if they say so. */
  staysOnDevice?: true;
  /** A restore adds such a record if it is missing, and never changes one back. */
  keepsPresentOnRestore?: true;
  /** Where a restore's report counts those that it adds in that way. */
  countedAs?: 'passages';
  /** Derives rows from changed records, erased ones too. `touch` has a record of a later kind projected again. */
  project?: (
    db: Database,
    records: readonly SavedRecord[],
    touch: (kind: string, id: string, hint?: unknown) => void,
  ) => void;
  /** Drops the derived rows of a record that goes with its owner. */
  remove?: (db: Database, id: string) => void;
  /**
   * Keeps what an erasure from elsewhere never saw, and returns any records that it makes of that. `records` are
   * the erased one and all that hangs on it. Not every marker says what it saw.
   */
  rescue?: (
    store: Store,
    records: readonly StoredRecord[],
    wasSeen: ((kind: string, stamp: Stamp) => boolean) | undefined,
    marker: Cells,
  ) => StoredRecord[] | void;
  /**
   * How the cells lie in the database, if not as their JSON. Any two encodings of a record are the same value.
   * `unsaved` has, by id, the encodings of the kind's records that are saved together with this one, and before it.
   */
  pack?: (db: Database, record: SavedRecord, unsaved: ReadonlyMap<string, string>) => string | undefined;
  unpack?: (db: Database, id: string, json: string) => Cells;
}

/** In the order in which they are projected. */
export type Kinds = ReadonlyMap<string, Kind>;

/** The key that a record is named after. Keys end in no `@`, whatever their ids hold. */
export const ownerInId = (id: string): string => id.replace(/@[^@~]*$/, '');

/** The keys of the records that this one hangs on. */
export function ownersOf(kinds: Kinds, record: StoredRecord): string[] {
  const owner = kinds.get(record.kind)?.owner;
  return owner ? (owner.keysOf?.(record) ?? [ownerInId(record.id)]) : [];
}

/** The keys that a record is filed under: its owners', or its own id. */
export function keysOf(kinds: Kinds, record: StoredRecord): string[] {
  const owners = ownersOf(kinds, record);
  return owners.length ? owners : [record.id];
}

export const placesOf = ({ kinds, db }: Store, record: StoredRecord): string[] =>
  kinds.get(record.kind)?.placesOf?.(record, db) ?? keysOf(kinds, record).map((key) => parseKey(key).place);

/** The same record, under or hanging on other keys. */
export function rekeyRecord(
  kinds: Kinds,
  record: StoredRecord,
  newKey: (key: string) => string,
): StoredRecord {
  const { kind, id, cells } = record;
  const owner = kinds.get(kind)?.owner;
  if (owner?.rekey) return owner.rekey(record, newKey);
  const key = owner ? ownerInId(id) : id;
  return { kind, id: newKey(key) + id.slice(key.length), cells };
}

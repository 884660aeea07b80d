/**
 * An erasure leaves a marker that beats every cell of its record, for ever, and takes all that hangs on it.
 * The marker names the stamps that its author saw, and destroys nothing else:
 *
 * - a copy of which it saw nothing, such as another device's import of the same file, lives on under the
 *   next generation of the key;
 * - other words that it never saw are left to their kind's `rescue`.
 */
import { randomInt } from 'node:crypto';
import { authorSchema, type Author } from '../../shared/values';
import type { Database } from '../platform/db/database';
import { writeLocalState } from '../platform/db/local-state';
import { isErased, type Cells, type StoredRecord } from './cells';
import type { Stamp } from './clock';
import { shortHash } from './ids';
import { nextGeneration } from './keys';
import { rekeyRecord, type SavedRecord } from './kinds';
import { readCells, readDependents, readWithDependents } from './read';
import type { Store } from './store';

/** One edit stamps records of several kinds, and a sync may have brought only some of them. */
export const writeOf = (kind: string, stamp: Stamp): string => `${kind} ${stamp}`;

const writesOf = (records: readonly StoredRecord[]): string[] =>
  records.flatMap(({ kind, cells }) => Object.values(cells).map(([stamp]) => writeOf(kind, stamp)));

const digestOf = (stamp: Stamp): string => shortHash([stamp], 8);

/** Says in few bytes, and with none of their words, which writes were seen. */
export const describeSeen = (stamps: readonly Stamp[]): string =>
  [...new Set(stamps)].map(digestOf).sort().join(' ');

export function readSeen(seen: string): (stamp: Stamp) => boolean {
  const digests = new Set(seen.split(' '));
  return (stamp) => digests.has(digestOf(stamp));
}

/** What a marker says of its making. */
export interface ErasureNote {
  by?: Author;
  /** The record lives on, where its author's team no longer sees it. */
  taken_back?: true;
}

export function erasureNote({ erased }: Cells): ErasureNote {
  const { by, taken_back } = (erased?.[1] ?? {}) as Record<string, unknown>;
  return { by: authorSchema.safeParse(by).data, ...(taken_back === true && { taken_back }) };
}

export function erasureMarker(
  store: Store,
  kind: string,
  key: string,
  stamp: Stamp,
  note?: ErasureNote,
): StoredRecord {
  const records = readWithDependents(store, kind, key);
  // A marker that is made without the record, as by a repair, cannot say what was seen.
  const seen = records.length ? { seen: describeSeen(writesOf(records)), ...note } : true;
  return { kind, id: key, cells: { erased: [stamp, seen] } };
}

function seenBy({ erased }: Cells): ((stamp: Stamp) => boolean) | undefined {
  const { seen } = (erased?.[1] ?? {}) as { seen?: unknown };
  return typeof seen === 'string' ? readSeen(seen) : undefined;
}

export interface ErasedCopy {
  marker: StoredRecord;
  /** The record that it erases, and what hangs on that. */
  records: readonly StoredRecord[];
}

/** Whether the erasure saw anything of the copy. Undefined if its marker does not say. */
export function hasSeen({ marker, records }: ErasedCopy): boolean | undefined {
  const wasSeen = seenBy(marker.cells);
  return wasSeen && writesOf(records).some(wasSeen);
}

/** The key under which the copy lives on or, if an erasure saw it, the records that rescue what that missed. */
function survivorOf(
  store: Store,
  { marker, records }: ErasedCopy,
  arriving: ReadonlyMap<string, Cells>,
): string | StoredRecord[] {
  const { kind } = marker;
  const writes = writesOf(records);
  let key = marker.id;
  const cellsAt = (at: string): Cells => arriving.get(`${kind} ${at}`) ?? readCells(store.db, kind, at) ?? {};
  for (let { cells } = marker; isErased(cells); cells = cellsAt(key)) {
    const wasSeen = seenBy(cells);
    if (!wasSeen || writes.some(wasSeen)) {
      const saw = wasSeen && ((of: string, stamp: Stamp): boolean => wasSeen(writeOf(of, stamp)));
      return store.kinds.get(kind)?.rescue?.(store, records, saw, cells) ?? [];
    }
    key = nextGeneration(key);
  }
  return key;
}

/** Rescues what the erasures did not see, and returns the records that live on. */
export function spareUnseen(store: Store, copies: readonly ErasedCopy[]): StoredRecord[] {
  const newKeys = new Map<string, string>();
  const arriving = new Map(copies.map(({ marker: { kind, id, cells } }) => [`${kind} ${id}`, cells]));
  const spared = copies.flatMap((copy) => {
    const holdsRecord = copy.records.some(({ kind, cells }) => kind === copy.marker.kind && !isErased(cells));
    const survivor = holdsRecord ? survivorOf(store, copy, arriving) : [];
    if (typeof survivor !== 'string') return survivor;
    newKeys.set(copy.marker.id, survivor);
    return copy.records;
  });
  return spared.map((record) => rekeyRecord(store.kinds, record, (key) => newKeys.get(key) ?? key));
}

/** Erased words leave traces in the file until it is rewritten. Each request has a mark of its own. */
export const requestScrub = (db: Database): void => writeLocalState(db, 'scrub', 1 + randomInt(1e9));

/** Call once the marker has taken its record's place. */
export function finishErasure(store: Store, { kind, id, isNew }: SavedRecord): void {
  const { db, kinds } = store;
  const dependents = readDependents(store, kind, id);
  if (!isNew || dependents.length) requestScrub(db);
  for (const dependent of dependents) {
    kinds.get(dependent.kind)?.remove?.(db, dependent.id);
    db.run('DELETE FROM records WHERE kind = ? AND id = ?', [dependent.kind, dependent.id]);
  }
}

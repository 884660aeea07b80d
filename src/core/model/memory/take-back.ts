/**
 * What a move left behind on a team's remote is erased, there and on every device. Its author keeps that past
 * as a private copy, which History shows and from which an undo of the move shares the memory again.
 */
import { isErased, type Cells, type StoredRecord } from '../../kernel/cells';
import { redirectChanges } from '../../kernel/changesets';
import { deviceOf, nextStamp } from '../../kernel/clock';
import { erasureMarker, erasureNote } from '../../kernel/erasure';
import {
  formatKey,
  parseKey,
  privatePlace,
  privateScope,
  workspaceOfScope,
  workspacePlace,
  type ScopeId,
} from '../../kernel/keys';
import { rekeyRecord, type Kind } from '../../kernel/kinds';
import { colleagueOf, ownDevices, readPeople, takeOwnName } from '../../kernel/people';
import { putRecords } from '../../kernel/put';
import { freeGeneration, readCells, readDependents, readWithDependents } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { oneOf } from '../../platform/db/sql';
import { sealRevisions } from '../text/open-revisions';
import { loadRevisionGraph, revisionBody } from '../text/revisions';
import { deriveMemory } from './derive';
import { readFields, scopeOf, wordCells } from './fields';

/** A copy's generation says which record it was made of, so two devices make the same one. */
const FIRST_COPY = 100_000_000;
const GENERATIONS_APART = 1_000;

function keyOfCopy(key: string): string {
  const parts = parseKey(key);
  const generation = FIRST_COPY + parts.generation * GENERATIONS_APART;
  return formatKey({ ...parts, place: privatePlace(parts.place), generation });
}

/** The cells that say where a record belongs. Two devices may have written them alike, and only one was seen. */
const PLACING = ['ends', 'workspace'];

type Redirect = [kind: string, from: string, to: string];

/** A record and all that hangs on it, with their stamps, under another key. */
function copiesOf(
  { kinds }: Store,
  records: readonly StoredRecord[],
  [from, to]: [from: string, to: string],
  change: (cells: Cells) => Cells,
): StoredRecord[] {
  return records.map((record) => {
    const copy = rekeyRecord(kinds, record, (key) => (key === from ? to : key));
    return record.kind === 'memory' ? { ...copy, cells: change(copy.cells) } : copy;
  });
}

function copyRecords(store: Store, from: string, to: string, change: (cells: Cells) => Cells): Redirect[] {
  const records = readWithDependents(store, 'memory', from);
  const copies = copiesOf(store, records, [from, to], change);
  putRecords(store, copies);
  return records.map(({ kind, id }, at) => [kind, id, (copies[at] as StoredRecord).id]);
}

function inScope(cells: Cells, scope: ScopeId): Cells {
  const [stamp = ''] = cells.workspace ?? cells.created ?? Object.values(cells)[0] ?? [];
  return { ...cells, workspace: [stamp, scope] };
}

/** Whichever device takes a memory back writes these into its copy, under the stamps of the original. */
export const WRITTEN_BY_COPYING = ['workspace', 'taken_back'];

const madePrivate = (cells: Cells): Cells => ({
  ...inScope(cells, privateScope(scopeOf(cells))),
  ...(cells.trashed && { taken_back: [cells.trashed[0], true] }),
});

/**
 * Another device of the same person makes the same copy of what the erasure saw, since the marker may come by the
 * team's remote before the copy does by their own.
 */
export function copyOfTakenBack(
  ...[store, records, wasSeen, marker]: Parameters<NonNullable<Kind['rescue']>>
): StoredRecord[] {
  const memory = records.find(({ kind }) => kind === 'memory');
  const isOwn =
    erasureNote(marker).taken_back && ownDevices(store.db).has(deviceOf(marker.erased?.[0] ?? ''));
  if (!memory || !wasSeen || !isOwn) return [];
  const seen = records.flatMap(({ kind, id, cells }) => {
    const kept = Object.entries(cells).filter(
      ([name, [stamp]]) => PLACING.includes(name) || wasSeen(kind, stamp),
    );
    return kind === 'memory' || kept.some(([, [stamp]]) => wasSeen(kind, stamp))
      ? { kind, id, cells: Object.fromEntries(kept) }
      : [];
  });
  return copiesOf(store, seen, [memory.id, keyOfCopy(memory.id)], madePrivate);
}

/** A link between two of the records is copied twice, and its changes follow it both times. */
function joined(redirects: readonly Redirect[]): Redirect[] {
  const next = new Map(redirects.map(([kind, from, to]) => [`${kind} ${from}`, to]));
  return redirects.map(([kind, from, to]) => [kind, from, next.get(`${kind} ${to}`) ?? to]);
}

/** Whether the records hold no word of the person's, and so are not theirs to erase for everyone. */
export function isAllColleagues(store: Store, keys: readonly string[]): boolean {
  const { db } = store;
  const people = readPeople(db);
  const own = ownDevices(db);
  return keys.every((key) => {
    const cells = readCells(db, 'memory', key) ?? {};
    if (isErased(cells)) return true;
    const authors = readDependents(store, 'memory', key).flatMap(
      (each) => revisionBody(each.cells)?.by ?? [],
    );
    return (
      [readFields(cells).created?.by, ...authors].every((by) => by && colleagueOf(people, by)) &&
      !wordCells(cells).some(([, [stamp]]) => own.has(deviceOf(stamp)))
    );
  });
}

/** For retired records. Call inside a write transaction. */
export function takeBack(store: Store, keys: readonly string[]): void {
  const { db, environment } = store;
  const by = { client: 'loci', device: environment.deviceName, author: takeOwnName(store) };
  const redirects = keys.flatMap((key) => {
    sealRevisions(db, [key]);
    const marker = erasureMarker(store, 'memory', key, nextStamp(store), { by, taken_back: true });
    const copied = copyRecords(store, key, keyOfCopy(key), madePrivate);
    putRecords(store, [marker]);
    return copied;
  });
  redirectChanges(db, joined(redirects));
}

/** Whether it is a copy that was never written in, and so holds only what the team once had. */
function isUntouchedCopy({ db }: Store, key: string): boolean {
  const cells = readCells(db, 'memory', key) ?? {};
  if (!cells.taken_back || cells.taken_back[0] !== cells.trashed?.[0]) return false;
  return !!deriveMemory(db, key, cells, loadRevisionGraph(db, key))?.trashed_at;
}

/** Before these changesets are reverted: gives the moves among them a shared record to come back to. */
export function prepareToShareAgain(store: Store, changesets: readonly number[]): void {
  const { db } = store;
  const { sql, params } = oneOf('changeset', changesets);
  const keys = db.column<string>(
    `SELECT DISTINCT id FROM changes WHERE ${sql} AND kind = 'memory' AND cells ->> '$.trashed[1][1].moved' NOT NULL`,
    params,
  );
  const copies = keys.filter((key) => isUntouchedCopy(store, key));
  if (copies.length === 0) return;
  db.write(() => {
    const redirects = copies.flatMap((copy) => {
      const parts = parseKey(copy);
      const erased = formatKey({ ...parts, place: workspacePlace(parts.place), generation: 0 });
      return copyRecords(
        store,
        copy,
        freeGeneration(db, 'memory', erased),
        ({ taken_back: _mark, ...cells }) => inScope(cells, workspaceOfScope(scopeOf(cells))),
      );
    });
    redirectChanges(db, joined(redirects));
  });
}

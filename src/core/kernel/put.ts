/**
 * The one write path, for edits, imports, restores and sync alike. The records, their changeset, the clock
 * and all that is derived from them commit together.
 */
import { isErased, mergeCells, type Cell, type Cells, type StoredRecord } from './cells';
import { recordChanges, type CellChanges, type RecordChange } from './changesets';
import { observeStamps, stampOver } from './clock';
import type { Edit } from './edit';
import { finishErasure, spareUnseen } from './erasure';
import { ownersOf, type Kind, type SavedRecord } from './kinds';
import { readRecord, readWithDependents, type RecordSource } from './read';
import { RecordRows, type IncomingRecord } from './record-rows';
import type { Store } from './store';

const LARGE_BATCH = 1_000;
/** A large batch dirties index pages all over the file. With the usual cache and WAL, each would be written many times. */
const FOR_LARGE_BATCHES = 'PRAGMA cache_size = -32768; PRAGMA wal_autocheckpoint = 16000';

/** Derives the rows of the records, kind by kind. */
export function projectRecords(store: RecordSource, records: readonly SavedRecord[]): void {
  const byKind = new Map([...store.kinds.keys()].map((kind) => [kind, new Map<string, SavedRecord>()]));
  for (const record of records) byKind.get(record.kind)?.set(record.id, record);
  function touch(kind: string, id: string, hint?: unknown): void {
    const record: SavedRecord | undefined = byKind.get(kind)?.get(id) ?? readRecord(store, kind, id);
    if (!record) return;
    record.hint = hint;
    record.changedCells = undefined;
    byKind.get(kind)?.set(id, record);
  }
  for (const [kind, batch] of byKind)
    if (batch.size) store.kinds.get(kind)?.project?.(store.db, [...batch.values()], touch);
}

/** The edit's cells, stamped so that each beats the one that it replaces. */
function lifted(cells: Cells, held: Cells, { stamp }: Edit): Cells {
  let result: Record<string, Cell> = cells;
  for (const key in cells) {
    const cell = cells[key] as Cell;
    const over = cell[0] === stamp && Object.hasOwn(held, key) ? stampOver(stamp, held[key]?.[0]) : cell[0];
    if (over !== cell[0]) result = { ...result, [key]: [over, cell[1]] };
  }
  return result;
}

function changeOf({ kind, id, cells }: StoredRecord, held: Cells, { isBookkeeping }: Kind): RecordChange[] {
  if (cells === held || isErased(cells)) return [];
  if (Object.keys(held).length === 0) return [{ kind, id, cells: null }];
  const changes = Object.entries(cells)
    .filter(([key, cell]) => cell !== held[key] && !isBookkeeping?.(key))
    .map(([key, cell]): [string, CellChanges[string]] => [key, [held[key] ?? null, cell]]);
  return changes.length ? [{ kind, id, cells: Object.fromEntries(changes) }] : [];
}

/** Hears of each record that changes, with what it held, before any row is derived from it. */
export type Observer = (record: StoredRecord, held: Cells) => void;

function commit(
  store: Store,
  rows: RecordRows,
  records: readonly IncomingRecord[],
  edit?: Edit,
  observe?: Observer,
): SavedRecord[] {
  const { db, kinds } = store;
  const changes: RecordChange[] = [];
  const isMarker = ({ cells }: StoredRecord): boolean => isErased(cells);
  for (const record of [...records.filter(isMarker), ...records.filter((each) => !isMarker(each))]) {
    const kind = kinds.get(record.kind) ?? {};
    if (ownersOf(kinds, record).some((key) => isMarker(rows.get(kind.owner?.kind ?? '', key)))) continue;
    const row = rows.get(record.kind, record.id);
    const held = row.cells;
    rows.merge(edit && !row.isNew ? { ...record, cells: lifted(record.cells, held, edit) } : record);
    if (edit) changes.push(...changeOf(row, held, kind));
    if (row.cells !== held) observe?.(row, held);
  }
  const changed = rows.save();
  if (changed.length === 0) return changed;
  if (edit) recordChanges(db, edit, changes);
  for (const marker of changed.filter(isMarker)) finishErasure(store, marker);
  if (records.length === 1) (changed[0] as SavedRecord).changedCells = Object.keys(records[0]?.cells ?? {});
  projectRecords(store, changed);
  observeStamps(store, changed);
  return changed;
}

function inTransaction<Result>({ db }: Store, size: number, work: () => Result): Result {
  if (size >= LARGE_BATCH) db.exec(FOR_LARGE_BATCHES);
  return db.write(work);
}

/** Writes records that are made here. With an edit, they go into its changeset. Returns those that changed anything. */
export const putRecords = (store: Store, records: readonly StoredRecord[], edit?: Edit): StoredRecord[] =>
  inTransaction(store, records.length, () => commit(store, new RecordRows(store, records), records, edit));

export interface Merged {
  changed: StoredRecord[];
  /** What this store holds, and whoever gave the records lacks: more cells, an erasure, or a copy that outlived one. */
  ahead: Pick<StoredRecord, 'kind' | 'id'>[];
}

/** Takes in records that were made elsewhere. Their erasures spare what they never saw. */
export function mergeRecords(store: Store, records: readonly IncomingRecord[], observe?: Observer): Merged {
  return inTransaction(store, records.length, () => {
    const rows = new RecordRows(store, records);
    const spared = spareUnseen(
      store,
      records
        .filter(({ cells }) => isErased(cells))
        .map((marker) => ({ marker, records: readWithDependents(store, marker.kind, marker.id) })),
    );
    const changed = commit(store, rows, [...records, ...spared], undefined, observe);
    const ahead = records.flatMap((record): StoredRecord[] => {
      const ownerKind = store.kinds.get(record.kind)?.owner?.kind ?? '';
      const markers = ownersOf(store.kinds, record)
        .map((key) => rows.get(ownerKind, key))
        .filter(({ cells }) => isErased(cells));
      if (markers.length) return markers;
      const { cells } = rows.get(record.kind, record.id);
      return cells === record.cells || mergeCells(record.cells, cells) === record.cells ? [] : [record];
    });
    return { changed, ahead: [...ahead, ...spared] };
  });
}

import { journalChange } from '../backup/journal';
import { projectMemory, removeMemory } from '../memory/projection';
import { projectRelationship, relationshipEnds } from '../relationship/projection';
import type { Store } from '../store';
import { memoryOfRevision, projectRevision } from '../text/revisions';
import { projectWorkspace } from '../workspace/aliases';
import { isErased, mergeCells, type Cells, type StoredRecord } from './cells';
import { observeStamps } from './clock';
import { readCells } from './read';

export interface IncomingRecord extends StoredRecord {
  /** Set on a record that came from the remote. */
  remoteVersion?: number;
}

/** The memories that a record hangs on. It goes when one of them is deleted for good. */
export function ownersOf({ kind, id, cells }: StoredRecord): string[] {
  if (kind === 'revision') return [memoryOfRevision(id)];
  if (kind === 'position') return [id];
  const ends = kind === 'relationship' ? relationshipEnds(cells) : undefined;
  return ends ? [ends.from_memory_id, ends.to_memory_id] : [];
}

/** Merges one record into its row, and returns the result if that changed. */
function mergeRecord({ db }: Store, { kind, id, cells, remoteVersion }: IncomingRecord): Cells | undefined {
  const row = db.get<{ cells: string; remote_version: number | null }>(
    'SELECT cells, remote_version FROM records WHERE kind = ? AND id = ?',
    [kind, id],
  );
  const held = row ? (JSON.parse(row.cells) as Cells) : {};
  const merged = mergeCells(held, cells);
  const pending = remoteVersion === undefined || mergeCells(cells, held) !== cells ? 1 : 0;
  if (merged === held) {
    if (remoteVersion === undefined) return undefined;
    db.run('UPDATE records SET pending = ?, remote_version = ? WHERE kind = ? AND id = ?', [
      pending,
      remoteVersion,
      kind,
      id,
    ]);
    return undefined;
  }
  if (remoteVersion === undefined) journalChange(db, { kind, id, cells }, held);
  db.run('INSERT OR REPLACE INTO records (kind, id, pending, remote_version, cells) VALUES (?, ?, ?, ?, ?)', [
    kind,
    id,
    pending,
    remoteVersion ?? row?.remote_version ?? null,
    JSON.stringify(merged),
  ]);
  return merged;
}

/**
 * The one write path, for edits, imports and sync alike. The records, their need-to-push marks, the
 * clock and all that is derived from them commit together. Returns the records that changed anything.
 */
export function putRecords(store: Store, records: readonly IncomingRecord[]): StoredRecord[] {
  const { db } = store;
  return db.write(() => {
    const changed: StoredRecord[] = [];
    const touchedMemories = new Set<string>();
    const memoryCells = new Map<string, Cells | undefined>();
    const cellsOfMemory = (id: string): Cells | undefined => {
      if (!memoryCells.has(id)) memoryCells.set(id, readCells(db, 'memory', id));
      return memoryCells.get(id);
    };

    for (const record of records) {
      if (ownersOf(record).some((owner) => isErased(cellsOfMemory(owner)))) continue;
      const cells = mergeRecord(store, record);
      if (!cells) continue;
      const { kind, id } = record;
      changed.push({ kind, id, cells });
      if (kind === 'memory') {
        memoryCells.set(id, cells);
        touchedMemories.add(id);
      } else if (kind === 'revision') {
        projectRevision(db, id, cells);
        touchedMemories.add(memoryOfRevision(id));
      } else if (kind === 'relationship') {
        projectRelationship(db, id, cells);
      } else if (kind === 'workspace') {
        for (const movedId of projectWorkspace(db, id, cells)) touchedMemories.add(movedId);
      }
    }

    for (const id of touchedMemories) {
      const cells = cellsOfMemory(id);
      if (isErased(cells)) removeMemory(db, id);
      else if (cells) projectMemory(db, id, cells);
    }
    observeStamps(
      store,
      changed.flatMap(({ cells }) => Object.values(cells).map(([stamp]) => stamp)),
    );
    return changed;
  });
}

/** A backup's records under the keys that they have in the store today. Nothing else of it is read. */
import { isErased, type Cells, type StoredRecord } from '../../kernel/cells';
import { erasureNote, hasSeen } from '../../kernel/erasure';
import { familyOf, idInKey, nextGeneration } from '../../kernel/keys';
import { keysOf, rekeyRecord } from '../../kernel/kinds';
import { keysWithId, readCells, readRecord, type RecordSource } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { findKey } from '../../model/memory/names';
import { memoryOfRevision } from '../../model/text/revisions';
import type { Database } from '../../platform/db/database';
import { readLedger, readLedgerJson } from '../../platform/ledger';
import { idsInFormat1, keyInFormat1, unplacedKey, upgradeRecord } from '../storage/format-1';
import { memoryState, type MemoryState } from '../undo/memory-state';

export class BackupRecords {
  private readonly source: RecordSource;
  private readonly isFormat1: boolean;
  /** Markers outlive the store's file in the ledger. Format 1 noted bare ids there. */
  private readonly ledger: Map<string, StoredRecord>;
  private readonly erasedIds: Set<string>;
  private readonly keys = new Map<string, string | null>();

  constructor(
    private readonly store: Store,
    private readonly db: Database,
  ) {
    this.source = { db, kinds: store.kinds };
    this.isFormat1 = db.value('PRAGMA other.user_version') === 1;
    const markers = readLedgerJson<StoredRecord>(store.db.path, 'marker');
    this.ledger = new Map(markers.map((marker) => [`${marker.kind} ${marker.id}`, marker]));
    this.erasedIds = readLedger(store.db.path, 'memory');
  }

  idsOf(kind: string): string[] {
    return this.db.column('SELECT id FROM records WHERE kind = ? ORDER BY change', [kind]);
  }

  holds(kind: string, id: string): boolean {
    return readCells(this.db, kind, id) !== undefined;
  }

  /** Without those of memories and their revisions. */
  otherKinds(): string[] {
    return this.db.column("SELECT DISTINCT kind FROM records WHERE kind NOT IN ('memory', 'revision')");
  }

  /** The ids of a memory's records: one, and one more for each move. */
  families(): string[][] {
    const families = new Map<string, string[]>();
    for (const id of this.idsOf('memory')) {
      const name = this.isFormat1 ? id : familyOf(id);
      families.set(name, [...(families.get(name) ?? []), id]);
    }
    return [...families.values()];
  }

  /** Undefined if it, or what it hangs on, is deleted permanently. */
  record(kind: string, id: string): StoredRecord | undefined {
    const record = readRecord(this.source, kind, id) as StoredRecord;
    const { kinds } = this.store;
    const ownerKind = kinds.get(kind)?.owner?.kind ?? kind;
    const names = this.isFormat1 ? idsInFormat1(record) : keysOf(kinds, record);
    if (names.some((name) => this.keyInStore(ownerKind, name) === null)) return undefined;
    const keyFor = (name: string): string => this.keyInStore(ownerKind, name) ?? name;
    return this.isFormat1 ? upgradeRecord(record, keyFor) : rekeyRecord(kinds, record, keyFor);
  }

  /** As the backup has it, although it has been taken back from a team since. */
  takenBack(id: string): MemoryState | undefined {
    const isTakenBack = erasureNote(readCells(this.store.db, 'memory', id) ?? {}).taken_back;
    return isTakenBack && memoryState(this.db, id);
  }

  /** Oldest first, so that each is stored as a delta of the one before. */
  revisionIdsOf(id: string): string[] {
    // `A` is the character after `@`, which ends the memory's part of a revision's key.
    return this.db
      .column<string>(
        "SELECT id FROM records WHERE kind = 'revision' AND id > ?1 || '@' AND id < ?1 || 'A' ORDER BY change",
        [id],
      )
      .filter((revision) => memoryOfRevision(revision) === id);
  }

  /** Null if an erasure saw it. A copy that none saw lives on under the next generation of its key. */
  private keyInStore(kind: string, name: string): string | null {
    const slot = `${kind} ${name}`;
    if (!this.keys.has(slot)) this.keys.set(slot, this.followErasures(kind, name));
    return this.keys.get(slot) ?? null;
  }

  private followErasures(kind: string, name: string): string | null {
    const { db } = this.store;
    const own = readRecord(this.source, kind, name);
    let key = name;
    if (this.isFormat1) key = own && !isErased(own.cells) ? keyInFormat1(name, own.cells) : unplacedKey(name);
    if (!own || isErased(own.cells)) return key;
    // The ledger and format 1's markers speak only for what the store knows nothing of: an id may have been used anew.
    const id = idInKey(key);
    const markerAt = (at: string): Cells | undefined =>
      readCells(db, kind, at) ?? this.ledger.get(`${kind} ${at}`)?.cells;
    if (kind === 'memory' && !readCells(db, kind, key)) {
      const earlier = [unplacedKey(id), ...(this.isFormat1 ? keysWithId(db, kind, id) : [])].map(markerAt);
      const isMarked = earlier.some((cells) => cells?.erased?.[1] === true);
      if (isMarked || (this.erasedIds.has(id) && !markerAt(key) && !findKey(db, id))) return null;
    }
    for (let cells = markerAt(key); cells && isErased(cells); cells = markerAt(key)) {
      const revisions = this.revisionIdsOf(name).flatMap(
        (each) => readRecord(this.source, 'revision', each) ?? [],
      );
      if (hasSeen({ marker: { kind, id: key, cells }, records: [own, ...revisions] }) !== false) return null;
      key = nextGeneration(key);
    }
    return key;
  }
}

import { isDeepStrictEqual } from 'node:util';
import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import { titleOf } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { isErased, type Cells, type StoredRecord } from '../../kernel/cells';
import { erasureNote } from '../../kernel/erasure';
import { familyOf, idInKey, isKey, isPrivatePlace, parseKey, UNKNOWN_PLACE } from '../../kernel/keys';
import { noteOwnNames, readPeople } from '../../kernel/people';
import { putRecords } from '../../kernel/put';
import { keysWithId, readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { findKey, nameOf } from '../../model/memory/names';
import type { RevisionGraph } from '../../model/text/revision-graph';
import { graphOf, idOfRevision, revisionBody } from '../../model/text/revisions';
import { inBatches } from '../../platform/batches';
import { attach } from '../../platform/db/attached';
import { faultOfBackup, typedPath } from '../backup/backup-file';
import { ensureBackup } from '../backup/create';
import { restoreGaps } from '../conversations/settings';
import { isStoreDamaged } from '../health/integrity';
import { recover } from '../health/recover';
import { forgetLostStore, isBackupOfNewStore } from '../storage/lost-store';
import { memoryState, type MemoryState } from '../undo/memory-state';
import { emptyReversal, isLinked, Reverter } from '../undo/reverter';
import { BackupRecords } from './backup-records';

const graphOfRecords = (revisions: readonly StoredRecord[]): RevisionGraph =>
  graphOf(
    revisions.flatMap((record) => {
      const stamp = record.cells.body?.[0];
      const body = revisionBody(record.cells);
      return stamp && body ? { id: idOfRevision(record.id), parents: body.parents, stamp, body } : [];
    }),
  );

class Restore {
  erased = 0;
  constructor(
    private readonly store: Store,
    private readonly backup: BackupRecords,
    private readonly reverter: Reverter,
  ) {}

  /** Records that the store lacks keep their stamps, so that they merge with other devices' copies. */
  private add(records: readonly StoredRecord[]): void {
    if (!this.reverter.dryRun) putRecords(this.store, records, this.reverter.edit);
  }

  /** So that no import brings it back. What lives here is never erased by a restore. */
  private addMarker(marker: StoredRecord): void {
    const { db } = this.store;
    const isKnown =
      isKey(marker.id) && parseKey(marker.id).place === UNKNOWN_PLACE
        ? keysWithId(db, marker.kind, idInKey(marker.id)).length > 0
        : readCells(db, marker.kind, marker.id);
    if (!isKnown && !this.reverter.dryRun) putRecords(this.store, [marker]);
  }

  /** The records that moves have made of the memory since. Each keeps its own words, and goes out of sight. */
  private movedSince(earlier: readonly MemoryState[]): MemoryState[] {
    const { db } = this.store;
    const shown = earlier.find(({ standing }) => standing !== 'retired');
    if (!shown) return [];
    return keysWithId(db, 'memory', idInKey(shown.key))
      .filter((key) => familyOf(key) === familyOf(shown.key) && !earlier.some((state) => state.key === key))
      .flatMap((key) => memoryState(db, key) ?? [])
      .filter(({ cells }) => cells.moved_in ?? cells.unplaced_past)
      .filter(({ cells }) => isDeepStrictEqual(cells.created?.[1], shown.cells.created?.[1]))
      .map((state) => ({ ...state, standing: 'retired' }));
  }

  /** A restore shares nothing again, so the memory gets its earlier words only where no team sees them. */
  private revertTakenBack(earlier: MemoryState): void {
    const { store, reverter } = this;
    const held = this.movedSince([earlier]).find(
      ({ key }) => findKey(store.db, nameOf(store.db, key)) === key,
    );
    if (!held) return;
    const { workspace, moved_in } = held.cells;
    const wanted = {
      ...earlier,
      key: held.key,
      conflicting: [],
      cells: { ...earlier.cells, ...(workspace && { workspace }), ...(moved_in && { moved_in }) },
    };
    if (isPrivatePlace(parseKey(held.key).place) && reverter.revertMemory([wanted]).length) return;
    const memory_id = nameOf(store.db, held.key);
    reverter.note({
      memory_id,
      title: titleOf(held.text),
      action: 'kept',
      fields: ['workspace'],
      text: null,
    });
  }

  memory(ids: readonly string[]): void {
    const { store, backup, reverter } = this;
    const found = ids.map((id) => ({ id, record: backup.record('memory', id) }));
    const livesOn = ids.some((id) => erasureNote(readCells(store.db, 'memory', id) ?? {}).taken_back);
    if (
      !livesOn &&
      found.some(({ record }) => !record) &&
      found.every(({ record }) => !record || isErased(record.cells))
    )
      this.erased++;
    for (const state of found.flatMap(({ id, record }) => (!record && backup.takenBack(id)) || []))
      this.revertTakenBack(state);
    const earlier = found.flatMap(({ id, record }) => {
      if (record && isErased(record.cells)) this.addMarker(record);
      if (!record || isErased(record.cells)) return [];
      const revisions = backup.revisionIdsOf(id).flatMap((each) => backup.record('revision', each) ?? []);
      const state = memoryState(store.db, record.id, record.cells, graphOfRecords(revisions));
      return state ? { state, record, revisions, isHeld: !!memoryState(store.db, record.id) } : [];
    });
    const leaving = this.movedSince(earlier.map(({ state }) => state));
    for (const { state, record, revisions } of earlier.filter(({ isHeld }) => !isHeld)) {
      // Format 1 left no record behind a move, and would take this one for a stale copy.
      const cells: Cells = leaving.length
        ? { ...record.cells, moved_in: [reverter.edit.stamp, true] }
        : record.cells;
      this.add([{ ...record, cells }, ...revisions]);
      if (state.standing === 'retired') continue;
      const memory_id = nameOf(store.db, state.key);
      reverter.note({ memory_id, title: titleOf(state.text), action: 'added', fields: [], text: null });
    }
    reverter.revertMemory([...earlier.flatMap(({ state, isHeld }) => (isHeld ? state : [])), ...leaving]);
  }

  other(kind: string, id: string): void {
    const { store, reverter } = this;
    const record = this.backup.record(kind, id);
    if (!record) return;
    if (isErased(record.cells)) return this.addMarker(record);
    const isHeld = readCells(store.db, kind, record.id);
    const { keepsPresentOnRestore, countedAs } = store.kinds.get(kind) ?? {};
    if (keepsPresentOnRestore) {
      if (!isHeld && countedAs) reverter.report[countedAs]++;
      if (!isHeld && !reverter.dryRun) putRecords(store, [record]);
    } else if (isHeld) {
      if (!reverter.revertRecord(record) && kind === 'relationship')
        reverter.revertMovedLink(record, (key) => this.backup.holds(kind, key));
    } else {
      if (kind !== 'relationship') reverter.report.others.reverted++;
      else if (isLinked(record.cells)) reverter.report.relationships.linked++;
      this.add([record]);
    }
  }
}

export async function restoreBackup(
  call: Call,
  input: ParsedInput<'restore_backup'>,
): Promise<Output<'restore_backup'>> {
  const { dry_run } = input;
  const file = typedPath(input.file, call.environment);
  call.emit({ type: 'progress', label: 'Checking the backup and the store', done: 0, total: null });
  const fault = faultOfBackup(file, call.environment.databasePath);
  if (fault) throw new LociError(fault);
  const damaged = isStoreDamaged(call);

  const { db: backup, detach } = attach(file);
  try {
    const held = backup.value<number>('SELECT count(*) FROM memories') ?? 0;
    if (damaged && dry_run)
      return { ...emptyReversal(true), held, erased: 0, damaged, recovery: null, backup: null };

    const recovery = damaged ? await recover(call, { mayBeEmpty: held > 0 }) : null;
    const before = dry_run ? null : ensureBackup(call.store, 'restore', file);
    const reverter = new Reverter(call, { as: 'restore', dryRun: dry_run });
    // Once the file is replaced it is too late to cancel: the person must learn what was lost.
    const task = recovery ? { ...call, signal: new AbortController().signal } : call;
    const records = new BackupRecords(call.store, backup);
    const restore = new Restore(call.store, records, reverter);
    if (!dry_run) restoreGaps(call.store, backup);
    // A backup is the person's own, whatever they were called on that machine.
    if (!dry_run) call.store.db.write(() => noteOwnNames(call.store.db, readPeople(backup).here));
    // Links first: taking back a move goes by them.
    for (const kind of records.otherKinds())
      await inBatches(
        task,
        { label: 'Links, positions and conversations', items: records.idsOf(kind), readOnly: dry_run },
        reverter.eachOf((id) => restore.other(kind, id)),
      );
    await inBatches(
      task,
      { label: 'Memories', items: records.families(), readOnly: dry_run },
      reverter.eachOf((ids) => restore.memory(ids)),
    );
    if (!dry_run && !isBackupOfNewStore(call.store.db, backup)) forgetLostStore(call.store.db);
    return { ...reverter.finish(), held, erased: restore.erased, damaged, recovery, backup: before };
  } finally {
    detach();
  }
}

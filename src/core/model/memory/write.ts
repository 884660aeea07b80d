/** The steps that every write of a memory is made of. Call them inside a write transaction. */
import type { Memory, MemoryText } from '../../../shared/memory';
import type { Author } from '../../../shared/values';
import { CellWriter } from '../../kernel/cell-writer';
import { isErased, type StoredRecord } from '../../kernel/cells';
import { deviceOf, isEdit, nextStamp } from '../../kernel/clock';
import type { Edit, Stamped } from '../../kernel/edit';
import { erasureMarker } from '../../kernel/erasure';
import { entityId } from '../../kernel/ids';
import { isPrivateScope, makeKey, type ScopeId } from '../../kernel/keys';
import { putRecords } from '../../kernel/put';
import { keysWithId, readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { inheritOrigins, type Origin } from '../origin';
import { relinkUndoneImport } from '../relationship/relink';
import { sealRevisions } from '../text/open-revisions';
import { loadRevisionGraph, revisionRecord } from '../text/revisions';
import { currentScope } from '../workspace/aliases';
import { scopeIn } from '../workspace/scope';
import { readFields, writeProperties, type MemoryProperties } from './fields';
import { findKey, hiddenKeysOf, keyOf, nameOf } from './names';
import { findMemory } from './read';

export interface NewMemory {
  id?: string;
  text: MemoryText;
  properties: Partial<MemoryProperties>;
  workspace: ScopeId;
  /** Of the words that it is made of. */
  origins?: readonly Origin[] | undefined;
}

/** Starts the cells of a new record. */
export function birthWriter(scope: ScopeId, { stamp }: Stamped): CellWriter {
  const writer = new CellWriter({}, stamp);
  writer.set('workspace', scope);
  // Two devices' imports of one file merge into one set of cells. This tells an erasure that it saw both.
  if (!isEdit(stamp)) writer.set(`born/${deviceOf(stamp)}`, true);
  return writer;
}

export const memoryWriter = ({ db }: Store, id: string, edit: Edit): CellWriter =>
  new CellWriter(readCells(db, 'memory', keyOf(db, id)) ?? {}, edit.stamp);

/** Saves the writer's cells and any revisions, and marks the memory as updated. False if there was nothing to save. */
export function saveMemory(
  store: Store,
  id: string,
  edit: Edit,
  writer: CellWriter,
  revisions: StoredRecord[] = [],
): boolean {
  if (writer.isEmpty && revisions.length === 0) return false;
  writer.set('updated', { at: edit.at, by: edit.by });
  putRecords(store, [{ kind: 'memory', id: keyOf(store.db, id), cells: writer.cells }, ...revisions], edit);
  return true;
}

function freeEntityId({ db }: Store, workspace: ScopeId, name: string): string {
  for (let generation = 0; ; generation++) {
    const id = entityId(
      scopeIn(currentScope(db, workspace), { private: isPrivateScope(workspace) }),
      name,
      generation,
    );
    if (keysWithId(db, 'memory', id).length === 0) return id;
  }
}

export function createMemory(store: Store, memory: NewMemory, edit: Edit): Memory {
  const { text, properties, workspace } = memory;
  const id =
    memory.id ??
    (properties.type === 'entity' && text.title !== null
      ? freeEntityId(store, workspace, text.title)
      : store.newId());
  const key = makeKey(id, workspace);
  inheritOrigins(store, key, memory.origins ?? []);
  const writer = birthWriter(workspace, edit);
  writeProperties(writer, properties);
  writer.set('created', { at: edit.at, by: edit.by });
  writer.startCounter('use_count', 1);
  putRecords(
    store,
    [{ kind: 'memory', id: key, cells: writer.cells }, revisionRecord(key, text, [], edit)],
    edit,
  );
  return findMemory(store.db, memory.id === undefined ? id : nameOf(store.db, key)) as Memory;
}

export function writeTrashed(
  store: Store,
  memory: Memory,
  edit: Edit,
  writer: CellWriter,
  trashed: boolean,
): void {
  if (trashed === (memory.trashed_at !== null)) return;
  const { db } = store;
  const key = keyOf(db, memory.id);
  if (!trashed) relinkUndoneImport(store, key, edit);
  sealRevisions(db, [key]);
  const heads = loadRevisionGraph(db, key).heads();
  writer.set('trashed', trashed ? { at: edit.at, heads: heads.map(({ id }) => id) } : null);
  // Only restoring what a move left behind calls that off. A copy that an unseen edit kept in sight is still to be taken back.
  if (!trashed && readFields(readCells(db, 'memory', key) ?? {}).trashed?.moved !== undefined)
    writer.set('moved', null);
}

/** A use is not an update: it leaves `updated_at` alone. */
export function countUse(store: Store, id: string, edit: Edit, writer = memoryWriter(store, id, edit)): void {
  writer.increment('use_count');
  writer.set('last_used', edit.at);
  putRecords(store, [{ kind: 'memory', id: keyOf(store.db, id), cells: writer.cells }], edit);
}

/** Deletes the memories permanently, with the records that their moves left behind. */
export function eraseRecordsOf(store: Store, ids: readonly string[], by?: Author): void {
  const { db } = store;
  const stamp = nextStamp(store);
  const keys = ids.flatMap((id) => [findKey(db, id) ?? [], hiddenKeysOf(db, id)].flat());
  putRecords(
    store,
    keys
      .filter((key) => !isErased(readCells(db, 'memory', key)))
      .map((key) => erasureMarker(store, 'memory', key, stamp, { by })),
  );
}

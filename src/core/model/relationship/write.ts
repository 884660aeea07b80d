/** The steps that every write of a relationship is made of. They go by ids. Call them inside a write transaction. */
import { CellWriter } from '../../kernel/cell-writer';
import type { Cell, Cells } from '../../kernel/cells';
import type { Edit } from '../../kernel/edit';
import { relationshipId } from '../../kernel/ids';
import { putRecords } from '../../kernel/put';
import { readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import type { Database } from '../../platform/db/database';
import { findKey, keyOf } from '../memory/names';
import {
  LINK_WORDS,
  linkKey,
  RELATIONSHIP_DEFAULTS,
  relationshipEnds,
  writeRelationshipProperties,
  type Ends,
  type RelationshipProperties,
  type RelationshipRow,
} from './projection';
import { wikiTextOf } from './wiki-links';

function save(store: Store, ends: Ends, edit: Edit, change: (writer: CellWriter) => void): void {
  const id = linkKey(ends);
  const writer = new CellWriter(readCells(store.db, 'relationship', id) ?? {}, edit.stamp);
  change(writer);
  // Always there, so that the write is known to hang on its ends.
  writer.cells.ends = [edit.stamp, ends];
  if (Object.keys(writer.cells).length === 1) return;
  writer.set('updated', { at: edit.at, by: edit.by });
  putRecords(store, [{ kind: 'relationship', id, cells: writer.cells }], edit);
}

const presentCells = (cells: Cells, { stamp }: Edit): Record<string, Cell> =>
  Object.fromEntries(
    Object.entries(cells).flatMap(([name, [, value]]) => (value === null ? [] : [[name, [stamp, value]]])),
  );

interface HeldLink {
  row: RelationshipRow;
  held: Cells;
  heldEnds: Ends;
}

const findRow = (db: Database, id: string): RelationshipRow | undefined =>
  db.get<RelationshipRow>('SELECT * FROM relationships WHERE id = ?', [id]);

function withRecord(db: Database, row: RelationshipRow | undefined): HeldLink | undefined {
  const held = (row && readCells(db, 'relationship', row.key)) ?? {};
  const heldEnds = relationshipEnds(held);
  return row && heldEnds && { row, held, heldEnds };
}

/** Copies a link that hangs on what a move left behind to the records that are shown, with its words. */
export function carryOverLink(store: Store, id: string, edit: Edit): void {
  const found = withRecord(store.db, findRow(store.db, id));
  if (found) carryOver(store, found, edit);
}

function carryOver(store: Store, { row, held, heldEnds }: HeldLink, edit: Edit): Ends {
  const { db } = store;
  const ends = {
    from_memory_id: findKey(db, row.from_memory_id) ?? heldEnds.from_memory_id,
    to_memory_id: findKey(db, row.to_memory_id) ?? heldEnds.to_memory_id,
    type: row.type,
  };
  if (linkKey(ends) === row.key) return ends;
  const cells = {
    ...presentCells(held, edit),
    ends: [edit.stamp, ends] as const,
    updated: [edit.stamp, { at: edit.at, by: edit.by }] as const,
  };
  // The copy is in no changeset: taking it back would remove the link.
  putRecords(store, [{ kind: 'relationship', id: linkKey(ends), cells }]);
  return ends;
}

/** A link that has no record yet is first made. One that a move left behind is carried over, unless that would publish its words unasked. */
export function editRelationship(
  store: Store,
  id: string,
  edit: Edit,
  change: (writer: CellWriter) => void,
): void {
  const { db } = store;
  const row = findRow(db, id);
  if (row?.key === '') {
    link(store, row, { metadata: { wiki_link: wikiTextOf(row) } }, edit);
    return editRelationship(store, id, edit, change);
  }
  const found = withRecord(db, row);
  if (!found) return;
  const { held, heldEnds } = found;
  const trial = new CellWriter(held, edit.stamp);
  change(trial);
  const hasWords = (cells: Cells): boolean =>
    Object.entries(cells).some(([name, [, value]]) => value && LINK_WORDS.test(name));
  const staysBehind = hasWords(held) && !hasWords(trial.cells);
  save(store, staysBehind ? heldEnds : carryOver(store, found, edit), edit, change);
}

/** Makes the link, or makes anew one that was unlinked, and returns its id. It checks neither the scopes nor the type. */
export function link(
  store: Store,
  { from_memory_id: from, to_memory_id: to, type }: Ends,
  properties: Partial<RelationshipProperties>,
  edit: Edit,
): string {
  const ends = { from_memory_id: keyOf(store.db, from), to_memory_id: keyOf(store.db, to), type };
  save(store, ends, edit, (writer) => {
    // Always stamped, so that it also beats an earlier unlink that has not arrived yet.
    writer.cells.unlinked = [edit.stamp, false];
    writer.set('created_at', edit.at);
    writer.startCounter('evidence_count', 1);
    writeRelationshipProperties(writer, RELATIONSHIP_DEFAULTS);
    writeRelationshipProperties(writer, properties);
  });
  return relationshipId(from, to, type);
}

export function setUnlinked(store: Store, id: string, unlinked: boolean, edit: Edit): void {
  editRelationship(store, id, edit, (writer) => writer.set('unlinked', unlinked, false));
}

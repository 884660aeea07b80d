/** A record keeps only the latest value of each cell, so what a rewind needs is noted as edits are made. */
import type { Database } from '../db/database';
import type { Cells, StoredRecord } from '../records/cells';
import { isEdit } from '../records/clock';
import type { Edit } from '../records/edit';

/** Cells that tell of use and authorship. Neither a restore nor a rewind takes them back. */
export const isBookkeeping = (key: string): boolean =>
  /^(created|updated|last_used|last_review_at|(use|review|cross_domain)_count\/.*)$/.test(key);

const currentEdits = new WeakMap<Database, Edit>();

export function noteEdit(db: Database, edit: Edit): void {
  currentEdits.set(db, edit);
}

/** Call inside the transaction that merges `record` into the cells `held`, if it changes them. */
export function journalChange(db: Database, { kind, id, cells }: StoredRecord, held: Cells): void {
  const edit = currentEdits.get(db);
  // Imports have their own undo.
  if (!edit || !isEdit(edit.stamp) || cells.erased || kind === 'position' || kind === 'workspace') return;
  const keys = Object.keys(cells).filter((key) => cells[key]?.[0] === edit.stamp);
  const changed = keys.filter((key) => !isBookkeeping(key));
  const isNew = Object.keys(held).length === 0;
  if ((isNew ? keys : changed).length === 0) return;
  const replaced = Object.fromEntries(changed.map((key) => [key, held[key] ?? null]));
  db.run('INSERT INTO edit_journal (at, client, stamp, kind, id, replaced) VALUES (?, ?, ?, ?, ?, ?)', [
    edit.at,
    edit.by.client,
    edit.stamp,
    kind,
    id,
    isNew ? null : JSON.stringify(replaced),
  ]);
}

/** Forgets what was deleted for good, and autosaves that a later one replaced. */
export function pruneJournal(db: Database): void {
  db.run(
    `DELETE FROM edit_journal WHERE CASE kind
       WHEN 'memory' THEN id NOT IN (SELECT id FROM memories)
       ELSE NOT EXISTS (SELECT 1 FROM records WHERE kind = edit_journal.kind AND id = edit_journal.id) END`,
  );
}

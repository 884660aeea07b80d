/**
 * A record keeps only the latest value of each cell, so what an undo needs is noted as edits are made.
 * All that one call commits is one changeset. A revert is a changeset too, linked to those that it took
 * back, and whether one is undone is derived from these links.
 */
import type { RevertOutcome } from '../../shared/operations/undo';
import type { Database } from '../platform/db/database';
import { jsonRows } from '../platform/db/json-rows';
import type { Caller } from './call';
import type { Cell } from './cells';
import { isEdit, type Rank, type Stamp } from './clock';
import type { Edit } from './edit';

export type CellChanges = Record<string, [before: Cell | null, after: Cell]>;

export interface RecordChange {
  kind: string;
  id: string;
  /** Null if the edit made the record. */
  cells: CellChanges | null;
}

export interface ChangesetRow {
  row: number;
  /** The call's. */
  id: string;
  at: string;
  /** Empty for what format 1 wrote. */
  operation: string;
  client: string;
  role: Caller['kind'];
  rank: Rank;
  /** Of its latest edit. */
  stamp: Stamp;
  /** Set for what another person changed, and a sync brought. */
  colleague: string | null;
}

export interface Revert {
  /** The row of the changeset that was reverted. */
  changeset: number;
  outcome: RevertOutcome;
}

/** The row of the edit's changeset. Called by itself, it notes a step that has no changes to revert. */
export function changesetOf(db: Database, { call, at, by, stamp }: Edit): number {
  const { kind, session, via = null } = call.caller;
  const row = db.value<number>('SELECT row FROM changesets WHERE id = ?', [call.id]);
  if (row === undefined) {
    return db.run(
      `INSERT INTO changesets (id, at, operation, client, role, session, rank, stamp, via)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      [call.id, at, call.operation, by.client, kind, session, isEdit(stamp) ? 'edit' : 'import', stamp, via],
    ).rowid;
  }
  db.run('UPDATE changesets SET stamp = ?1 WHERE row = ?2 AND stamp != ?1', [stamp, row]);
  return row;
}

export const findChangeset = (db: Database, id: string): ChangesetRow | undefined =>
  db.get<ChangesetRow>('SELECT * FROM changesets WHERE id = ?', [id]);

export const hasChanges = (db: Database, { row }: ChangesetRow): boolean =>
  db.value('SELECT 1 FROM changes WHERE changeset = ?', [row]) !== undefined;

/** The changesets that took this one back, latest first. */
export const revertsOf = (db: Database, { row }: ChangesetRow): ChangesetRow[] =>
  db.all(
    'SELECT changesets.* FROM reverts JOIN changesets ON row = changeset WHERE reverted = ? ORDER BY row DESC',
    [row],
  );

/** The first of the changesets that this one took back. */
export const revertedBy = (db: Database, { row }: ChangesetRow): ChangesetRow | undefined =>
  db.get('SELECT changesets.* FROM reverts JOIN changesets ON row = reverted WHERE changeset = ?', [row]);

/** For an edit that replaces a record, as an autosave does: it takes over the changeset that made that one. */
export function continueChangeset(
  db: Database,
  { call, at }: Edit,
  replaced: Omit<RecordChange, 'cells'>,
): void {
  const change = db.get<{ row: number; changeset: number }>(
    'SELECT row, changeset FROM changes WHERE kind = ? AND id = ? ORDER BY row DESC LIMIT 1',
    [replaced.kind, replaced.id],
  );
  if (!change) return;
  db.run('DELETE FROM changes WHERE row = ?', [change.row]);
  db.run('UPDATE OR IGNORE changesets SET id = ?, at = ? WHERE row = ?', [call.id, at, change.changeset]);
}

/** Notes that the edit's changeset took back others. */
export function noteReverts(db: Database, edit: Edit, reverts: readonly Revert[]): void {
  if (reverts.length === 0) return;
  const row = changesetOf(db, edit);
  db.insertAll(
    'INSERT OR REPLACE INTO reverts',
    reverts.map(({ changeset, outcome }) => [row, changeset, outcome]),
  );
}

/** How far each changeset is undone, by row. A revert that is itself undone, or among the `ignored`, does not count. */
export function revertOutcomes(db: Database, ignored?: ReadonlySet<number>): Map<number, RevertOutcome> {
  const outcomes = new Map<number, RevertOutcome>();
  const reverts = jsonRows<[by: number, reverted: number, outcome: RevertOutcome]>(
    db,
    'SELECT json_array(changeset, reverted, outcome) AS json FROM reverts ORDER BY changeset DESC',
    [],
  );
  for (const [by, reverted, outcome] of reverts) {
    const stands = !ignored?.has(by) && !isUndone(outcomes.get(by));
    if (stands && !isUndone(outcomes.get(reverted))) outcomes.set(reverted, outcome);
  }
  return outcomes;
}

export const isUndone = (outcome: RevertOutcome | undefined): boolean =>
  outcome === 'all' || outcome === 'part';

/** Call inside the transaction that makes the changes. */
export function recordChanges(db: Database, edit: Edit, changes: readonly RecordChange[]): void {
  if (changes.length) addChanges(db, changesetOf(db, edit), changes);
}

/** Has the changes of some records count for the copies that take their places. */
export function redirectChanges(
  db: Database,
  copies: readonly [kind: string, from: string, to: string][],
): void {
  if (copies.length === 0) return;
  db.run(
    `WITH copies AS MATERIALIZED (SELECT value ->> 0 AS kind, value ->> 1 AS old, value ->> 2 AS new FROM json_each(?))
     UPDATE changes SET id = new FROM copies WHERE changes.kind = copies.kind AND id = old`,
    [JSON.stringify(copies)],
  );
}

export function addChanges(db: Database, changeset: number, changes: readonly RecordChange[]): void {
  db.insertAll(
    'INSERT OR FAIL INTO changes (changeset, kind, id, cells)',
    changes.map(({ kind, id, cells }) => [changeset, kind, id, cells && JSON.stringify(cells)]),
  );
}

export function forgetChangesetsBefore(db: Database, at: string): void {
  if (!db.value('SELECT at < ? FROM changesets ORDER BY row LIMIT 1', [at])) return;
  db.write(() => {
    db.run('DELETE FROM changes WHERE changeset IN (SELECT row FROM changesets WHERE at < ?)', [at]);
    db.run('DELETE FROM reverts WHERE reverted IN (SELECT row FROM changesets WHERE at < ?)', [at]);
    db.run('DELETE FROM changesets WHERE at < ?', [at]);
  });
}

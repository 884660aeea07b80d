/** The window's undo and redo. Both walk the changesets that were made there, so they outlast a reload. */
import { LociError } from '../../../shared/errors';
import type { Output } from '../../../shared/operations';
import { REWIND_DAYS, type Reversal, type UndoStep } from '../../../shared/operations/undo';
import { plural } from '../../../shared/plural';
import type { Call } from '../../kernel/call';
import {
  findChangeset,
  hasChanges,
  isUndone,
  noteReverts,
  revertedBy,
  revertOutcomes,
  revertsOf,
  type ChangesetRow,
} from '../../kernel/changesets';
import { timeOf } from '../../kernel/clock';
import { beginEdit } from '../../kernel/edit';
import type { Database } from '../../platform/db/database';
import { describeChangeset } from './describe-changeset';
import { revertChangesets } from './revert-changesets';
import { emptyReversal } from './reverter';

const MAX_STEPS = 500;
/** They have no changes to revert, and must not let an undo slip past them unsaid. */
const WITHOUT_CHANGES = ['import_memories', 'erase_memories', 'remove_sample', 'resolve_conflict'];

/**
 * The action that a chain of undos and redos began with, and whether the chain's last link undoes it. Taking
 * back a client's or a colleague's change is an action of its own.
 */
function chainOf(db: Database, changeset: ChangesetRow): { action: ChangesetRow; undoes: boolean } {
  const earlier = ['undo', 'redo'].includes(changeset.operation) && revertedBy(db, changeset);
  if (!earlier || earlier.role !== 'person' || earlier.colleague !== null)
    return { action: changeset, undoes: false };
  const { action, undoes } = chainOf(db, earlier);
  return { action, undoes: !undoes };
}

const actionOf = (db: Database, changeset: ChangesetRow): ChangesetRow => chainOf(db, changeset).action;

function nextSteps(db: Database): Record<'undo' | 'redo', ChangesetRow | undefined> {
  const outcomes = revertOutcomes(db);
  const steps = db
    .all<ChangesetRow>("SELECT * FROM changesets WHERE via = 'window' ORDER BY row DESC LIMIT ?", [MAX_STEPS])
    // An autosave goes on with an earlier changeset.
    .sort((a, b) => (timeOf(a.stamp) < timeOf(b.stamp) ? 1 : -1));
  const stands = (step: ChangesetRow): boolean =>
    !outcomes.has(step.row) && (hasChanges(db, step) || WITHOUT_CHANGES.includes(step.operation));
  const isDue = (step: ChangesetRow, asUndo: boolean): boolean => {
    if (!stands(step)) return false;
    const { action, undoes } = chainOf(db, step);
    return undoes === asUndo && isUndone(outcomes.get(action.row)) === asUndo;
  };
  // A new action ends what can be redone.
  const lastAction = steps.findIndex((step) => actionOf(db, step) === step);
  return {
    undo: steps.find((step) => isDue(step, false)),
    redo: steps.slice(0, lastAction < 0 ? undefined : lastAction).find((step) => isDue(step, true)),
  };
}

function toStep(db: Database, changeset: ChangesetRow | undefined): UndoStep | null {
  if (!changeset) return null;
  const { id, row, at, operation } = changeset;
  const records = db.value<number>(
    operation === 'import_memories'
      ? 'SELECT added + updated + linked FROM imports WHERE id = ?1 AND ?2'
      : "SELECT count(DISTINCT id) FROM changes WHERE changeset = ?2 AND kind IN ('memory', 'relationship') AND ?1 NOT NULL",
    [id, row],
  );
  return {
    changeset_id: id,
    label: describeChangeset(db, actionOf(db, changeset)),
    at,
    records: records ?? 0,
  };
}

export function getUndoSteps({ store: { db } }: Call): Output<'get_undo_steps'> {
  return db.read(() => {
    const { undo, redo } = nextSteps(db);
    return { undo: toStep(db, undo), redo: toStep(db, redo) };
  });
}

const nothingTo = (verb: string, remediation: string): LociError =>
  new LociError({ code: 'INVALID_INPUT', message: `There is nothing to ${verb}.`, remediation });

export function requireChangeset(db: Database, id: string): ChangesetRow {
  const changeset = findChangeset(db, id);
  if (changeset && !isUndone(revertOutcomes(db).get(changeset.row))) return changeset;
  throw nothingTo(
    'undo',
    changeset
      ? 'That change was undone already.'
      : `That changed nothing, or is more than ${REWIND_DAYS} days old. A memory's history and the backups go further back.`,
  );
}

/** An import's undo keeps an import's rank, so that it never beats an edit and the next import can bring it back. */
async function undoImport({ run }: Call, { id }: ChangesetRow): Promise<Reversal> {
  const { unlinked, ...memories } = await run('undo_import', { import_id: id });
  const empty = emptyReversal(false);
  return {
    ...empty,
    memories: { ...empty.memories, ...memories },
    relationships: { ...empty.relationships, unlinked },
  };
}

export async function undoChangeset(call: Call, changeset: ChangesetRow): Promise<Output<'undo'>> {
  const { db } = call.store;
  const label = describeChangeset(db, actionOf(db, changeset));
  if (changeset.operation === 'import_memories') {
    // Once it was undone and redone, the redo is what stands.
    const redo = revertsOf(db, changeset).flatMap((undo) => revertsOf(db, undo))[0];
    return { ...(await (redo ? revertChangesets(call, [redo]) : undoImport(call, changeset))), label };
  }
  if (hasChanges(db, changeset)) return { ...(await revertChangesets(call, [changeset])), label };
  db.write(() => noteReverts(db, beginEdit(call), [{ changeset: changeset.row, outcome: 'nothing' }]));
  throw new LociError({
    code: 'INVALID_INPUT',
    message: `${label.charAt(0).toUpperCase()}${label.slice(1)} cannot be undone.`,
    remediation: 'What it concerned was deleted permanently. Undo again to go on to the change before it.',
  });
}

export async function undoTogether(call: Call, ids: readonly string[]): Promise<Output<'undo'>> {
  const { db } = call.store;
  const changesets = [...new Set(ids)].map((id) => requireChangeset(db, id));
  const [first, second] = changesets as [ChangesetRow, ChangesetRow?];
  if (!second) return undoChangeset(call, first);
  return { ...(await revertChangesets(call, changesets)), label: plural(changesets.length, 'change') };
}

export function takeStep(
  call: Call,
  direction: 'undo' | 'redo',
  id: string | undefined,
): Promise<Output<'undo'>> {
  const { db } = call.store;
  const changeset = id === undefined ? nextSteps(db)[direction] : requireChangeset(db, id);
  if (changeset) return undoChangeset(call, changeset);
  throw nothingTo(direction, 'Activity has the changes that clients made.');
}

import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import { REWIND_DAYS, type EditorRole, type Reversal } from '../../../shared/operations/undo';
import { DAY_MS } from '../../../shared/time';
import type { Call } from '../../kernel/call';
import { isUndone, revertOutcomes, type ChangesetRow } from '../../kernel/changesets';
import { allOf, clause } from '../../platform/db/sql';
import { revertChangesets } from './revert-changesets';

const MAX_NAMED_CLIENTS = 20;
/** Imports have an undo of their own, and a revert that found nothing to do is no edit. */
const IS_EDIT = clause(
  "rank = 'edit' AND colleague IS NULL AND EXISTS (SELECT 1 FROM changes WHERE changeset = changesets.row)",
);

export const listEditors = ({ store }: Call): Output<'list_editors'> => ({
  editors: store.db.all(
    `SELECT client, role, count(*) AS edits, max(at) AS last_edit_at
     FROM changesets WHERE ${IS_EDIT.sql} GROUP BY client, role ORDER BY last_edit_at DESC`,
  ),
});

function requireRole(call: Call, { client, role }: ParsedInput<'rewind'>): EditorRole {
  const { sql, params } = allOf(
    clause("client = ? COLLATE NOCASE AND rank = 'edit' AND colleague IS NULL", client),
    role && clause('role = ?', role),
  );
  const [found, other] = call.store.db.column<EditorRole>(
    `SELECT DISTINCT role FROM changesets WHERE ${sql}`,
    params,
  );
  if (found && !other) return found;
  if (other) {
    throw new LociError({
      code: 'INVALID_INPUT',
      message: 'Both a client and your own edits go by that name.',
      remediation: 'Say which with `--role client` or `--role person`.',
      context: { parameter: 'role' },
    });
  }
  const known = [...new Set(listEditors(call).editors.map((editor) => editor.client))];
  throw new LociError({
    code: 'INVALID_INPUT',
    message: `No client of that name has edited on this device in the last ${REWIND_DAYS} days.`,
    remediation: known.length
      ? `Name one of: ${known.slice(0, MAX_NAMED_CLIENTS).join(', ')}.`
      : 'Rewind on the device where it ran, or restore a backup.',
    context: { parameter: 'client', value: client },
  });
}

export function rewind(call: Call, input: ParsedInput<'rewind'>): Promise<Reversal> {
  const { client, since, until, dry_run: dryRun } = input;
  const { db, nowMs } = call.store;
  const { sql, params } = allOf(
    IS_EDIT,
    clause('client = ? COLLATE NOCASE AND role = ?', client, requireRole(call, input)),
    clause('at >= ?', since),
    until && clause('at <= ?', until),
  );
  if (Date.parse(since) < nowMs() - REWIND_DAYS * DAY_MS) {
    const text = `Edits are remembered for ${REWIND_DAYS} days. To undo older ones, restore a backup.`;
    call.emit({ type: 'notice', text });
  }
  const changesets = db.all<ChangesetRow>(`SELECT * FROM changesets WHERE ${sql}`, params);
  // An edit and its undo that both lie in the span are both taken back, and cancel out.
  const outcomes = revertOutcomes(db, new Set(changesets.map(({ row }) => row)));
  const standing = changesets.filter(({ row }) => !isUndone(outcomes.get(row)));
  return revertChangesets(call, standing, { as: 'rewind', dryRun });
}

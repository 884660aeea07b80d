/** What a changeset did, in words that follow "Undo". They are derived when asked for, so none outlasts an erasure. */
import { plural } from '../../../shared/plural';
import { shorten } from '../../../shared/title';
import { revertedBy, type CellChanges, type ChangesetRow } from '../../kernel/changesets';
import { isPrivatePlace, parseKey, workspacePlace } from '../../kernel/keys';
import { namesOf } from '../../model/memory/names';
import { findMemory } from '../../model/memory/read';
import type { Database } from '../../platform/db/database';
import { fieldsOf } from './cell-differences';
import { readEffects, type Effects } from './changeset-effects';
import { markedStanding } from './memory-state';

const MAX_TITLE_SHOWN = 60;
const NAMED_OPERATIONS: Record<string, string> = {
  import_memories: 'the import',
  undo_import: 'taking back the import',
  restore_backup: 'the restore',
  rewind: 'the rewind',
  undo_call: 'taking back a client’s change',
  rename_workspace: 'renaming the workspace',
  join_workspaces: 'joining the workspaces',
  split_workspace: 'splitting the workspace',
  merge_memories: 'the merge',
  undo_merge: 'taking back the merge',
  resolve_conflict: 'settling the conflict',
  rearrange_map: 'rearranging the map',
  add_sample: 'adding the sample',
  erase_memories: 'deleting permanently',
  remove_sample: 'removing the sample',
};

function nameMemories(db: Database, effects: readonly Effects[]): string {
  const ids = [
    ...new Set(
      namesOf(
        db,
        effects.map(({ id }) => id),
      ).values(),
    ),
  ];
  const only = ids.length === 1 ? findMemory(db, ids[0] as string) : undefined;
  return only ? `“${shorten(only.title, MAX_TITLE_SHOWN)}”` : plural(ids.length, 'memory');
}

/** Undoing this may show a memory to a team again, which "moving" would not say. */
function describeMove(memories: readonly Effects[], name: string): string {
  const placesOf = (isMade: boolean): string[] =>
    memories.flatMap(({ id, madeBy }) => (!!madeBy === isMade ? parseKey(id).place : []));
  const from = placesOf(false);
  const to = placesOf(true);
  const isWithin =
    to.length > 0 && to.every((place) => from.map(workspacePlace).includes(workspacePlace(place)));
  if (!isWithin) return `moving ${name}`;
  return to.every(isPrivatePlace) ? `making ${name} private` : `making ${name} no longer private`;
}

function describeMemories(db: Database, memories: readonly Effects[]): string {
  const name = nameMemories(db, memories);
  const cells: CellChanges = Object.assign(
    {},
    ...memories.flatMap(({ edits }) => edits.map((edit) => edit.cells)),
  );
  const trashed = cells.trashed && markedStanding({ trashed: cells.trashed[1] });
  if (trashed === 'retired') return describeMove(memories, name);
  if (trashed) return trashed === 'live' ? `restoring ${name}` : `moving ${name} to the trash`;
  if (memories.some(({ madeBy }) => madeBy)) return `adding ${name}`;
  if (memories.some(({ revisions }) => revisions.size > 0)) return `the edit of ${name}`;
  return `changing the ${fieldsOf(Object.keys(cells)).join(', ').replaceAll('_', ' ')} of ${name}`;
}

function describeLinks(links: readonly Effects[]): string {
  const [{ madeBy, edits }] = links as [Effects];
  const isUnlinked = edits[0]?.cells.unlinked?.[1][1];
  if (links.length > 1 || (!madeBy && isUnlinked === undefined)) return 'the edit of a link';
  return isUnlinked ? 'removing a link' : 'adding a link';
}

export function describeChangeset(db: Database, changeset: ChangesetRow): string {
  if (Object.hasOwn(NAMED_OPERATIONS, changeset.operation))
    return NAMED_OPERATIONS[changeset.operation] as string;
  if (changeset.operation === 'undo') {
    const { colleague } = revertedBy(db, changeset) ?? {};
    return `taking back ${colleague ?? 'a client'}’s change`;
  }
  const effects = readEffects(db, [changeset]);
  const [memories = [], links = [], positions = []] = ['memory', 'relationship', 'position'].map((wanted) =>
    effects.filter(({ kind }) => kind === wanted),
  );
  if (memories.length) return describeMemories(db, memories);
  if (links.length) return describeLinks(links);
  return positions.length ? `moving ${nameMemories(db, positions)} on the map` : 'the change';
}

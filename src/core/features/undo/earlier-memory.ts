/** Works out how a memory's record would be without some changesets. */
import { isDeepStrictEqual } from 'node:util';
import type { MemoryText } from '../../../shared/memory';
import type { Cells } from '../../kernel/cells';
import type { ChangesetRow } from '../../kernel/changesets';
import { isEdit } from '../../kernel/clock';
import { readSeen } from '../../kernel/erasure';
import { readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { wordCells } from '../../model/memory/fields';
import { isHidden, nameOf } from '../../model/memory/names';
import { tipsOf } from '../../model/text/ancestry';
import type { RevisionGraph } from '../../model/text/revision-graph';
import { loadRevisionGraph } from '../../model/text/revisions';
import { fieldsOf } from './cell-differences';
import { cellsChangedSince, cellsWithout, type Effects } from './changeset-effects';
import { textWithout } from './earlier-text';
import { isEntity, markedStanding, memoryState, trashMarkOf, type MemoryState } from './memory-state';
import { isLinked } from './reverter';

export interface EarlierMemory {
  held: MemoryState;
  wanted: MemoryState;
  /** The fields that stay as they are, since someone has changed them since. */
  kept: string[];
  /** It is retired, and would otherwise be in the trash. */
  leavesTrashed?: boolean;
}

/** The cells that a link has once the changesets are reverted. */
export type LinkCells = (key: string) => Cells;

function hasTextOf(
  graph: RevisionGraph,
  ids: readonly string[],
  { cells, text }: { cells: Cells; text: MemoryText },
): boolean {
  const tips = graph.findAll(ids);
  return !!tips && isDeepStrictEqual(graph.derive(isEntity(cells), tipsOf(tips))?.text, text);
}

/** Format 1 moved a memory by changing its record, so what an edit before that replaced belongs to another scope. */
function withoutEditsBeforeMove(effects: Effects, { workspace, created }: Cells): Effects {
  const movedAt = workspace && workspace[0] !== created?.[0] ? workspace[0] : '';
  const isLater = ({ operation, stamp }: ChangesetRow): boolean => operation !== '' || stamp > movedAt;
  return {
    ...effects,
    edits: effects.edits.filter(({ changeset }) => isLater(changeset)),
    revisions: new Map([...effects.revisions].filter(([, by]) => isLater(by) || by === effects.madeBy)),
  };
}

/** Whether others' links would go out of sight. Those that a memory gained after a move follow it back. */
function hasLinksOfOthers(
  store: Store,
  { key, standing }: MemoryState,
  since: ChangesetRow,
  linkCells: LinkCells,
): boolean {
  const keys = store.db.column<string>(
    `SELECT relationships.key FROM relationships JOIN memories ON memories.id = iif(from_memory_id = ?1, to_memory_id, from_memory_id)
     WHERE (from_memory_id = ?1 OR to_memory_id = ?1) AND relationships.id != relationships.key AND trashed_at IS NULL`,
    [nameOf(store.db, key)],
  );
  return keys.some((id) => {
    const cells = linkCells(id);
    if (!isLinked(cells)) return false;
    const changed = cellsChangedSince(store, { kind: 'relationship', id, cells }, since);
    if (standing !== 'retired') return changed.length > 0;
    return !changed.includes('created_at') && changed.some((name) => name !== 'unlinked');
  });
}

/** What others have written in a record since a changeset made it, or brought it back after a move. */
function writtenSince(
  store: Store,
  graph: RevisionGraph,
  wanted: MemoryState,
  { since, heads }: { since: ChangesetRow; heads: readonly string[] },
  linkCells: LinkCells,
): string[] {
  const { key: id, cells } = wanted;
  const seen = trashMarkOf(cells)?.moved;
  const wasSeen = seen === undefined ? undefined : readSeen(seen);
  const labels = new Set(wordCells(cells).map(([name]) => name));
  const changed = cellsChangedSince(
    store,
    { kind: 'memory', id, cells },
    since,
    // A label that was written before the move, and came by sync after it, is as new as any.
    (name, stamp) => !wasSeen || !labels.has(name) || wasSeen(stamp) || stamp > (cells.trashed?.[0] ?? ''),
  );
  return [
    ...(hasTextOf(graph, heads, wanted) ? [] : ['content']),
    ...fieldsOf(changed).filter((name) => name !== 'trashed' && name !== 'moved'),
    ...(hasLinksOfOthers(store, wanted, since, linkCells) ? ['links'] : []),
  ];
}

/** Undefined if the record was deleted permanently. */
export function earlierMemory(store: Store, all: Effects, linkCells: LinkCells): EarlierMemory | undefined {
  const { db } = store;
  const { id: key, madeBy } = all;
  const graph = loadRevisionGraph(db, key);
  const held = memoryState(db, key, readCells(db, 'memory', key), graph);
  if (!held) return undefined;
  const effects = withoutEditsBeforeMove(all, held.cells);
  const revisions = [...effects.revisions].filter(([id]) => graph.find(id));
  const undone = new Set(revisions.flatMap(([id, by]) => (by === madeBy ? [] : id)));

  const { cells, kept: keptCells } = cellsWithout(store, held.cells, effects);
  const earlier = textWithout(graph, undone, isEntity(cells));
  const { text, conflicting } = earlier ?? held;
  const wanted: MemoryState = { ...held, cells, text, conflicting };
  const kept = fieldsOf(keptCells);
  if (!earlier || earlier.isPartial) kept.push('content');
  if (effects.edits.length < all.edits.length || effects.revisions.size < all.revisions.size)
    kept.push('workspace');

  const marked = markedStanding(cells);
  const trashEdit = effects.edits.findLast((edit) => edit.cells.trashed && edit.changeset !== madeBy);
  if (cells.trashed !== held.cells.trashed) {
    // Only what is out of the trash is put into it, whatever mark an earlier stay there has left.
    const written = trashEdit?.cells.trashed?.[1];
    const wasOut = marked === 'trashed' && !!written && markedStanding({ trashed: written }) === 'trashed';
    wanted.standing = wasOut ? 'live' : marked;
  }
  // An edit takes a memory out of the trash, and without the edit it is in there again.
  const markedHeads = trashMarkOf(cells)?.heads ?? [];
  const staysEdited = (): boolean =>
    wanted.standing === 'live' &&
    graph.nodes.some(
      ({ id, parents, stamp }) =>
        !undone.has(id) && isEdit(stamp) && parents.some((parent) => markedHeads.includes(parent)),
    );
  if (marked === 'trashed' && (wanted.standing === 'trashed' ? held.standing !== 'trashed' : undone.size > 0))
    wanted.standing = hasTextOf(graph, markedHeads, wanted) && !staysEdited() ? 'trashed' : 'live';
  if (
    wanted.standing === 'live' &&
    marked === 'trashed' &&
    held.standing === 'live' &&
    undone.size === 0 &&
    trashEdit
  )
    kept.push('content');

  // It has moved on since, and what the changesets replaced may not follow it there.
  if (held.standing === 'retired' && wanted.standing === 'retired')
    return { held, wanted: held, kept: isHidden(db, key) ? ['workspace'] : [] };

  // What the changesets brought into sight leaves it again, unless others have written in it.
  const since = madeBy ?? (wanted.standing === 'retired' ? trashEdit?.changeset : undefined);
  if (!since) return { held, wanted, kept };
  const leaving: MemoryState = { ...wanted, standing: !madeBy || cells.moved_in ? 'retired' : 'trashed' };
  if (leaving.standing === 'trashed' && held.standing === 'trashed' && wanted.standing === 'trashed')
    return { held, wanted: held, kept: [] };
  const born = revisions.flatMap(([id, by]) => (by === madeBy ? id : []));
  // Format 1 noted each autosave by itself, so its first revision may have been replaced.
  const roots = born.length ? born : graph.nodes.slice(-1).map(({ id }) => id);
  const heads = madeBy ? roots : markedHeads;
  const written = writtenSince(store, graph, leaving, { since, heads }, linkCells);
  if (written.length === 0) {
    const leavesTrashed =
      held.standing === 'trashed' && wanted.standing !== 'live' && (cells.trashed?.[0] ?? '') > since.stamp;
    return { held, wanted: { ...held, standing: leaving.standing }, kept: [], leavesTrashed };
  }
  const standing = wanted.standing === 'retired' ? held.standing : wanted.standing;
  return { held, wanted: { ...wanted, standing }, kept: [...kept, ...written] };
}

/**
 * A record never leaves the scope that it was born in. A move writes a fresh one that holds the present
 * state and no past, and retires the old one, which keeps its history where that was written.
 */
import { LociError } from '../../../shared/errors';
import type { Memory, MemoryContext, MemoryText } from '../../../shared/memory';
import { shorten } from '../../../shared/title';
import type { Cells, StoredRecord } from '../../kernel/cells';

import type { Edit } from '../../kernel/edit';
import { describeSeen, readSeen, writeOf } from '../../kernel/erasure';
import { shortHash } from '../../kernel/ids';
import { formatKey, parseKey, placeOf, type ScopeId } from '../../kernel/keys';
import { putRecords } from '../../kernel/put';
import { freeGeneration, readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { carryOverLink } from '../relationship/write';
import { sealRevisions } from '../text/open-revisions';
import type { RevisionGraph } from '../text/revision-graph';
import { idOfRevision, loadRevisionGraph, revisionRecord } from '../text/revisions';
import { readFields, wordCells, writeProperties } from './fields';
import { keyOf } from './names';
import { birthWriter } from './write';

/** Names a record's successor, and not its scope. */
export const digestOfKey = (key: string): string => shortHash(['key', key], 10);

const writesOfWords = (cells: Cells, graph: RevisionGraph): string[] => [
  ...graph.heads().map(({ stamp }) => writeOf('revision', stamp)),
  ...wordCells(cells).map(([, [stamp]]) => writeOf('memory', stamp)),
];

/** Another device's trashing may have replaced the move's mark, and then this still says that no word was missed. */
export function hasAllMoved(cells: Cells, graph: RevisionGraph): boolean {
  const seen = readFields(cells).moved?.seen;
  return seen !== undefined && writesOfWords(cells, graph).every(readSeen(seen));
}

/** The cells that put a record out of sight, until someone's words that were not seen here turn up in it. */
export function retirement({ db }: Store, key: string, edit: Edit, successor?: string): StoredRecord {
  sealRevisions(db, [key]);
  const [cells, graph] = [readCells(db, 'memory', key) ?? {}, loadRevisionGraph(db, key)];
  const labels = wordCells(cells).map(([, [stamp]]) => stamp);
  const seen = describeSeen(writesOfWords(cells, graph));
  const moved = { by: edit.by, seen, ...(successor && { to: digestOfKey(successor) }) };
  const trashed = { at: edit.at, heads: graph.heads().map(({ id }) => id), moved: describeSeen(labels) };
  return { kind: 'memory', id: key, cells: { trashed: [edit.stamp, trashed], moved: [edit.stamp, moved] } };
}

export function refuseToMove({ id, title }: Memory): never {
  throw new LociError({
    code: 'VALIDATION_FAILED',
    message: `“${shorten(title, 80)}” has edits that overlap, and a move takes only one text along.`,
    remediation: 'Settle its conflict or read it again, then move it. It was not changed.',
    context: { memory_id: id },
  });
}

export interface Move {
  scope: ScopeId;
  /** What the same call changes. It is written in the new scope alone, and what it replaces stays in the old. */
  cells: Cells;
  text?: MemoryText | undefined;
}

/** What Loci noted of a checkout, which is known by its whole commit, is nobody's words and stays with its workspace. */
function withoutCheckout(context: MemoryContext): MemoryContext {
  const { git_commit = '', git_branch: _branch, working_directory: _folder, ...rest } = context;
  return /^[\da-f]{40,64}$/.test(git_commit) ? rest : context;
}

/** Call inside a write transaction. */
export function moveMemory(store: Store, memory: Memory, { scope, cells, text }: Move, edit: Edit): void {
  const { db } = store;
  if (memory.conflicted) refuseToMove(memory);
  const oldKey = keyOf(db, memory.id);
  const key = freeGeneration(
    db,
    'memory',
    formatKey({ ...parseKey(oldKey), place: placeOf(scope), generation: 0 }),
  );
  const fields = readFields({ ...readCells(db, 'memory', oldKey), ...cells });
  const present = text ?? loadRevisionGraph(db, oldKey).derive(memory.type === 'entity')?.text ?? memory;
  const revision = revisionRecord(key, present, [], edit);

  const writer = birthWriter(scope, edit);
  writeProperties(writer, { ...fields, context: withoutCheckout(fields.context) });
  writer.set('moved_in', true);
  writer.set('created', fields.created);
  writer.set('updated', { at: edit.at, by: edit.by });
  writer.set('last_used', fields.last_used);
  writer.set('last_review_at', fields.last_review_at);
  for (const name of ['use_count', 'review_count', 'cross_domain_count'] as const)
    writer.startCounter(name, fields[name]);
  if (cells.trashed ? fields.trashed : memory.trashed_at)
    writer.set('trashed', { at: fields.trashed?.at ?? edit.at, heads: [idOfRevision(revision.id)] });

  const position = readCells(db, 'position', oldKey);
  const links = db.column<string>(
    'SELECT id FROM relationships WHERE (from_memory_id = ?1 OR to_memory_id = ?1) AND NOT unlinked AND length(key)',
    [memory.id],
  );
  putRecords(
    store,
    [retirement(store, oldKey, edit, key), { kind: 'memory', id: key, cells: writer.cells }, revision],
    edit,
  );
  if (position) putRecords(store, [{ kind: 'position', id: key, cells: position }]);
  for (const id of links) carryOverLink(store, id, edit);
}

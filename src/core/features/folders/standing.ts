/** What has become of the memory that a note was, and whether it is in the trash on the note's account. */
import * as z from 'zod';
import type { Memory } from '../../../shared/memory';
import { CellWriter } from '../../kernel/cell-writer';
import { isErased, type Cells } from '../../kernel/cells';
import { erasureNote } from '../../kernel/erasure';
import { isPrivatePlace, isPrivateScope, parseKey, placeOf, type ScopeId } from '../../kernel/keys';
import { putRecords } from '../../kernel/put';
import { readCells } from '../../kernel/read';
import { moveMemory } from '../../model/memory/move';
import { findKey, nameOf } from '../../model/memory/names';
import { findMemory } from '../../model/memory/read';
import { sealRevisions } from '../../model/text/open-revisions';
import { fromRevisionToken } from '../../model/text/revisions';
import type { Database } from '../../platform/db/database';
import { now } from '../../platform/runtime';
import { digestOf, IN_A_FILE } from './claims';
import type { FileRow } from './file-rows';
import { History } from './history';
import type { Pass } from './pass';

export interface Held {
  key: string;
  cells: Cells;
  memory: Memory;
}

/** `lost` has no record, as after a repair. One that is `here` may have another key, if it moved away and back. */
export type Standing =
  ({ is: 'here' } & Held) | { is: 'moved' } | { is: 'conflicted' } | { is: 'erased' } | { is: 'lost' };

export const MOVED =
  'Its memory was moved to another scope, so neither follows the other. Move it back to go on.';

export const NOT_YET_PRIVATE =
  'The note is private, but its memory cannot become so while it has a conflict. Settle that to go on.';

const trashingSchema = z.object({
  at: z.string(),
  heads: z.array(z.string()),
  moved: z.string().optional(),
  /** The path of the note whose deletion it was. */
  file: z.string().optional(),
});

export const trashingIn = (cells: Cells): z.infer<typeof trashingSchema> | undefined =>
  trashingSchema.safeParse(cells.trashed?.[1]).data;

/** Following a move would carry a file's words into a scope that nobody chose for them, and that scope's into the file. */
export function standingOf(db: Database, born: string, place = parseKey(born).place): Standing {
  const atBirth = readCells(db, 'memory', born) ?? {};
  // What was taken back from a team lives on, and its file is not to be treated as a deleted memory's.
  if (isErased(atBirth) && !erasureNote(atBirth).taken_back) return { is: 'erased' };
  const id = nameOf(db, born);
  const key = findKey(db, id);
  const memory = findMemory(db, id);
  const cells = key && readCells(db, 'memory', key);
  if (!key || !memory || !cells || parseKey(key).source !== parseKey(born).source)
    return { is: isErased(atBirth) ? 'moved' : 'lost' };
  const hasLeft = !!memory.trashed_at && trashingIn(cells)?.moved !== undefined;
  return hasLeft || parseKey(key).place !== place ? { is: 'moved' } : { is: 'here', key, cells, memory };
}

/** For a note that is being read. One that has made itself private takes its memory along, before its new words reach that. */
export function standingFor(pass: Pass, born: string, scope: ScopeId): Standing {
  const { db, store } = pass;
  const standing = standingOf(db, born);
  const wasPrivate = isPrivatePlace(parseKey(born).place);
  // The note no longer calls itself private, and the person has shared its memory.
  if (wasPrivate && standing.is === 'moved') return standingOf(db, born, placeOf(scope));
  if (!isPrivateScope(scope) || wasPrivate) return standing;
  if (standing.is === 'here' && standing.memory.conflicted) return { is: 'conflicted' };
  if (standing.is === 'here') moveMemory(store, standing.memory, { scope, cells: {} }, pass.edit());
  return standingOf(db, born, placeOf(scope));
}

/** The memory under this very key. */
export function heldAt(db: Database, key: string): Held | undefined {
  const standing = standingOf(db, key);
  return standing.is === 'here' && standing.key === key ? standing : undefined;
}

/** The heads that the note's deletion takes along. An edit in Loci that no file has had outlives it, as any edit would. */
function headsSeen(
  pass: Pass,
  { key, cells, memory }: Held,
  { base = '' }: FileRow,
  at: string,
  isWritten: boolean,
): string[] {
  const history = new History(pass.db, key, memory);
  const heads = history.graph.heads().map(({ id }) => id);
  if (!isWritten) return heads;
  const isInAFile = cells[IN_A_FILE]?.[1] === digestOf(memory);
  const known = fromRevisionToken(base).filter((id) => history.graph.find(id));
  const seen = heads.filter((id) => (isInAFile || history.isFromFile(id)) && history.bodyOf(id).at <= at);
  return [...new Set([...known, ...seen])];
}

/** Call inside a write transaction. True if the memory is in the trash after it. */
export function trashFor(
  pass: Pass,
  held: Held,
  file: FileRow,
  { path, at = now(pass.store), isWritten }: { path?: string | undefined; at?: string; isWritten: boolean },
): boolean {
  const { key, cells } = held;
  const heads = headsSeen(pass, held, file, at, isWritten);
  const earlier = trashingIn(cells);
  if (earlier?.at === at && heads.every((id) => earlier.heads.includes(id))) return false;
  sealRevisions(pass.db, [key]);
  const edit = pass.edit();
  const writer = new CellWriter(cells, edit.stamp);
  writer.set('trashed', { at, heads, ...(path !== undefined && { file: path.normalize('NFC') }) });
  putRecords(pass.store, [{ kind: 'memory', id: key, cells: writer.cells }], edit);
  return !!heldAt(pass.db, key)?.memory.trashed_at;
}

/** Call inside a write transaction. It writes only the cells that differ. */
export function setCells(pass: Pass, key: string, values: Record<string, unknown>): void {
  const edit = pass.edit();
  const writer = new CellWriter(readCells(pass.db, 'memory', key) ?? {}, edit.stamp);
  for (const [name, value] of Object.entries(values)) writer.set(name, value);
  if (!writer.isEmpty) putRecords(pass.store, [{ kind: 'memory', id: key, cells: writer.cells }]);
}

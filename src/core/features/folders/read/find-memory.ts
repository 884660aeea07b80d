/** Which memory a note is that this device has not seen, or the key for a new one. It looks only in the note's scope. */
import { isErased } from '../../../kernel/cells';
import { erasureNote } from '../../../kernel/erasure';
import { derivedId, isUniversalId } from '../../../kernel/ids';
import { makeKey, parseKey, placeOf, type ScopeId } from '../../../kernel/keys';
import { keysWithId, readCells } from '../../../kernel/read';
import { findKey, nameOf } from '../../../model/memory/names';
import { findMemory } from '../../../model/memory/read';
import { currentScope } from '../../../model/workspace/aliases';
import type { MemoryDraft } from '../../transfer/draft';
import { lineagesOf, wantedId } from '../../transfer/import/identity';
import { claimIn, claimsAt } from '../claims';
import { fileOfKey } from '../file-rows';
import { History } from '../history';
import { resembles } from '../likeness';
import type { Pass } from '../pass';
import { heldAt, standingOf, trashingIn, type Held } from '../standing';

export type Found =
  ({ is: 'here' } & Held) | { is: 'new' | 'moved'; key: string } | { is: 'erased' } | { is: 'taken back' };

export function hasResembled(
  { db }: Pick<Pass, 'db'>,
  { key, memory }: Pick<Held, 'key' | 'memory'>,
  { text }: Pick<MemoryDraft, 'text'>,
): boolean {
  if (resembles(memory.content, text.content)) return true;
  const history = new History(db, key, memory);
  return resembles(history.textAt(history.findNearest(text))?.content ?? '', text.content);
}

/** The memories that say they are the note at this path. */
const claimantsOf = ({ db, folder }: Pass, path: string, scope: ScopeId): string[] =>
  claimsAt(db, path).flatMap(({ key, source }) =>
    source === folder.source && parseKey(key).place === placeOf(scope) ? key : [],
  );

/** What an import of the folder made of the note, or the memory whose id the note has. */
function unclaimed(pass: Pass, draft: MemoryDraft, path: string, scope: ScopeId): string[] {
  const { db, folder } = pass;
  return keysWithId(db, 'memory', wantedId(draft)).filter((key) => {
    const cells = readCells(db, 'memory', key);
    const claim = claimIn(cells);
    const held = heldAt(db, key);
    const isBornHere = parseKey(key).place === placeOf(scope);
    if (lineagesOf(cells).has(folder.source) && (!claim || claim.path === path.normalize('NFC')))
      return isBornHere || (!claim && held?.memory.workspace === currentScope(db, scope));
    const isFree = !db.value('SELECT 1 FROM folder_files WHERE key = ? AND path NOT NULL', [key]);
    return isBornHere && isUniversalId(draft.id ?? '') && isFree && !!held && hasResembled(pass, held, draft);
  });
}

/** An export that is saved into the folder would double its memories, and carry them to the folder's scope. */
export function isExportOfAnother(pass: Pass, draft: MemoryDraft): boolean {
  const { db, options } = pass;
  const { isExported, id = '' } = draft;
  if (!isExported || !isUniversalId(id)) return false;
  return [findKey(db, id) ?? [], keysWithId(db, 'memory', id)].flat().some((key) => {
    if (isErased(readCells(db, 'memory', key))) return !options.includesErased;
    const memory = findMemory(db, nameOf(db, key));
    // A new note may have begun as a copy of the file, and have only its front matter left.
    return !memory || hasResembled(pass, { key, memory }, draft);
  });
}

export function findMemoryOf(pass: Pass, draft: MemoryDraft, path: string, scope: ScopeId): Found {
  const { db, folder, options } = pass;
  // Its note was just renamed here, and this one has the old name.
  const hasLeft = (key: string): boolean =>
    fileOfKey(db, folder.row, key)?.hash === '' && fileOfKey(db, folder.row, key)?.path !== null;
  const keys = [...claimantsOf(pass, path, scope), ...unclaimed(pass, draft, path, scope)].filter(
    (key) => !hasLeft(key),
  );
  const standings = keys.map((key) => ({
    key,
    ...standingOf(db, key),
  }));
  const here = standings.flatMap((standing) => (standing.is === 'here' ? standing : []));
  // A name that a deleted note had may be given to quite another.
  const isReturn = (held: Held): boolean =>
    trashingIn(held.cells)?.file === undefined || hasResembled(pass, held, draft);
  const found = here.find(({ memory }) => !memory.trashed_at) ?? here.find(isReturn);
  if (found) return found;
  const moved = standings.find(({ is }) => is === 'moved');
  if (moved) return { is: 'moved', key: moved.key };

  for (let attempt = 0; ; attempt++) {
    const id = attempt ? derivedId('note', folder.source, path.normalize('NFC'), attempt) : wantedId(draft);
    const key = makeKey(id, scope, isUniversalId(draft.id ?? '') && !attempt ? undefined : folder.source);
    const cells = readCells(db, 'memory', key);
    if (!cells) return { is: 'new', key };
    if (erasureNote(cells).taken_back) return { is: 'taken back' };
    // One that turns up later under that name is a new note.
    if (isErased(cells) && !folder.wasRead && !options.includesErased) return { is: 'erased' };
  }
}

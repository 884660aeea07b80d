/**
 * A device may read a note before it hears that the note was made private, and so make a second, shared memory of it.
 * Between a sync's pull and its push, such memories are made private too.
 */
import { LociError } from '../../../shared/errors';
import type { Call } from '../../kernel/call';
import { deviceOf } from '../../kernel/clock';
import { deviceId } from '../../kernel/device';
import { erasureNote } from '../../kernel/erasure';
import {
  familyOf,
  idInKey,
  isPrivateScope,
  makeKey,
  parseKey,
  placeOf,
  privateScope,
} from '../../kernel/keys';
import type { Store } from '../../kernel/store';
import { colleagueOf, readPeople } from '../../kernel/people';
import { keysWithId, readCells } from '../../kernel/read';
import { moveMemory } from '../../model/memory/move';
import { nameOf } from '../../model/memory/names';
import { findMemory } from '../../model/memory/read';
import type { Database } from '../../platform/db/database';
import { audienceOf } from '../sync/audience';
import { claimIn, claimsAt } from './claims';
import { fileOfKey, selectFiles } from './file-rows';
import { allFolders, saveFolder, type Folder } from './folder-rows';
import { History } from './history';
import { likeness, resembles, wordsOf } from './likeness';
import { nameOfFolder, Pass } from './pass';
import { keysMadePrivate, pathFinder, wasMadePrivate } from './read/private-notes';
import { LEAST_LIKENESS } from './read/renames';
import { isOtherFolderHere } from './recognise-folder';
import { heldAt, MOVED, type Held } from './standing';
import { followedUpTo, indexClaims, withFolderLock } from './sync-folder';

const MAX_NAMED = 5;
const MAX_NOTES_OF_SMALL_FOLDER = 5;

type Note = Held & { path: string };
type WasSent = (key: string) => boolean;

function unreckonedKeys(db: Database, { scope, privateKeys }: Folder): string[] {
  const known = new Set(privateKeys);
  return keysMadePrivate(db, scope).filter((key) => !known.has(key));
}

/** The shared memories that say they are the note at this path, and have its text. */
const sharedNotesAt = (db: Database, folder: Folder, path: string, content: string): Note[] =>
  claimsAt(db, path)
    .filter(({ source }) => !isOtherFolderHere(db, source, folder.path))
    .flatMap(({ key }) => (parseKey(key).place === placeOf(folder.scope) && heldAt(db, key)) || [])
    .filter(({ memory }) => resembles(memory.content, content))
    .map((held) => ({ ...held, path }));

/** The folder's private notes, by their paths, with their texts. */
const privateNotesOf = (db: Database, folder: Folder): [path: string, content: string][] =>
  selectFiles(db, 'folder = ? AND problem = ?', [folder.row, MOVED]).flatMap(({ path, key }) => {
    const memory = key !== null && wasMadePrivate(db, key) && findMemory(db, nameOf(db, key));
    return path && memory ? [[path, memory.content]] : [];
  });

/** One that a person moved into the scope is where they want it. */
const isAsRead = ({ cells }: Held): boolean => !cells.moved_in;

/** What the person's other devices made of the notes that are known here to be private. */
function secondMemories(store: Store, folder: Folder): Note[] {
  const { db } = store;
  // Many folders have a README.md, or a note for the same day from the same template.
  const isOfFolder = ({ cells }: Note): boolean =>
    claimIn(cells)?.source === folder.source || claimIn(cells)?.name === nameOfFolder(store, folder.path);
  return (
    privateNotesOf(db, folder)
      .flatMap(([path, content]) => sharedNotesAt(db, folder, path, content))
      .filter((note) => isAsRead(note) && isOfFolder(note))
      // One with a conflict cannot move, and is found again once that is settled.
      .filter(({ memory }) => !memory.conflicted && !colleagueOf(readPeople(db), memory.created_by))
  );
}

/** The notes that only this device has told of, and the sources under which other devices know the folder. */
function survey(db: Database, folder: Folder, wasSent: WasSent): { unsent: Note[]; sources: Set<unknown> } {
  const sources = new Set([parseKey(makeKey('', null, folder.source)).source]);
  const files = selectFiles(db, 'folder = ? AND path NOT NULL AND key NOT NULL', [folder.row]);
  const unsent = files.flatMap(({ path, key }) => {
    const held = key === null || wasSent(key) ? undefined : heldAt(db, key);
    if (!path || !held || held.memory.private || !isAsRead(held)) return [];
    if (deviceOf(held.cells.created?.[0] ?? '') !== deviceId(db)) return [];
    const twins = sharedNotesAt(db, folder, path, held.memory.content).filter((twin) => wasSent(twin.key));
    for (const twin of twins) sources.add(parseKey(twin.key).source);
    return twins.length ? [] : { ...held, path };
  });
  return { unsent, sources };
}

const recordsOfMemory = (db: Database, key: string): string[] =>
  keysWithId(db, 'memory', idInKey(key)).filter((each) => familyOf(each) === familyOf(key));

/** The folder knows where the note is, or it was made private on this very device. */
function isTrackedHere(db: Database, { row }: Folder, left: string): boolean {
  const { erased, moved } = readCells(db, 'memory', left) ?? {};
  return (
    deviceOf((erased ?? moved)?.[0] ?? '') === deviceId(db) ||
    recordsOfMemory(db, left).some((key) => fileOfKey(db, row, key))
  );
}

/** This device has the text only if it had the memory, or the person's own remote brought it. */
function notesLike(db: Database, left: string, notes: readonly Note[]): Note[] {
  const texts = recordsOfMemory(db, left)
    .flatMap((key) => new History(db, key, { type: 'general' }).graph.derive(false)?.text.content ?? [])
    .map(wordsOf);
  return notes.filter(({ memory }) =>
    texts.some((text) => likeness(text, wordsOf(memory.content)) >= LEAST_LIKENESS.other),
  );
}

/** The unsent notes that may be those which have become private since the folder last looked. */
function reckon(store: Store, folder: Folder, wasSent: WasSent): Note[] {
  const { db } = store;
  const keys = unreckonedKeys(db, folder);
  folder.privateKeys = [...(folder.privateKeys ?? []), ...keys];
  const strangers = keys.filter((key) => !isTrackedHere(db, folder, key));
  if (strangers.length === 0) return [];
  const { unsent, sources } = survey(db, folder, wasSent);
  const paths = db.column<string>('SELECT path FROM folder_files WHERE folder = ? AND path NOT NULL', [
    folder.row,
  ]);
  const findPath = pathFinder(db, paths);
  return strangers.flatMap((key) => {
    const { source } = parseKey(key);
    // A folder is known by its other notes, and a very small one may have had none.
    const mayBeAlone = (): boolean =>
      paths.length === unsent.length &&
      paths.length <= MAX_NOTES_OF_SMALL_FOLDER &&
      !db.value('SELECT 1 FROM memories WHERE instr(key, ?)', [`~${placeOf(folder.scope)}.${source}`]);
    const isOfFolder = sources.has(source) || mayBeAlone();
    const path = isOfFolder ? findPath(key) : undefined;
    const alike = notesLike(db, key, unsent);
    if (path !== undefined || alike.length) return [...unsent.filter((note) => note.path === path), ...alike];
    const { by } = erasureNote(readCells(db, 'memory', key) ?? {});
    // A colleague's note need never have come to this folder.
    if (!isOfFolder || (by && colleagueOf(readPeople(db), by))) return [];
    folder.awaitedKeys = [...(folder.awaitedKeys ?? []), key];
    // Any of them may be it. That guess parts notes from their memories, and only a team is worth it.
    return audienceOf(store, folder.scope).length ? unsent : [];
  });
}

function refuseToSend({ path, memory }: Note): never {
  throw new LociError({
    code: 'VALIDATION_FAILED',
    message: `${path} may be a note that was made private, and its memory cannot become so while it has a conflict.`,
    remediation: 'Settle that conflict, then sync again. Until then nothing is sent.',
    context: { memory_id: memory.id },
  });
}

function withdraw(call: Call, folder: Folder, wasSent: WasSent): string[] {
  const pass = new Pass(call, folder, {});
  const { db, store } = pass;
  const notes = [...secondMemories(store, folder), ...reckon(store, folder, wasSent)];
  for (const note of notes) if (note.memory.conflicted) refuseToSend(note);
  for (const { memory } of new Map(notes.map((note) => [note.key, note])).values())
    moveMemory(store, memory, { scope: privateScope(folder.scope), cells: {} }, pass.edit());
  saveFolder(db, folder);
  return [...new Set(notes.map(({ path }) => path))];
}

export async function withdrawPrivateNotes(call: Call, wasSent: WasSent): Promise<void> {
  const { db } = call.store;
  for (const seen of allFolders(db)) {
    if (isPrivateScope(seen.scope)) continue;
    const hasNews = unreckonedKeys(db, seen).length > 0;
    if (!hasNews && privateNotesOf(db, seen).length === 0) continue;
    await indexClaims(call, followedUpTo(db, seen) ?? 0);
    if (!hasNews && secondMemories(call.store, seen).length === 0) continue;
    const paths = await withFolderLock(call, () => {
      const folder = allFolders(db).find((each) => each.row === seen.row);
      return folder ? db.write(() => withdraw(call, folder, wasSent)) : [];
    });
    const named = paths.slice(0, MAX_NAMED).join(', ') + (paths.length > MAX_NAMED ? ' and others' : '');
    if (paths.length)
      call.emit({
        type: 'notice',
        text: `A note in ${seen.path} was made private or taken back, and a device that had not heard so may have read it as ${named}. Those memories are now private too; \`loci edit ID --shared\` shares one.`,
      });
  }
}

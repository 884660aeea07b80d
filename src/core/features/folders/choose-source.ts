import type { Call } from '../../kernel/call';
import { shortHash } from '../../kernel/ids';
import type { ScopeId } from '../../kernel/keys';
import { wantedId } from '../transfer/import/identity';
import { NoteFolder } from '../transfer/read/notes/note-folder';
import { nameOfFolder } from './pass';
import { causeOf, parseNoteFile, readNoteFile } from './read/note-file';
import { notesIn } from './read/scan';
import { APART, isOtherFolderHere, recogniseFolder, SAMPLE_SIZE, type Sampled } from './recognise-folder';

/**
 * The source of a folder that is linked for the first time: that of its import, or the one that another device
 * gave it. Else it comes from the notes, so that two devices that link them before they sync make the same memories.
 */
export function chooseSource({ store }: Call, path: string, scope: ScopeId): string {
  const { db } = store;
  const folder = new NoteFolder(path);
  const paths = Array.from(notesIn(folder), ([each]) => each);
  const step = Math.ceil(paths.length / SAMPLE_SIZE);
  const notes = paths
    .filter((_, at) => at % step === 0)
    .flatMap((each): Sampled[] => {
      try {
        const note = parseNoteFile({ notes: folder, store, masks: () => false }, readNoteFile(path, each));
        return 'draft' in note ? [{ path: each, text: note.draft.text, id: wantedId(note.draft) }] : [];
      } catch (error) {
        causeOf(error);
        return [];
      }
    });

  const imported = db.value<string>('SELECT source FROM import_sources WHERE location = ?', [path]);
  if (imported && !isOtherFolderHere(db, imported, path)) return imported;
  const known = recogniseFolder(db, {
    path,
    name: nameOfFolder(store, path),
    scope,
    notes,
    total: paths.length,
  });
  if (known !== undefined) return known;
  const fingerprint = shortHash(
    [paths.map((each) => each.normalize('NFC')).sort(), notes.map(({ text }) => text.content)],
    12,
  );
  const random = shortHash([store.newId()], 12);
  if (isOtherFolderHere(db, fingerprint, path)) return APART + random;
  const isTaken = db.value('SELECT 1 FROM folder_claims WHERE source = ?', [fingerprint]);
  return notes.length === 0 || isTaken ? random : fingerprint;
}

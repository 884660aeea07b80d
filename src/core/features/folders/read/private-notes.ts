/**
 * A note whose memory was made private in Loci bears no mark of that, and a rename may come with any edit. So where
 * such a note may have taken another name, no new note is shared until the person says so.
 */
import { MARKDOWN_FILE } from '../../../../shared/note-files';
import { isErased } from '../../../kernel/cells';
import { idInKey, isPrivateScope, makeKey, privateScope, type ScopeId } from '../../../kernel/keys';
import { readCells } from '../../../kernel/read';
import { nameOf } from '../../../model/memory/names';
import { findMemory } from '../../../model/memory/read';
import type { Database } from '../../../platform/db/database';
import { noteId } from '../../transfer/import/identity';
import { claimIn } from '../claims';
import { fileAt, isErasedPath, selectFiles, type FileRow } from '../file-rows';
import { likeness, wordsOf, type Words } from '../likeness';
import type { Pass } from '../pass';
import { MOVED, standingOf } from '../standing';
import type { LinkedNote } from './note-file';
import { LEAST_LIKENESS } from './renames';
import type { Scan } from './scan';

export const MAY_BE_PRIVATE =
  'It may be a note that was made private in Loci, under a new name. Give that note `private: true`, or take it out of the folder; `loci folder sync --include-erased` then reads the others.';

/** Of one that was taken back from a team, a device may have only the marker. */
export const wasMadePrivate = (db: Database, key: string): boolean =>
  standingOf(db, key).is === 'moved' &&
  (isErased(readCells(db, 'memory', key)) || !!findMemory(db, nameOf(db, key))?.private);

/** The records that the private notes of a source left behind, or those of all sources. */
export const keysMadePrivate = (db: Database, scope: ScopeId, source?: string): string[] =>
  db
    .column<string>(
      `SELECT id FROM records INDEXED BY records_left_behind
       WHERE kind = 'memory' AND instr(id, ?) AND (instr(cells, '"taken_back"') OR instr(cells, '"moved"'))
       AND coalesce(cells ->> '$.erased[1].taken_back', cells ->> '$.trashed[1].moved') NOT NULL`,
      [makeKey('', scope, source) + (source ? '' : '.')],
    )
    .filter((key) => wasMadePrivate(db, key));

const idAt = (path: string): string => noteId(path.normalize('NFC').replace(MARKDOWN_FILE, ''));

/** The path of the note that left the record, if it has kept its name. */
export function pathFinder(db: Database, paths: readonly string[]): (key: string) => string | undefined {
  const byId = new Map(paths.map((path) => [idAt(path), path]));
  return (key) => {
    const claimed = claimIn(readCells(db, 'memory', key))?.path;
    return paths.find((path) => path === claimed) ?? byId.get(idInKey(key));
  };
}

/** Of any source, since a folder is not recognised by its private notes. */
const textsMadePrivate = ({ db, folder }: Pass): Words[] =>
  db
    .column<string>(
      `SELECT content FROM memories CROSS JOIN records ON kind = 'memory' AND records.id = key
       WHERE instr(key, ?) AND cells ->> '$.moved_in' NOT NULL`,
      [`${makeKey('', privateScope(folder.scope))}.`],
    )
    .map(wordsOf);

interface Signs {
  /** A private note is not where it was. */
  isOneAstray: boolean;
  /** Of the private notes that are in their places. */
  paths?: (string | undefined)[];
  /** Of the private notes that this device can read. */
  texts: Words[];
}

export class PrivateNotes {
  private found: Signs | undefined;

  /** The scan's missing notes are those that no rename explains. */
  constructor(
    private readonly pass: Pass,
    private readonly scan: Scan,
  ) {}

  /** For a note that has no memory. */
  mayInclude(row: FileRow, { draft }: LinkedNote, scope: ScopeId): boolean {
    const { options } = this.pass;
    if (isPrivateScope(scope) || options.includesErased) return false;
    if (row.problem === MAY_BE_PRIVATE) return true;

    const { isOneAstray, paths, texts } = (this.found ??= this.find());
    if (isOneAstray || paths?.includes(row.path ?? '')) return true;
    if (texts.length === 0) return false;
    const words = wordsOf(draft.text.content);
    return texts.some((text) => likeness(text, words) >= LEAST_LIKENESS.other);
  }

  private find(): Signs {
    const { db, folder } = this.pass;
    const { changed, missing } = this.scan;
    const ownKeys = (): string[] => keysMadePrivate(db, folder.scope, folder.source);
    if (!folder.wasRead)
      return { isOneAstray: !ownKeys().every(pathFinder(db, changed)), texts: textsMadePrivate(this.pass) };

    const { awaitedKeys = [] } = folder;
    const held = awaitedKeys.length ? selectFiles(db, 'folder = ? AND key IS NULL', [folder.row]) : [];
    const paths = awaitedKeys.map(pathFinder(db, [...changed, ...held.flatMap(({ path }) => path ?? [])]));
    // The notes that are held back now stand for them.
    folder.awaitedKeys = undefined;
    const wasPrivate = ({ key, problem }: FileRow): boolean =>
      key === null ? problem === MAY_BE_PRIVATE || problem === MOVED : wasMadePrivate(db, key);
    const lacksErased = missing.some(({ path }) => isErasedPath(path));
    // Another note may have taken its name.
    const hasChanged = changed.flatMap((path) => fileAt(db, folder.row, path) ?? []).some(wasPrivate);
    return {
      isOneAstray:
        paths.includes(undefined) || missing.some(wasPrivate) || (lacksErased && ownKeys().length > 0),
      paths,
      texts: hasChanged ? textsMadePrivate(this.pass) : [],
    };
  }
}

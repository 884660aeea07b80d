/** Which notes are new, changed or missing. It opens no file. */
import { lstatSync, type Stats } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { LeftOutReason } from '../../../../shared/note-files';
import { jsonRows } from '../../../platform/db/json-rows';
import type { NoteFolder } from '../../transfer/read/notes/note-folder';
import { erasedPath, fileAt, type FileRow } from '../file-rows';
import type { Pass } from '../pass';
import { identityIn, signatureOf } from './note-file';

/** More new notes than this are quicker found by a walk. */
const MAX_LOOKUPS = 20;

export interface Scan {
  changed: string[];
  missing: FileRow[];
  /** Of a walk over the whole folder. */
  isEmpty?: boolean;
}

/** Null if the system will not say. */
function tryStat(file: string): Stats | null | undefined {
  try {
    return lstatSync(file, { throwIfNoEntry: false });
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOTDIR' ? undefined : null;
  }
}

/** An import converts Notion's HTML, and that cannot be written back. */
const reasonByKind = (path: string): LeftOutReason | undefined =>
  path.endsWith('.html') ? 'not_a_note' : undefined;

/** Undefined while no folder is there. */
export function identityOf(folder: string): string | undefined {
  const stats = tryStat(folder);
  return stats?.isDirectory() ? `${stats.dev} ${identityIn(signatureOf(stats))}` : undefined;
}

/** A link may lead out of the folder, or to a note that is read already. */
export function* notesIn(
  notes: NoteFolder,
  leaveOut: (reason: LeftOutReason, path: string) => void = () => {},
): Generator<[path: string, stats: Stats]> {
  for (const { path, leftOut } of notes.walk()) {
    const reason = leftOut ?? reasonByKind(path);
    const stats = reason ? undefined : tryStat(notes.root + sep + path);
    if (stats?.isFile()) yield [path, stats];
    else if (stats !== undefined || reason) leaveOut(reason ?? (stats ? 'link' : 'unreadable'), path);
  }
}

/** iCloud leaves this in the place of a file that it keeps only in the cloud. */
const isEvicted = (file: string): boolean => !!tryStat(join(dirname(file), `.${basename(file)}.icloud`));

export function scanFolder({ db, folder, notes, counts }: Pass): Scan {
  const known = new Map(
    jsonRows<[string, string]>(
      db,
      'SELECT json_array(path, signature) AS json FROM folder_files WHERE folder = ? AND path NOT NULL',
      [folder.row],
    ),
  );
  const changed: string[] = [];
  const closed: string[] = [];
  let total = 0;
  const leaveOut = (reason: LeftOutReason, path: string): void => {
    counts.left_out[reason] = (counts.left_out[reason] ?? 0) + 1;
    if (reason === 'unreadable') closed.push(path);
  };
  for (const [path, stats] of notesIn(notes, leaveOut)) {
    const name = known.has(path) ? path : erasedPath(path);
    if (known.get(name) !== signatureOf(stats)) changed.push(path);
    known.delete(name);
    total++;
  }
  const missing = [...known.keys()]
    .filter((path) => !closed.some((start) => path.startsWith(start)) && !isEvicted(join(folder.path, path)))
    .flatMap((path) => fileAt(db, folder.row, path) ?? []);
  return { changed, missing, isEmpty: total === 0 };
}

/** Undefined if a note may have been renamed, which shows only in the whole. */
export function scanPaths({ db, folder, notes, options }: Pass, paths: Iterable<string>): Scan | undefined {
  const changed: string[] = [];
  const hadOtherName = (stats: Stats): boolean =>
    !!db.value('SELECT 1 FROM folder_files WHERE +folder = ? AND signature GLOB ?', [
      folder.row,
      `${identityIn(signatureOf(stats))} *`,
    ]);
  for (const path of paths) {
    const file = fileAt(db, folder.row, path);
    if (!file && (notes.reasonFor(path) ?? reasonByKind(path))) continue;
    const stats = tryStat(join(folder.path, path));
    if (
      !stats?.isFile() ||
      (!file && (options.isUnsettled || changed.length > MAX_LOOKUPS || hadOtherName(stats)))
    )
      return undefined;
    if (file?.signature !== signatureOf(stats)) changed.push(path);
  }
  return { changed, missing: [] };
}

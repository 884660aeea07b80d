/** Which of the notes that turned up are those that went missing. A rename may come with an edit. */
import { posix } from 'node:path';
import { group } from 'd3-array';
import { fileAt, isErasedPath, selectFiles, type FileRow } from '../file-rows';
import { History } from '../history';
import { likeness, wordsOf, type Words } from '../likeness';
import type { Pass } from '../pass';

import { causeOf, identityIn, parseNoteFile, readNoteFile } from './note-file';
import type { Scan } from './scan';

const MAX_PAIRS = 250_000;
/** Of their words, for two notes that have nothing else in common, and for two of one name. */
export const LEAST_LIKENESS = { other: 0.6, namesake: 0.3 };

interface Arrival {
  path: string;
  hash: string;
  identity: string;
  /** What was at its path before. */
  file: FileRow | undefined;
}

function wordsAt(pass: Pass, path: string): Words {
  try {
    const note = parseNoteFile(pass, readNoteFile(pass.folder.path, path));
    return wordsOf('draft' in note ? note.draft.text.content : '');
  } catch (error) {
    causeOf(error);
    return new Set();
  }
}

/** Also if its memory was moved away: under another name, that note must not come back to the scope that it left. */
const wordsOfFile = ({ db }: Pass, { key, base }: FileRow): Words =>
  wordsOf((key && new History(db, key, { type: 'general' }).textAt(base)?.content) ?? '');

function arrivalsOf(pass: Pass, paths: readonly string[]): Arrival[] {
  return paths.flatMap((path) => {
    try {
      const { hash, signature } = readNoteFile(pass.folder.path, path);
      const file = fileAt(pass.db, pass.folder.row, path);
      return file?.hash === hash ? [] : { path, hash, identity: identityIn(signature), file };
    } catch (error) {
      causeOf(error);
      return [];
    }
  });
}

const nameOf = (path: string | null): string => posix.basename(path ?? '').toLowerCase();

/** No text of an erased note is left to compare. A file's number tells it apart only together with its time of birth. */
const isErasedAndDated = ({ path, signature }: FileRow): boolean =>
  isErasedPath(path) && !identityIn(signature).endsWith('/0');

/** By the new path. */
export function findRenames(pass: Pass, { changed, missing }: Scan): Map<string, FileRow> {
  const { db, folder } = pass;
  const renames = new Map<string, FileRow>();
  if (changed.length === 0 || !db.value('SELECT 1 FROM folder_files WHERE folder = ?', [folder.row]))
    return renames;
  const arrivals = arrivalsOf(pass, changed);
  const isNew = ({ file }: Arrival): boolean => !file;
  const gone = arrivals.some(isNew) ? selectFiles(db, 'folder = ? AND path IS NULL', [folder.row]) : [];
  const taken = new Set<FileRow>();
  const settle = ({ path }: Arrival, file: FileRow | undefined): void => {
    if (!file) return;
    renames.set(path, file);
    taken.add(file);
  };
  const open = (): Arrival[] => arrivals.filter(({ path }) => !renames.has(path));
  const isFree = (file: FileRow): boolean => !taken.has(file);
  /** Its path holds another note now, as when two swap their names. A copy that was made before an edit is no rename. */
  const wasReplaced = (file: FileRow): boolean =>
    !!file.path && likeness(wordsOfFile(pass, file), wordsAt(pass, file.path)) < LEAST_LIKENESS.namesake;

  const displaced = new Set(arrivals.flatMap(({ file }) => file ?? []));
  const byIdentity = group([...missing, ...displaced], ({ signature }) => identityIn(signature));
  for (const arrival of arrivals) {
    const [file] = byIdentity.get(arrival.identity) ?? [];
    // A disk gives a deleted file's number to the next, and an editor may keep the old file as its backup.
    const isSame =
      file && file !== arrival.file && isFree(file) && (file.hash === arrival.hash || isErasedAndDated(file));
    if (isSame && (!displaced.has(file) || wasReplaced(file))) settle(arrival, file);
  }
  const byHash = group([...missing, ...gone, ...displaced], ({ hash }) => hash);
  for (const isStrict of [true, false]) {
    for (const arrival of open()) {
      const fits = (file: FileRow): boolean =>
        isFree(file) &&
        (!isStrict || nameOf(file.path) === nameOf(arrival.path)) &&
        (displaced.has(file) ? wasReplaced(file) : isNew(arrival));
      settle(arrival, byHash.get(arrival.hash)?.find(fits));
    }
  }

  const left = missing.filter((file) => isFree(file) && !isErasedPath(file.path));
  const strangers = left.length ? open().filter(isNew) : [];
  const byName = group(left, ({ path }) => nameOf(path));
  const words = new Map(strangers.length ? left.map((file) => [file, wordsOfFile(pass, file)]) : []);
  const pairs = strangers.flatMap((arrival) => {
    const ours = wordsAt(pass, arrival.path);
    const near = [...(byName.get(nameOf(arrival.path)) ?? []), ...(byIdentity.get(arrival.identity) ?? [])];
    return (left.length * strangers.length > MAX_PAIRS ? near : left).flatMap((file) => {
      const score = likeness(ours, words.get(file) ?? new Set());
      const least = LEAST_LIKENESS[near.includes(file) ? 'namesake' : 'other'];
      return score >= least ? { arrival, file, score: score - least } : [];
    });
  });
  for (const { arrival, file } of pairs.sort((a, b) => b.score - a.score))
    if (isFree(file) && !renames.has(arrival.path)) settle(arrival, file);
  return renames;
}

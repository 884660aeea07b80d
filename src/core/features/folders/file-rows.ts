import { posix } from 'node:path';
import { linkName } from '../../../shared/wiki-links';
import type { ErasedMemory } from '../../kernel/call';
import { isErased } from '../../kernel/cells';
import { shortHash } from '../../kernel/ids';
import { idInKey } from '../../kernel/keys';
import { erasureNote } from '../../kernel/erasure';
import { keysWithId, readCells } from '../../kernel/read';
import type { MemoryProperties } from '../../model/memory/fields';
import type { Database } from '../../platform/db/database';

/** What a file said, so that only what changes in it changes its memory. The texts are hashes. */
export interface Seen {
  title: string;
  content: string;
  summary: string;
  properties: Partial<MemoryProperties>;
  /** It is a file such as `CLAUDE.md`. */
  instructs: boolean;
  /** Why its letters may not be the ones that were meant. */
  warning?: string;
}

/** A state of a file: the hash of its bytes, what they said, and the revision of its memory that says the same. */
export interface Version {
  hash: string;
  base: string;
  seen: Seen;
}

export interface FileRow {
  row?: number | undefined;
  folder: number;
  /** Within the folder. Null once the file is gone. */
  path: string | null;
  key: string | null;
  signature: string;
  hash: string;
  problem: string | null;
  /** The file has words that its memory could not take, so nothing is written over them. */
  isUnread?: true | undefined;
  base?: string | undefined;
  seen?: Seen | undefined;
  /** What Loci wrote over, and when. An editor's next save may still come from that. */
  replaced?: (Version & { atMs: number }) | undefined;
  /** Noted before the file is written, and settled after, or after a crash. */
  unfinishedWrite?: Version | undefined;
}

type Stored = Pick<FileRow, 'row' | 'folder' | 'path' | 'key' | 'signature' | 'hash' | 'problem'> & {
  state: string;
  unfinished_write: string | null;
};

export const selectFiles = (
  db: Database,
  condition: string,
  params: readonly (string | number)[],
): FileRow[] =>
  db
    .all<Stored>(
      `SELECT row, folder, path, key, signature, hash, problem, state, unfinished_write FROM folder_files WHERE ${condition}`,
      params,
    )
    .map(({ state, unfinished_write, ...columns }) => ({
      ...(JSON.parse(state) as object),
      ...columns,
      unfinishedWrite: unfinished_write === null ? undefined : (JSON.parse(unfinished_write) as Version),
    }));

export const fileAt = (db: Database, folder: number, path: string): FileRow | undefined =>
  selectFiles(db, 'folder = ? AND path = ?', [folder, path])[0];

export const fileOfKey = (db: Database, folder: number, key: string): FileRow | undefined =>
  selectFiles(db, 'key = ? AND +folder = ?', [key, folder])[0];

/** What was taken back from a team has a marker too, and lives on. */
function isDeleted(db: Database, key: string): boolean {
  const cells = readCells(db, 'memory', key) ?? {};
  const livesOn = (): boolean =>
    keysWithId(db, 'memory', idInKey(key)).some((kin) => !isErased(readCells(db, 'memory', kin)));
  return isErased(cells) && !(erasureNote(cells).taken_back && livesOn());
}

export function saveFile(db: Database, file: FileRow): void {
  const { row = null, folder, path, key, signature, hash, problem, unfinishedWrite, ...state } = file;
  // It was deleted permanently since the row was read, and its name must not come back.
  if (key !== null && isDeleted(db, key)) return;
  file.row = db.run('REPLACE INTO folder_files VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', [
    row,
    folder,
    path,
    key,
    signature,
    hash,
    problem,
    JSON.stringify(state),
    unfinishedWrite ? JSON.stringify(unfinishedWrite) : null,
    Number(!!state.seen?.instructs),
    path && key && linkName(posix.basename(path)),
  ]).rowid;
}

export const deleteFile = (db: Database, { row }: FileRow): void =>
  void db.run('DELETE FROM folder_files WHERE row = ?', [row ?? null]);

/** The note of a memory that was deleted permanently is known by this alone, which no path can be. */
export const erasedPath = (path: string): string => `/${shortHash(['erased', path], 16)}`;
export const isErasedPath = (path: string | null): boolean => !!path?.startsWith('/');

export const asErased = ({ row, folder, signature, hash }: FileRow, path: string): FileRow => ({
  row,
  folder,
  path: erasedPath(path),
  key: null,
  signature,
  hash,
  problem: null,
});

/** The file stays, and is not read again. */
export function forgetErasedFiles(db: Database, { key }: ErasedMemory): void {
  const ofItsRecords = "key > ?1 || '~' AND key < ?1 || '~g'";
  const isGone = (each: string | null): boolean => isErased(readCells(db, 'memory', each ?? ''));
  for (const file of selectFiles(db, ofItsRecords, [idInKey(key)])) {
    if (!isGone(file.key)) continue;
    if (file.path === null) deleteFile(db, file);
    else saveFile(db, asErased(file, file.path));
  }
  db.run('DELETE FROM folder_claims WHERE key = ?', [key]);
}

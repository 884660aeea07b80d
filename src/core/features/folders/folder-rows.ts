import type { FolderChoices, LinkedFolder } from '../../../shared/operations/folders';
import type { ScopeId } from '../../kernel/keys';
import type { Database } from '../../platform/db/database';

export interface Folder {
  row: number;
  /** Its real path. */
  path: string;
  isLinked: boolean;
  /** The same on every device that links this folder, and in an import of it. */
  source: string;
  /** Where its memories are born. */
  scope: ScopeId;
  choices: FolderChoices;
  /** Memories from this time on become files, while that is chosen. */
  newFilesSince: string;
  condition: LinkedFolder['state'];
  /** The last change of the store that it has followed. Another file, as after a repair, numbers them anew. */
  followed?: { device: string; change: number } | undefined;
  /** The keys of memories to look at again. */
  waiting: string[];
  /** Its notes were last read with their credentials masked. */
  wasMasked?: boolean | undefined;
  /** Every note that it had when it was linked has been read. */
  wasRead: boolean;
  /** The records that private notes left behind, as far as the folder has reckoned with them. */
  privateKeys?: string[] | undefined;
  /** Those of them whose notes it has yet to meet. */
  awaitedKeys?: string[] | undefined;
}

export const allFolders = (db: Database): Folder[] =>
  db
    .all<{ row: number; path: string; linked: number; state: string }>('SELECT * FROM folders ORDER BY path')
    .map(({ row, path, linked, state }) => ({
      ...(JSON.parse(state) as Folder),
      row,
      path,
      isLinked: !!linked,
    }));

export const linkedFolders = (db: Database): Folder[] => allFolders(db).filter(({ isLinked }) => isLinked);

export const hasLinkedFolders = (db: Database): boolean => !!db.value('SELECT 1 FROM folders WHERE linked');

export function saveFolder(db: Database, folder: Omit<Folder, 'row'> & { row?: number | undefined }): Folder {
  const { row = null, path, isLinked, ...state } = folder;
  const { rowid } = db.run('REPLACE INTO folders VALUES (?, ?, ?, ?)', [
    row,
    path,
    Number(isLinked),
    JSON.stringify(state),
  ]);
  return { ...folder, row: rowid };
}

export function forgetFolder(db: Database, { row }: Folder): void {
  db.run('DELETE FROM folder_files WHERE folder = ?', [row]);
  db.run('DELETE FROM folders WHERE row = ?', [row]);
}

/** What the person and a client are told of folders and files. It is loaded with every store, so it stays light. */
import { join, sep } from 'node:path';
import type { Output } from '../../../shared/operations';
import type { LinkedFolder } from '../../../shared/operations/folders';
import { isPrivateScope, type ScopeId } from '../../kernel/keys';
import type { Store } from '../../kernel/store';
import { findKey, hiddenKeysOf } from '../../model/memory/names';
import { currentScope } from '../../model/workspace/aliases';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { audienceOf } from '../sync/audience';
import { isInstructionFile } from '../transfer/read/notes/instruction-files';
import { selectFiles } from './file-rows';
import { linkedFolders, type Folder } from './folder-rows';

const MAX_PROBLEMS_LISTED = 100;
const CAUSE = "coalesce(problem, iif(path NOT NULL, state ->> '$.seen.warning', NULL))";

/** By its whole path, since the linked folder may itself be one of rules. A disk may not mind the case of a name. */
export function isInstructions(folder: Pick<Folder, 'path'>, path: string): boolean {
  const whole = `${folder.path.replaceAll(sep, '/')}/${path}`;
  return (
    isInstructionFile(whole) ||
    isInstructionFile(whole.replace(/[^/.]+(?=[^/]*$)/, (stem) => stem.toUpperCase()))
  );
}

export const isWritten = (folder: Folder, path: string): boolean =>
  !folder.choices.read_only && (folder.choices.write_instructions || !isInstructions(folder, path));

export const masksIn = (store: Store, { choices }: Folder, scope: ScopeId): boolean =>
  choices.mask ?? audienceOf(store, scope).length > 0;

export const describeScope = (
  store: Store,
  scope: ScopeId,
): Pick<LinkedFolder, 'workspace' | 'private' | 'teams'> => ({
  workspace: currentScope(store.db, scope),
  private: isPrivateScope(scope),
  teams: audienceOf(store, scope),
});

export function describeFolder(store: Store, folder: Folder): LinkedFolder {
  const { db } = store;
  const { row, path, scope, choices, condition } = folder;
  const count = (where: string): number =>
    db.value<number>(`SELECT count(*) FROM folder_files WHERE folder = ? AND ${where}`, [row]) ?? 0;
  return {
    path,
    ...describeScope(store, scope),
    ...choices,
    masks: masksIn(store, folder, scope),
    state: condition,
    notes: count('path NOT NULL AND key NOT NULL'),
    problems: db.all(
      `SELECT coalesce(path, (SELECT title FROM memories WHERE key = folder_files.key), '') AS file, ${CAUSE} AS cause
       FROM folder_files WHERE folder = ? AND cause NOT NULL ORDER BY file LIMIT ?`,
      [row, MAX_PROBLEMS_LISTED],
    ),
    total_problems: count(`${CAUSE} NOT NULL`),
  };
}

/** By the memories' ids. */
export function filePathsOf(db: Database, ids: readonly string[]): Map<string, string> {
  const rows = jsonRows<[id: string, folder: string, path: string]>(
    db,
    `SELECT json_array(memories.id, folders.path, folder_files.path) AS json FROM json_each(?)
     CROSS JOIN memories ON memories.id = value CROSS JOIN folder_files ON folder_files.key = memories.key
     CROSS JOIN folders ON folders.row = folder WHERE linked AND folder_files.path NOT NULL`,
    [JSON.stringify(ids)],
  );
  return new Map(rows.map(([id, folder, path]) => [id, join(folder, path)]));
}

export function linkedFileOf(db: Database, id: string): Output<'get_linked_file'>['file'] {
  for (const key of [findKey(db, id) ?? [], hiddenKeysOf(db, id)].flat()) {
    for (const { path, problem, folder: row } of selectFiles(db, 'key = ?', [key])) {
      const folder = linkedFolders(db).find((each) => each.row === row);
      if (folder && path !== null)
        return { path: join(folder.path, path), name: path, read_only: !isWritten(folder, path), problem };
    }
  }
  return null;
}

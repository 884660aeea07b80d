/** Linking a folder, bringing it up to date when asked, and unlinking it. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import { DEFAULT_FOLDER_CHOICES, type SyncedFolder } from '../../../shared/operations/folders';
import type { Call } from '../../kernel/call';
import { isPrivateScope, workspaceOfScope, type ScopeId } from '../../kernel/keys';
import { scopeOf } from '../../model/memory/fields';
import { readCells } from '../../kernel/read';
import { currentScope } from '../../model/workspace/aliases';
import { projectFor, scopeIn } from '../../model/workspace/scope';
import { inBatches } from '../../platform/batches';

import { expandPath } from '../../platform/environment';
import { realPath } from '../../platform/file-lock';
import { now } from '../../platform/runtime';
import { toFileError } from '../transfer/file-errors';
import { defined } from '../transfer/read/field-reader';
import { chooseSource } from './choose-source';
import { describeFolder, describeScope } from './describe';
import { saveFile, selectFiles } from './file-rows';
import { allFolders, forgetFolder, linkedFolders, saveFolder, type Folder } from './folder-rows';
import { Pass, type PassOptions } from './pass';
import { keysMadePrivate } from './read/private-notes';
import { heldAt, trashFor } from './standing';
import { indexClaims, isFolder, syncFolder, withFolderLock } from './sync-folder';

const refusal = (file: string, message: string, remediation: string): LociError =>
  new LociError({ code: 'INVALID_INPUT', message, remediation, context: { file } });

const isWithin = (path: string, folder: string): boolean =>
  `${path}${sep}`.startsWith(folder.endsWith(sep) ? folder : folder + sep);

function locate({ environment }: Call, typed: string): string {
  return realPath(existsSync(typed) ? resolve(typed) : expandPath(typed, environment.variables));
}

function checkLinkable(call: Call, typed: string): string {
  const { environment } = call;
  let path = typed;
  try {
    path = realpathSync.native(locate(call, typed));
    if (isFolder(path)) readdirSync(path);
  } catch (error) {
    throw toFileError(error, path);
  }
  if (!isFolder(path))
    throw refusal(path, 'This is a file.', 'Link the folder that it is in, or import the file.');
  if (environment.remoteOnly)
    throw refusal(
      path,
      'This store lasts only as long as its process, and cannot keep a link.',
      'Unset LOCI_REMOTE_ONLY, or import the folder.',
    );
  if (dirname(path) === path || isWithin(realPath(expandPath('~', environment.variables)), path))
    throw refusal(path, 'This folder holds far more than notes.', 'Link the folder that your notes are in.');
  const other = linkedFolders(call.store.db).find(
    (each) => each.path !== path && (isWithin(path, each.path) || isWithin(each.path, path)),
  );
  if (other)
    throw refusal(
      path,
      `It overlaps ${other.path}, which is linked.`,
      'Unlink that first, or its notes would be there twice.',
    );
  return path;
}

/** Only this device's own past counts. What another device chose is no choice to send these words anywhere. */
function scopeOfImport({ store: { db } }: Call, path: string): ScopeId {
  const key = db.value<string>(
    `SELECT import_changes.id FROM import_sources JOIN imports USING (source) JOIN import_changes ON import = imports.row
     JOIN memories ON key = import_changes.id WHERE location = ? AND kind = 'memory' AND format = 'markdown'
     GROUP BY imports.row, workspace ORDER BY imports.row DESC, count(*) DESC LIMIT 1`,
    [path],
  );
  return key === undefined ? null : scopeOf(readCells(db, 'memory', key) ?? {});
}

function chosenScope(call: Call, input: ParsedInput<'plan_folder'>, usual: ScopeId): ScopeId {
  const isNamed = input.scope !== undefined || !!input.workspace?.trim();
  const workspace = isNamed ? projectFor(call, input).workspace : workspaceOfScope(usual);
  const scope = scopeIn(workspace, {
    private: input.private ?? (isNamed ? undefined : isPrivateScope(usual)),
  });
  const { db } = call.store;
  return currentScope(db, scope) === currentScope(db, usual) &&
    isPrivateScope(scope) === isPrivateScope(usual)
    ? usual
    : scope;
}

export function planFolder(call: Call, input: ParsedInput<'plan_folder'>): Output<'plan_folder'> {
  const path = checkLinkable(call, input.path);
  const earlier = allFolders(call.store.db).find((folder) => folder.path === path);
  const scope = chosenScope(call, input, earlier ? earlier.scope : scopeOfImport(call, path));
  return {
    ...describeScope(call.store, scope),
    choices: earlier?.scope === scope ? earlier.choices : DEFAULT_FOLDER_CHOICES,
  };
}

async function synced(call: Call, folder: Folder, options?: PassOptions): Promise<SyncedFolder> {
  try {
    const counts = await syncFolder(call, folder, options);
    const sql = "SELECT count(*) FROM folder_files WHERE folder = ? AND path >= '/' AND path < '0'";
    return {
      ...describeFolder(call.store, folder),
      ...counts,
      erased: call.store.db.value<number>(sql, [folder.row]) ?? 0,
    };
  } catch (error) {
    throw toFileError(error, folder.path);
  }
}

export async function linkFolder(call: Call, input: ParsedInput<'link_folder'>): Promise<SyncedFolder> {
  const { store } = call;
  const { db } = store;
  const { read_only, new_files, write_instructions, mask } = input;
  return withFolderLock(call, async () => {
    const path = checkLinkable(call, input.path);
    let earlier = allFolders(db).find((folder) => folder.path === path);
    const scope = chosenScope(call, input, earlier ? earlier.scope : scopeOfImport(call, path));
    if (earlier?.isLinked && earlier.scope !== scope)
      throw refusal(
        path,
        'This folder is linked to another scope.',
        'Unlink it first: `loci folder remove PATH --trash` also trashes its memories.',
      );
    if (earlier && earlier.scope !== scope) {
      const left = earlier;
      db.write(() => forgetFolder(db, left));
      earlier = undefined;
    }

    if (!earlier) await indexClaims(call, 0);
    const source = earlier?.source ?? chooseSource(call, path, scope);
    // The folder was moved, and takes over what was known of it at its old place.
    earlier ??= allFolders(db).find((folder) => folder.source === source && folder.scope === scope);
    const choices = {
      ...DEFAULT_FOLDER_CHOICES,
      ...earlier?.choices,
      ...defined({ read_only, new_files, write_instructions, mask }),
    };
    const keepsMakingFiles = earlier?.isLinked && earlier.choices.new_files && !earlier.choices.read_only;
    const folder = db.write(() => {
      db.run('REPLACE INTO import_sources (location, source) VALUES (?, ?)', [path, source]);
      return saveFolder(db, {
        row: earlier?.row,
        path,
        isLinked: true,
        source,
        scope,
        choices,
        newFilesSince: keepsMakingFiles && earlier ? earlier.newFilesSince : now(store),
        condition: 'ok',
        waiting: [],
        wasMasked: earlier?.wasMasked,
        wasRead: earlier?.wasRead ?? false,
        privateKeys: earlier?.privateKeys ?? keysMadePrivate(db, scope),
        awaitedKeys: earlier?.awaitedKeys,
      });
    });
    try {
      return await synced(call, folder);
    } catch (error) {
      // Else the watcher would go on with what the person has cancelled.
      if (call.signal.aborted && !earlier?.isLinked) saveFolder(db, { ...folder, isLinked: false });
      throw error;
    }
  });
}

function requireFolder(call: Call, typed: string): Folder {
  const path = locate(call, typed);
  const folder = linkedFolders(call.store.db).find((each) => each.path === path);
  if (folder) return folder;
  throw refusal(path, 'This folder is not linked.', '`loci folder list` shows those that are.');
}

export function syncFolders(
  call: Call,
  { path, include_erased }: ParsedInput<'sync_folders'>,
): Promise<Output<'sync_folders'>> {
  return withFolderLock(call, async () => {
    const folders: SyncedFolder[] = [];
    for (const folder of path === undefined ? linkedFolders(call.store.db) : [requireFolder(call, path)])
      folders.push(await synced(call, folder, { includesErased: include_erased }));
    return { folders };
  });
}

export function unlinkFolder(
  call: Call,
  { path, trash }: ParsedInput<'unlink_folder'>,
): Promise<Output<'unlink_folder'>> {
  const { db } = call.store;
  return withFolderLock(call, async () => {
    const folder = saveFolder(db, { ...requireFolder(call, path), isLinked: false });
    const pass = new Pass(call, folder, {});
    let trashed = 0;
    const files = trash ? selectFiles(db, 'folder = ? AND path NOT NULL AND key NOT NULL', [folder.row]) : [];
    await inBatches(call, { label: 'Moving to the trash', items: files }, (page) => {
      for (const file of page) {
        const held = heldAt(db, file.key ?? '');
        if (!held || held.memory.trashed_at) continue;
        // As if the notes had gone, so that linking the folder again brings them back.
        if (trashFor(pass, held, file, { path: file.path ?? '', isWritten: false })) trashed++;
        saveFile(db, { ...file, signature: '', hash: '' });
      }
    });
    return { path: folder.path, trashed };
  });
}

/** An import knows a note by its path alone, and would add one that was renamed a second time. */
export async function refuseSecondCopy(call: Call, input: ParsedInput<'import_memories'>): Promise<void> {
  const { db } = call.store;
  const path = input.path && locate(call, input.path);
  const folder = path ? linkedFolders(db).find((each) => isWithin(path, each.path)) : undefined;
  if (!path || !folder || !isFolder(path)) return;
  const workspace = input.scope || input.workspace?.trim() ? projectFor(call, input).workspace : null;
  if (currentScope(db, workspace) !== currentScope(db, folder.scope)) return;
  if (!input.dry_run) await syncFolders(call, { path: folder.path, include_erased: false });
  if (input.dry_run || (await call.run('import_memories', { ...input, dry_run: true })).memories.added === 0)
    return;
  throw refusal(
    path,
    'These notes are in a linked folder, and are memories already.',
    '`loci folder sync` brings them up to date.',
  );
}

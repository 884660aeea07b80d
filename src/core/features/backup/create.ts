import { existsSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Backup } from '../../../shared/operations/backup';
import type { Call } from '../../kernel/call';
import { lastChange } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { sealRevisions } from '../../model/text/open-revisions';
import { withAttached } from '../../platform/db/attached';
import { writeLocalState } from '../../platform/db/local-state';
import { addToLedger } from '../../platform/ledger';
import {
  backUp,
  describeBackup,
  listBackups,
  newBackupPath,
  removeAbandonedCopies,
  removeDatabaseFiles,
  unfinishedCopies,
} from '../storage/backup-folder';
import { formatOf, markOf } from '../storage/header';
import { tryScrub } from '../storage/scrub';
import { writeSnapshot, writingCopy } from '../storage/snapshot';
import { isPartOfStore, typedPath } from './backup-file';
import { currentBackup, isEmpty, type LastBackup } from './due';

/** A full disk or a lock may refuse such a write, and must not keep a backup from being made. */
function ifWritable({ db }: Store, work: () => void): void {
  try {
    db.write(work);
  } catch (error) {
    if (!(error instanceof LociError)) throw error;
  }
}

/** A new backup must not carry traces of erased text, nor an autosave that is later replaced. */
function prepare(store: Store): void {
  tryScrub(store.db);
  if (store.db.value('SELECT 1 FROM open_revisions')) ifWritable(store, () => sealRevisions(store.db));
}

function addToFolder(store: Store, reason: Backup['reason'], spared?: string): Backup {
  prepare(store);
  const change = lastChange(store.db);
  const backup = backUp(store.db, reason, store.nowMs(), spared);
  ifWritable(store, () =>
    writeLocalState(store.db, 'last_backup', { file: backup.file, change } satisfies LastBackup),
  );
  return backup;
}

/** An automatic backup, unless there is nothing to keep or the last one holds it all. */
export const ensureBackup = (store: Store, reason: Backup['reason'], spared?: string): Backup | null =>
  isEmpty(store) || store.environment.remoteOnly
    ? null
    : (currentBackup(store) ?? addToFolder(store, reason, spared));

function refuseToReplace(file: string, databasePath: string, overwrite: boolean): void {
  const refusal = (message: string, remediation: string, parameter = 'file'): LociError =>
    new LociError({ code: 'INVALID_INPUT', message, remediation, context: { file, parameter } });
  if (isPartOfStore(file, databasePath) || existsSync(markOf(file)))
    throw refusal('That file is part of a store in use.', 'Choose another name for the backup.');
  if (!existsSync(file)) return;
  const stats = statSync(file);
  if (!stats.isFile()) throw refusal('That is not an ordinary file.', 'Choose another name for the backup.');
  if (!overwrite && stats.size > 0 && formatOf(file) === undefined)
    throw refusal(
      'That file exists, and is not a backup.',
      'Choose another name, or add --force to replace it.',
      'overwrite',
    );
}

function saveElsewhere({ store, environment }: Call, typed: string, overwrite: boolean): Backup {
  const path = typedPath(typed, environment);
  const isFolder = /[\\/]$/.test(typed) || (existsSync(path) && statSync(path).isDirectory());
  const file = isFolder ? newBackupPath(path, 'manual', store.nowMs()) : path;
  refuseToReplace(file, environment.databasePath, overwrite);
  writingCopy(file, () => mkdirSync(dirname(file), { recursive: true }));
  prepare(store);
  removeAbandonedCopies(environment.databasePath);
  addToLedger(environment.databasePath, 'begun', [pathToFileURL(file).href]);
  writeSnapshot(store.db, file);
  // A WAL of the file that was replaced would be read into this one.
  for (const suffix of ['-wal', '-shm']) rmSync(file + suffix, { force: true });
  addToLedger(environment.databasePath, 'backup', [pathToFileURL(file).href]);
  return describeBackup(file) as Backup;
}

export function createBackup(
  call: Call,
  { file, overwrite }: ParsedInput<'create_backup'>,
): Output<'create_backup'> {
  const { store } = call;
  const backup = file === undefined ? addToFolder(store, 'manual') : saveElsewhere(call, file, overwrite);
  return withAttached(backup.file, (db) => {
    const count = (table: string): number =>
      db.value<number>(`SELECT count(*) FROM ${table} WHERE trashed_at IS NULL`) ?? 0;
    return { ...backup, memories: count('memories'), conversations: count('conversations') };
  });
}

export function deleteBackups(
  { environment }: Call,
  { files }: ParsedInput<'delete_backups'>,
): Output<'delete_backups'> {
  const { databasePath } = environment;
  const listed = new Set(
    [...listBackups(databasePath), ...unfinishedCopies(databasePath)].map(({ file }) => file),
  );
  const deleted = files.filter((file) => listed.has(file));
  for (const file of deleted) {
    try {
      removeDatabaseFiles(file);
    } catch (cause) {
      const remediation = 'Delete it yourself, or make its folder writable.';
      throw new LociError(
        {
          code: 'STORAGE_PERMISSION',
          message: 'A backup cannot be deleted.',
          remediation,
          context: { file },
        },
        { cause },
      );
    }
  }
  return { deleted };
}

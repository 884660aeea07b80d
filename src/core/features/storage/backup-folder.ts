/** The folder of backups. A file's name holds its time and reason, so the list needs no database. */
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { LociError } from '../../../shared/errors';
import { BACKUP_REASONS, type Backup } from '../../../shared/operations/backup';
import type { Database } from '../../platform/db/database';
import { removeQuietly } from '../../platform/remove-quietly';
import { formatOf, markOf } from './header';
import { PARTIAL_NAME, writeSnapshot, writingCopy } from './snapshot';
import { addToLedger, readLedger } from '../../platform/ledger';
import { outgrownBackups } from './backup-thinning';
import { readLocalState } from '../../platform/db/local-state';
import { isRunning } from '../../platform/is-running';
import { logFailure } from '../../platform/log';

const NAME = new RegExp(
  `^(\\d{4}-\\d\\d-\\d\\d)T(\\d\\d)(\\d\\d)(\\d\\d\\.\\d{3})Z-(${BACKUP_REASONS.join('|')})\\.db$`,
);
const ABANDONED_AFTER_MS = 10 * 60_000;

/** Of `local_state`: the backups of a store that this one replaced. */
export const LOST_STORE_KEY = 'lost_store';

/** Two databases in one folder keep their backups apart. */
export const backupFolder = (databasePath: string): string =>
  basename(databasePath) === 'memory.db' ? join(dirname(databasePath), 'backups') : `${databasePath}-backups`;

/** They are found in the backup folder also after the data folder has moved. */
export const backupsOfLostStore = (db: Database): string[] =>
  (readLocalState<string[]>(db, LOST_STORE_KEY) ?? []).map((file) =>
    existsSync(file) ? file : join(backupFolder(db.path), basename(file)),
  );

export function newBackupPath(folder: string, reason: Backup['reason'], nowMs: number): string {
  writingCopy(folder, () => mkdirSync(folder, { recursive: true, mode: 0o700 }));
  for (let ms = nowMs; ; ms++) {
    const path = join(folder, `${new Date(ms).toISOString().replaceAll(':', '')}-${reason}.db`);
    if (!existsSync(path)) return path;
  }
}

/** Undefined if the file is gone or out of reach, as on a drive that is not plugged in. */
export function describeBackup(file: string): Backup | undefined {
  const stats = existsSync(file) ? statSync(file, { throwIfNoEntry: false }) : undefined;
  if (!stats?.isFile()) return undefined;
  const [, day, hours, minutes, seconds, reason = 'manual'] = NAME.exec(basename(file)) ?? [];
  const created_at = day ? `${day}T${hours}:${minutes}:${seconds}Z` : stats.mtime.toISOString();
  return { file, reason: reason as Backup['reason'], created_at, bytes: stats.size };
}

function filesIn(folder: string): string[] {
  const isFolder = existsSync(folder) && statSync(folder).isDirectory();
  try {
    return isFolder ? readdirSync(folder).map((name) => join(folder, name)) : [];
  } catch (cause) {
    throw new LociError(
      {
        code: 'STORAGE_PERMISSION',
        message: 'The backup folder cannot be read.',
        remediation: 'Make it yours again. It belongs to root if Loci was once run with sudo.',
        context: { file: folder },
      },
      { cause },
    );
  }
}

const newestFirst = (files: readonly string[]): Backup[] =>
  [...new Set(files)]
    .flatMap((file) => describeBackup(file) ?? [])
    .sort((a, b) => b.created_at.localeCompare(a.created_at));

const namedFiles = (databasePath: string): string[] =>
  filesIn(backupFolder(databasePath)).filter((file) => NAME.test(basename(file)));

/** Files that Loci did not name are never listed, and so never removed. */
export const backupsInFolder = (databasePath: string): Backup[] => newestFirst(namedFiles(databasePath));

/** The name may since have gone to another file, or the backup become a store in its own right. */
function isStillBackup(file: string): boolean {
  try {
    return statSync(file).isFile() && !existsSync(markOf(file)) && formatOf(file) !== undefined;
  } catch {
    return false;
  }
}

const notedFiles = (databasePath: string, subject: 'backup' | 'begun'): string[] =>
  [...readLedger(databasePath, subject)].map((url) => fileURLToPath(url));

/** A file that is written anew is another backup. */
const identityOf = (file: string): string =>
  `${statSync(file, { throwIfNoEntry: false })?.mtimeMs} ${pathToFileURL(file).href}`;

export const noteDamagedBackup = (databasePath: string, file: string): void =>
  addToLedger(databasePath, 'damaged', [identityOf(file)]);

export const wasFoundDamaged = (databasePath: string, file: string): boolean =>
  readLedger(databasePath, 'damaged').has(identityOf(file));

/** Also those that were saved elsewhere. */
export function listBackups(databasePath: string): Backup[] {
  const elsewhere = notedFiles(databasePath, 'backup').filter(isStillBackup);
  const damaged = readLedger(databasePath, 'damaged');
  return newestFirst([...namedFiles(databasePath), ...elsewhere]).map((backup) =>
    damaged.has(identityOf(backup.file)) ? { ...backup, damaged: true } : backup,
  );
}

export const soundBackups = (databasePath: string): Backup[] =>
  listBackups(databasePath).filter(({ reason }) => reason !== 'damaged');

export function removeDatabaseFiles(file: string): void {
  for (const suffix of ['', '-wal', '-shm', '-journal']) rmSync(file + suffix, { force: true });
}

/** Those that are being written, or that a killed process left, in any folder where a backup was begun. */
export function unfinishedCopies(databasePath: string): Backup[] {
  const elsewhere = [...notedFiles(databasePath, 'begun'), ...notedFiles(databasePath, 'backup')];
  const files = [...new Set([backupFolder(databasePath), ...elsewhere.map(dirname)])].flatMap((folder) => {
    try {
      return filesIn(folder).filter((file) => PARTIAL_NAME.test(basename(file)));
    } catch (error) {
      logFailure('looking for unfinished backups', error);
      return [];
    }
  });
  return newestFirst(files).map((copy) => ({ ...copy, reason: 'unfinished' }));
}

/** A process id may have gone to another process since, so a copy that no longer grows is abandoned too. */
export function removeAbandonedCopies(databasePath: string): void {
  for (const { file, created_at } of unfinishedCopies(databasePath)) {
    const writer = Number(PARTIAL_NAME.exec(basename(file))?.[1]);
    if (!isRunning(writer) || Date.now() - Date.parse(created_at) > ABANDONED_AFTER_MS) removeQuietly(file);
  }
}

/** Adds a backup to the folder. Once it is verified the older ones are thinned, but for `spared` and a lost store's. */
export function backUp(db: Database, reason: Backup['reason'], nowMs: number, spared?: string): Backup {
  removeAbandonedCopies(db.path);
  const file = newBackupPath(backupFolder(db.path), reason, nowMs);
  writeSnapshot(db, file);
  const backup = describeBackup(file) as Backup;
  const kept = [file, spared, ...backupsOfLostStore(db)];
  // It goes first, so that it stays even when the clock was set back.
  const others = backupsInFolder(db.path).filter((other) => !kept.includes(other.file));
  for (const old of outgrownBackups([backup, ...others], nowMs)) removeQuietly(old.file);
  return backup;
}

/** The folder of backups. A file's name holds its time and reason, so the list needs no database. */
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { BACKUP_REASONS, type Backup } from '../../shared/operations/backup';

const NAME = new RegExp(
  `^(\\d{4}-\\d\\d-\\d\\d)T(\\d\\d)(\\d\\d)(\\d\\d\\.\\d{3})Z-(${BACKUP_REASONS.join('|')})\\.db$`,
);

/** Two databases in one folder keep their backups apart. */
export const backupFolder = (databasePath: string): string =>
  basename(databasePath) === 'memory.db' ? join(dirname(databasePath), 'backups') : `${databasePath}-backups`;

export function newBackupPath(databasePath: string, reason: Backup['reason'], nowMs: number): string {
  const folder = backupFolder(databasePath);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (let ms = nowMs; ; ms++) {
    const path = join(folder, `${new Date(ms).toISOString().replaceAll(':', '')}-${reason}.db`);
    if (!existsSync(path)) return path;
  }
}

/** Newest first. Files that Loci did not name are never listed, and so never removed. */
export function listBackups(databasePath: string): Backup[] {
  const folder = backupFolder(databasePath);
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return names
    .sort()
    .reverse()
    .flatMap((name) => {
      const [, day, hours, minutes, seconds, reason] = NAME.exec(name) ?? [];
      const file = join(folder, name);
      const stats = day && statSync(file, { throwIfNoEntry: false });
      if (!stats) return [];
      const created_at = `${day}T${hours}:${minutes}:${seconds}Z`;
      return { file, reason: reason as Backup['reason'], created_at, bytes: stats.size };
    });
}

export const soundBackups = (databasePath: string): Backup[] =>
  listBackups(databasePath).filter(({ reason }) => reason !== 'damaged');

export function removeDatabaseFiles(file: string): void {
  for (const suffix of ['', '-wal', '-shm', '-journal', '-mark']) rmSync(file + suffix, { force: true });
}

import { statSync } from 'node:fs';
import type { Backup } from '../../../shared/operations/backup';
import { DAY_MS } from '../../../shared/time';
import { lastChange } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { readLocalState } from '../../platform/db/local-state';
import { readSwitch, type Environment } from '../../platform/environment';
import { backupsInFolder, describeBackup, wasFoundDamaged } from '../storage/backup-folder';
import { markOf } from '../storage/header';

/** A new store is still being filled. */
const FIRST_BACKUP_AFTER_MS = 10 * 60_000;

export interface LastBackup {
  file: string;
  change: number;
}

/** The backup that holds the store as it is now, if there is one. */
export function currentBackup({ db }: Store): Backup | undefined {
  const last = readLocalState<LastBackup>(db, 'last_backup');
  const isCurrent = last?.change === lastChange(db) && !wasFoundDamaged(db.path, last.file);
  return isCurrent ? describeBackup(last.file) : undefined;
}

export const isEmpty = ({ db }: Store): boolean =>
  db.value('SELECT 1 FROM memories UNION ALL SELECT 1 FROM conversations') === undefined;

const makesDailyBackups = ({ variables, remoteOnly }: Environment): boolean =>
  !remoteOnly && (readSwitch(variables, 'LOCI_DAILY_BACKUP') ?? true);

export function storeAgeMs({ db }: Store): number {
  const born = statSync(markOf(db.path), { throwIfNoEntry: false })?.mtimeMs;
  return born === undefined ? Infinity : Math.abs(Date.now() - born);
}

export function isBackupDue(store: Store): boolean {
  const { path } = store.db;
  if (!makesDailyBackups(store.environment) || storeAgeMs(store) < FIRST_BACKUP_AFTER_MS) return false;
  // One from the future was made by a wrong clock, and does not hold up the next.
  const isRecent = ({ reason, created_at }: Backup): boolean =>
    reason === 'daily' && Math.abs(store.nowMs() - Date.parse(created_at)) < DAY_MS;
  return !backupsInFolder(path).some(isRecent) && !isEmpty(store) && !currentBackup(store);
}

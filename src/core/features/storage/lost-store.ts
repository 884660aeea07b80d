/** A new store that finds backups has taken the place of one that was lost. That is said until the person acts on it. */
import { isDeepStrictEqual } from 'node:util';
import { LociError } from '../../../shared/errors';
import type { Backup } from '../../../shared/operations/backup';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { logFailure } from '../../platform/log';
import {
  backupsOfLostStore,
  describeBackup,
  LOST_STORE_KEY,
  soundBackups,
  wasFoundDamaged,
} from './backup-folder';

/** Call before a new store claims its device. */
export function noteLostStore(db: Database): void {
  if (readLocalState(db, 'device')) return;
  try {
    const files = soundBackups(db.path).map(({ file }) => file);
    if (files.length) writeLocalState(db, LOST_STORE_KEY, files);
  } catch (error) {
    if (!(error instanceof LociError)) throw error;
    logFailure('looking for backups', error);
  }
}

/** The newest that is still there, and not known to be damaged. */
export const backupOfLostStore = (db: Database): Backup | undefined =>
  backupsOfLostStore(db)
    .flatMap((file) => describeBackup(file) ?? [])
    .find(({ file }) => !wasFoundDamaged(db.path, file));

/** A backup that holds the same warning was made of the new store, and has none of the lost one's memories. */
export const isBackupOfNewStore = (db: Database, backup: Database): boolean =>
  isDeepStrictEqual(readLocalState(backup, LOST_STORE_KEY), readLocalState(db, LOST_STORE_KEY));

export const forgetLostStore = (db: Database): void => writeLocalState(db, LOST_STORE_KEY, undefined);

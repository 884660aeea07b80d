import { tryLock } from '../db/file-lock';
import { logFailure } from '../log';
import { tryScrub } from '../safety/scrub';
import type { Store } from '../store';
import { ensureBackup } from './create';
import { forgetOldEdits } from './journal';
import { isBackupDue } from './due';

/** Wipes erased text and makes the daily backup, if they are due and no other process is at it. */
export function runUpkeep(store: Store): void {
  const { db } = store;
  const lock = tryLock(`${db.path}-upkeep-lock`);
  try {
    if (!lock) return;
    tryScrub(db);
    if (!isBackupDue(store)) return;
    forgetOldEdits(db, store.nowMs());
    ensureBackup(store, 'daily');
  } catch (error) {
    logFailure('making the daily backup', error);
  } finally {
    lock?.release();
  }
}

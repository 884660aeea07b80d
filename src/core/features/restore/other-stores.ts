/** Merges into the store the others that came out of AppData, as a sync between two devices would. */
import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Backup } from '../../../shared/operations/backup';
import { noteOwnNames, readPeople } from '../../kernel/people';
import { mergeRecords } from '../../kernel/put';
import type { Store } from '../../kernel/store';
import { attachForWriting, withAttached } from '../../platform/db/attached';
import type { Database } from '../../platform/db/database';
import { hasCode } from '../../platform/db/storage-errors';
import { STORE_FILE } from '../../platform/environment';
import { removeQuietly } from '../../platform/remove-quietly';

import { logFailure, warn } from '../../platform/log';
import { backUp, backupFolder, newBackupPath } from '../storage/backup-folder';
import { isDamaged } from '../storage/damage';
import { formatOf } from '../storage/header';
import { FORMAT_VERSION } from '../storage/migrate';
import { incomingStores, whileMoving } from '../storage/move-home';
import { BackupRecords } from './backup-records';
import { renameWhenFree } from '../../platform/held-files';

const BATCH_SIZE = 500;

function inChunks<Item>(items: readonly Item[], work: (chunk: readonly Item[]) => void): void {
  for (let at = 0; at < items.length; at += BATCH_SIZE) work(items.slice(at, at + BATCH_SIZE));
}

function mergeAll(store: Store, other: Database): void {
  const records = new BackupRecords(store, other);
  const read = (kind: string, ids: readonly string[]) => ids.flatMap((id) => records.record(kind, id) ?? []);
  store.db.write(() => noteOwnNames(store.db, readPeople(other).here));
  inChunks(records.idsOf('memory'), (ids) =>
    mergeRecords(store, [
      ...read('memory', ids),
      ...read(
        'revision',
        ids.flatMap((id) => records.revisionIdsOf(id)),
      ),
    ]),
  );
  for (const kind of records.otherKinds())
    inChunks(records.idsOf(kind), (ids) => mergeRecords(store, read(kind, ids)));
}

/** Moves what its WAL holds into the file. */
function isSoundStore(file: string): boolean {
  if (statSync(file).size <= 1) return false;
  try {
    // The last connection to let go of a file does that.
    attachForWriting(file).detach();
    return formatOf(file) !== undefined && !withAttached(file, (db) => isDamaged(db, 'other'));
  } catch (error) {
    if (hasCode(error, 'STORAGE_CORRUPTION')) return false;
    throw error;
  }
}

/** It stays among the backups, where an erasure looks for copies. */
function moveToBackups({ db, nowMs }: Store, file: string, reason: Backup['reason']): string {
  const backup = newBackupPath(backupFolder(db.path), reason, nowMs());
  for (const suffix of ['', '-wal'])
    if (existsSync(file + suffix)) renameWhenFree(file + suffix, backup + suffix);
  removeQuietly(dirname(file));
  return backup;
}

function takeIn(store: Store, file: string): void {
  if (!isSoundStore(file))
    return warn(
      `a second store from AppData is damaged, and was kept as ${moveToBackups(store, file, 'damaged')}`,
    );
  if ((formatOf(file) ?? 0) > FORMAT_VERSION) return;
  withAttached(file, (other) => mergeAll(store, other));

  const kept = moveToBackups(store, file, 'migration');
  // A repair starts from the newest backup, which must be this store's.
  backUp(store.db, 'migration', store.nowMs() + 1, kept);
}

/** One that fails waits for the next start. */
export function takeInOtherStores(store: Store): void {
  const { home, formerHome, databasePath } = store.environment;
  if (!formerHome || databasePath !== join(home, STORE_FILE) || incomingStores(home).length === 0) return;
  try {
    whileMoving(home, () => incomingStores(home).forEach((file) => takeIn(store, file)));
  } catch (error) {
    logFailure('merging a store from AppData', error);
  }
}

/** Builds a new database beside a damaged one. The damaged one stays in place until the new one is verified. */
import { chmodSync, closeSync, copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LociError } from '../../../shared/errors';
import type { Backup } from '../../../shared/operations/backup';
import type { Recovery } from '../../../shared/operations/health';
import type { Call } from '../../kernel/call';
import { isErased, type StoredRecord } from '../../kernel/cells';
import { nextStamp } from '../../kernel/clock';
import { putRecords } from '../../kernel/put';
import { keysWithId, readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { cancelled, NOTHING_CHANGED } from '../../platform/batches';
import { writeLocalState } from '../../platform/db/local-state';
import { oneOf } from '../../platform/db/sql';
import { realPath } from '../../platform/file-lock';
import { readLastingState, readLedger, readLedgerJson } from '../../platform/ledger';
import { logFailure } from '../../platform/log';
import { closeStore, now } from '../../platform/runtime';
import { faultOfBackup } from '../backup/backup-file';
import { isEmpty } from '../backup/due';
import { removeDatabaseFiles, soundBackups } from '../storage/backup-folder';
import { openStore } from '../storage/open-store';
import { replaceDatabase } from '../storage/replacement';
import { writeSnapshot, writingCopy } from '../storage/snapshot';
import { syncFeature } from '../sync/feature';
import { isConnected, remotesOf } from '../sync/remotes';
import { latestOwnChoice, readScopeChoice, saveLatestOwnChoice } from '../sync/scopes';
import { forgetSyncProgress, type ScopeChoice } from '../sync/state';
import { DamagedFile } from './damaged-file';
import { quarantine } from './quarantine';
import { RawFile } from './raw-file';
import { Salvage } from './salvage';
import { salvageLocalTables, salvageSettings } from './salvage-local';

/** Starts from the newest backup, so that its indexes need not be built again. */
function openDraft({ environment, kinds }: Call, tempFolder: string, backup: Backup | undefined): Store {
  const databasePath = join(tempFolder, basename(environment.databasePath));
  writingCopy(databasePath, () => {
    if (!backup) return;
    copyFileSync(backup.file, databasePath);
    chmodSync(databasePath, 0o600);
  });
  const draft = openStore({ ...environment, databasePath }, kinds);
  draft.db.exec('PRAGMA synchronous = OFF');
  return draft;
}

function applyLedger(draft: Store, databasePath: string, salvage: Salvage): void {
  const { db } = draft;
  // Format 1 noted bare ids.
  const keys = [...readLedger(databasePath, 'memory')].flatMap((id) =>
    keysWithId(db, 'memory', id).filter((key) => !isErased(readCells(db, 'memory', key))),
  );
  const markers = [
    ...keys.map((id): StoredRecord => ({ kind: 'memory', id, cells: { erased: [nextStamp(draft), true] } })),
    ...readLedgerJson<StoredRecord>(databasePath, 'marker'),
  ];
  // What the file holds alive was made anew, after the store was started over.
  putRecords(
    draft,
    markers.filter((marker) => !salvage.hasRead(marker)),
  );
  // The file, or the backup, may have had an older choice of what to sync.
  for (const [key, value] of readLastingState(databasePath)) writeLocalState(db, key, value);
  const revoked = oneOf('hash', [...readLedger(databasePath, 'key')]);
  db.run(`UPDATE access_keys SET revoked_at = ? WHERE revoked_at IS NULL AND ${revoked.sql}`, [
    now(draft),
    ...revoked.params,
  ]);
}

/** Format 1 kept its choice of scopes in the file alone. What it kept from the remote must not leave now. */
function keepUnsynced(draft: Store, scopes: readonly string[]): void {
  if (scopes.length === 0) return;
  const narrowed = ({ listed, others }: ScopeChoice): ScopeChoice => ({
    listed: [...listed, ...scopes.map((scope): [string, boolean] => [scope, false])],
    others,
  });
  for (const { state } of remotesOf(draft)) state.write('scopes', narrowed(readScopeChoice(draft, state)));
  saveLatestOwnChoice(draft.db, narrowed(latestOwnChoice(draft.db)));
}

async function fillFromRemote(call: Call, draft: Store): Promise<Recovery['remote']> {
  const { id, operation, signal, kinds, beforeSending = [], caller, emit, run } = call;
  forgetSyncProgress(draft.db);
  if (!isConnected(draft)) return 'none';
  // The damaged file was set aside, and the draft's folder does not last.
  for (const { state } of remotesOf(draft)) state.write('backed_up', true);
  try {
    await syncFeature.handlers.sync_now(
      {
        id,
        operation,
        signal,
        kinds,
        beforeSending,
        caller,
        emit,
        run,
        store: draft,
        environment: draft.environment,
      },
      { automatic: false, compare: false },
    );
    return 'synced';
  } catch (error) {
    if (signal.aborted) throw cancelled(NOTHING_CHANGED);
    if (!(error instanceof LociError)) throw error;
    logFailure('filling in from the remote', error);
    return 'failed';
  }
}

const nothingRecovered = (file: string, remote: Recovery['remote']): LociError =>
  new LociError({
    code: 'STORAGE_CORRUPTION',
    message: `No memory could be recovered from the file or a backup${remote === 'failed' ? ', and the remote could not be reached' : ''}. The file was left as it is.`,
    remediation:
      'Run `loci restore` with a backup from elsewhere, or `loci repair` with TURSO_DATABASE_URL and its token set. To start anew, move the file away.',
    context: { file },
  });

/** With `mayBeEmpty` the caller has a backup to restore into the result. */
export async function recover(call: Call, { mayBeEmpty = false } = {}): Promise<Recovery> {
  const { databasePath } = call.environment;
  const step = (label: string): void => call.emit({ type: 'progress', label, done: 0, total: null });
  const descriptors: number[] = [];

  const recovery = await replaceDatabase(
    realPath(databasePath),
    async ({ tempFolder, ready }): Promise<Recovery> => {
      step('Setting the damaged file aside');
      const damaged = quarantine(databasePath, Date.now(), (descriptor) => descriptors.push(descriptor));
      // There a lock belongs to its handle, and an open file cannot be replaced.
      if (process.platform === 'win32') descriptors.splice(0).forEach((descriptor) => closeSync(descriptor));
      const raw = new RawFile(damaged);
      let draft: Store | undefined;
      try {
        const backup = soundBackups(databasePath).find((each) => !faultOfBackup(each.file, databasePath));
        draft = openDraft(call, tempFolder, backup);
        const file = new DamagedFile(raw, draft.db);
        const settings = salvageSettings(draft.db, file);
        const unread = salvageLocalTables(draft.db, damaged, file.isFormat1);
        if (!settings.includes('device')) unread.push('local_state');
        const salvage = new Salvage(draft, file, call);
        await salvage.takeRecords();
        applyLedger(draft, databasePath, salvage);
        if (!settings.includes('sync.scopes')) keepUnsynced(draft, [...file.unsyncedScopes]);
        const remote = await fillFromRemote(call, draft);
        await salvage.takeRows();
        if (isEmpty(draft) && !mayBeEmpty) throw nothingRecovered(databasePath, remote);

        step('Verifying the new file');
        writeLocalState(draft.db, 'last_backup', undefined);
        const losses = salvage.losses();
        writeSnapshot(draft.db, ready, tempFolder);
        const source = backup ? { file: backup.file, created_at: backup.created_at } : null;
        return { set_aside: damaged, backup: source, remote, ...losses, unread_tables: unread.sort() };
      } catch (error) {
        // The original is still in place.
        removeDatabaseFiles(damaged);
        throw error;
      } finally {
        raw.close();
        if (draft) closeStore(draft);
      }
    },
  );
  // Only now: after a failure this process may go on using the old file, and needs its locks.
  descriptors.forEach((descriptor) => closeSync(descriptor));
  return recovery;
}

import type { SyncStatus } from './operations/sync';
import { plural } from './plural';

export type SyncState = 'local' | 'syncing' | 'offline' | 'failing' | 'no_scopes' | 'waiting' | 'synced';

/** How sync is doing, in a few words. */
export function summarizeSync(status: SyncStatus): { state: SyncState; text: string } {
  const { mode, syncing, last_error, scopes, changes_waiting, last_success_at } = status;
  if (mode === 'local') return { state: 'local', text: 'On this device only' };
  if (syncing) return { state: 'syncing', text: 'Syncing…' };
  if (last_error?.code === 'SYNC_OFFLINE') return { state: 'offline', text: 'Offline' };
  if (last_error) return { state: 'failing', text: 'Sync needs attention' };
  if (scopes === 'none') return { state: 'no_scopes', text: 'Choose what syncs' };
  if (changes_waiting) return { state: 'waiting', text: `${plural(changes_waiting, 'change')} waiting` };
  return last_success_at
    ? { state: 'synced', text: 'Up to date' }
    : { state: 'waiting', text: 'Not synced yet' };
}

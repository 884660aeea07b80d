import type { RemoteStatus, SyncStatus } from './operations/sync';
import { plural } from './plural';

/** What most needs to be said comes first. */
const STATES = ['failing', 'syncing', 'offline', 'no_scopes', 'waiting', 'synced'] as const;
export type SyncState = (typeof STATES)[number] | 'local';

interface Summary {
  state: SyncState;
  text: string;
}

/** How one remote is doing, in a few words. */
export function summarizeRemote(status: RemoteStatus): Summary {
  const { syncing, last_error, scopes, changes_waiting, last_success_at } = status;
  if (syncing) return { state: 'syncing', text: 'Syncing…' };
  if (last_error?.code === 'SYNC_OFFLINE') return { state: 'offline', text: 'Offline' };
  if (last_error) return { state: 'failing', text: 'Sync needs attention' };
  if (scopes === 'none') return { state: 'no_scopes', text: 'Choose what syncs' };
  if (changes_waiting) return { state: 'waiting', text: `${plural(changes_waiting, 'change')} waiting` };
  return last_success_at
    ? { state: 'synced', text: 'Up to date' }
    : { state: 'waiting', text: 'Not synced yet' };
}

/** The same for the remote that is doing worst, which is named if others do better. */
export function summarizeSync(status: SyncStatus): Summary {
  if (status.mode === 'local') return { state: 'local', text: 'On this device only' };
  const all = status.remotes.map((remote) => ({ ...summarizeRemote(remote), name: remote.name }));
  const [worst] = STATES.flatMap((state) => all.filter((each) => each.state === state));
  if (!worst || all.every(({ state }) => state === worst.state)) return summarizeRemote(status);
  return { state: worst.state, text: `${worst.name}: ${worst.text}` };
}

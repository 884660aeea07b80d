import type { ParsedInput } from '../../../shared/operations';
import type { Store } from '../../kernel/store';
import { defineSetting } from '../../platform/setting';
import { findRemote, remotesOf } from './remotes';
import type { RemoteState } from './state';
import { type SyncSchedule } from './state';

/** When a remote syncs by itself. The environment overrides what the person saved for one remote, or for all. */
import * as z from 'zod';

const usualSchedule = defineSetting({
  key: 'sync.settings',
  schema: z.object({ autoSync: z.boolean(), intervalSeconds: z.number().positive() }),
  default: { autoSync: true, intervalSeconds: 300 },
  variables: { autoSync: 'MEMORY_TURSO_AUTO_SYNC', intervalSeconds: 'MEMORY_TURSO_SYNC_INTERVAL' },
});

export const scheduleOf = (store: Store, remote?: RemoteState): SyncSchedule =>
  Object.assign(usualSchedule.read(store), remote?.read('schedule'), usualSchedule.overrides(store));

export function changeSchedule(
  store: Store,
  { remote, auto_sync, interval_seconds }: ParsedInput<'set_sync_settings'>,
): void {
  const change = {
    ...(auto_sync !== undefined && { autoSync: auto_sync }),
    ...(interval_seconds !== undefined && { intervalSeconds: interval_seconds }),
  };
  store.db.write(() => {
    if (remote === undefined) usualSchedule.save(store, change);
    for (const { state } of remote === undefined ? remotesOf(store) : [findRemote(store, remote)]) {
      const own = state.read('schedule');
      if (own ?? remote) state.write('schedule', { ...own, ...change });
    }
  });
}

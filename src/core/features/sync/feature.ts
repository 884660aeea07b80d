import type { syncOperations } from '../../../shared/operations/sync';
import type { Feature } from '../../kernel/call';
import { listAudiences, withAudience } from './audience';
import { syncJob } from './schedule';
import { changeSchedule } from './settings';

export const syncFeature: Feature<typeof syncOperations> = {
  handlers: {
    get_sync_status: async (call, { remote }) => (await import('./status')).syncStatus(call.store, remote),
    sync_now: async (call, input) => (await import('./sync-now')).syncNow(call, input),
    test_sync_connection: async (call, input) => (await import('./connect')).testConnection(call, input),
    connect_sync: async (call, input) => (await import('./connect')).connect(call, input),
    move_sync: async (call, input) => (await import('./move-remote')).moveRemote(call, input),
    disconnect_sync: async (call, input) => (await import('./connect')).disconnect(call, input),
    get_sync_invite: async (call, { remote }) => (await import('./invite')).invite(call.store, remote),
    list_audiences: ({ store }) => listAudiences(store),
    set_sync_settings(call, input) {
      changeSchedule(call.store, input);
      return call.run('get_sync_status', { remote: input.remote });
    },
    list_sync_scopes: async (call, { remote }) =>
      (await import('./choose-scopes')).listScopes(call.store, remote),
    set_sync_scopes: async (call, input) => (await import('./choose-scopes')).chooseScopes(call, input),
  },

  around: (call, name, input, proceed) =>
    withAudience(call, name, input, (passed) =>
      call.environment.remoteOnly
        ? import('./remote-only').then(({ throughRemote }) => throughRemote(call, name, passed, proceed))
        : proceed(passed),
    ),

  jobs: (call) => [syncJob(call)],
};

import { schedule } from '../core/platform/scheduler';
import type { Bridge } from '../shared/events';
import type { Run } from '../shared/operations';
import type { SyncStatus } from '../shared/operations/sync';

/** An import commits many times a second, and the tray need not follow each. */
const MIN_PAUSE_MS = 500;

/**
 * Reports the status and the number of unseen changes, now and after any process commits. The status is
 * undefined while it cannot be read. Returns the way to stop.
 */
export function watchSync(
  subscribe: Bridge['subscribe'],
  run: Run,
  onStatus: (status: SyncStatus | undefined, unseen: number) => void,
): () => void {
  const job = schedule({
    name: 'showing the sync status',
    minPauseMs: MIN_PAUSE_MS,
    async run(signal) {
      const status = await run('get_sync_status', {}).catch(() => undefined);
      const news = await run('count_news', {}).catch(() => undefined);
      if (!signal.aborted) onStatus(status, news?.unseen ?? 0);
    },
  });
  const unsubscribe = subscribe(({ type }) => type === 'changes' && job.wake());
  job.wake();
  return () => {
    unsubscribe();
    void job.stop();
  };
}

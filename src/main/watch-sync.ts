import { setTimeout as delay } from 'node:timers/promises';
import type { Bridge } from '../shared/events';
import type { Run } from '../shared/operations';
import type { SyncStatus } from '../shared/operations/sync';

/** An import commits many times a second, and the tray need not follow each. */
const MIN_PAUSE_MS = 500;

/** Reports the status now and after any process commits; undefined while it cannot be read. Returns the way to stop. */
export function watchSync(
  subscribe: Bridge['subscribe'],
  run: Run,
  onStatus: (status: SyncStatus | undefined) => void,
): () => void {
  let [isWanted, isBusy, isStale] = [true, false, false];

  async function look(): Promise<void> {
    isStale = true;
    if (isBusy) return;
    isBusy = true;
    try {
      while (isStale && isWanted) {
        isStale = false;
        const status = await run('get_sync_status', {}).catch(() => undefined);
        if (isWanted) onStatus(status);
        await delay(MIN_PAUSE_MS);
      }
    } finally {
      isBusy = false;
    }
  }

  const unsubscribe = subscribe(({ type }) => void (type === 'changes' && look()));
  void look();
  return () => {
    isWanted = false;
    unsubscribe();
  };
}

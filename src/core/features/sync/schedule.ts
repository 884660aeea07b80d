/**
 * When a process that stays syncs by itself. It decides from what is in the database, which every process
 * of the device shares, so that an occasion that they all notice leads to one sync.
 */
import { networkInterfaces } from 'node:os';
import type { Call } from '../../kernel/call';
import { lastChange } from '../../kernel/read';
import type { Database } from '../../platform/db/database';
import { logFailure } from '../../platform/log';
import type { Job } from '../../platform/scheduler';
import { noteAppRunning, RENEW_EVERY_MS, runningApp } from './lease';
import { hasChangesToSend, mayHaveWork } from './outbox';
import { remotesOf } from './remotes';
import { scheduleOf } from './settings';
import { RemoteState, waitsForPerson, type Attempt } from './state';

const TICK_MS = 1_000;
/** Ticks further apart than this mean that the machine slept. */
const SLEEP_GAP_MS = 30_000;
const QUIET_MS = 2_000;
/** A sync ends a burst of typing as one revision, so it waits for a longer pause. */
const TYPING_QUIET_MS = 10_000;
const MAX_WAIT_MS = 30_000;
/** MCP clients kill a helper two seconds after they hang up. */
const EXIT_MS = 1_500;

export interface Occasions {
  startedAtMs: number;
  /** The latest wake or change of network. */
  wokeAtMs: number;
  /** When the changes that wait should be sent. */
  sendAtMs: number;
}

export function isDue(
  attempt: Attempt | undefined,
  occasions: Occasions,
  intervalMs: number,
  nowMs: number,
): boolean {
  // A new process may have a new token. An attempt in the future means that the clock was put back.
  if (!attempt || attempt.endedAtMs < occasions.startedAtMs || attempt.endedAtMs > nowMs + SLEEP_GAP_MS)
    return true;
  const hasWoken = attempt.endedAtMs < occasions.wokeAtMs;
  if (attempt.error) return attempt.retryAtMs !== null && (hasWoken || nowMs >= attempt.retryAtMs);
  return hasWoken || nowMs >= Math.min(occasions.sendAtMs, attempt.endedAtMs + intervalMs);
}

function addresses(): string {
  try {
    return JSON.stringify(networkInterfaces());
  } catch {
    // Some sandboxes forbid the question.
    return '';
  }
}

class Schedule {
  private readonly occasions: Occasions;
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;
  private tickedAtMs = Date.now();
  private network: string | undefined;
  private waiting: { mark: number; sinceMs: number } | undefined;

  constructor(
    private readonly call: Call,
    private readonly url: string,
    startedAtMs: number,
  ) {
    this.occasions = { startedAtMs, wokeAtMs: 0, sendAtMs: Infinity };
  }

  /** Made anew each time, since a repair may replace the file. */
  private get state(): RemoteState {
    return new RemoteState(this.call.store.db, this.url);
  }

  async stop(): Promise<void> {
    const deadline = setTimeout(() => this.stopping.abort(), EXIT_MS);
    try {
      await this.running;
      const hasWork = (): boolean =>
        hasChangesToSend(this.call.store, this.state) && !waitsForPerson(this.state.read('attempt'));
      if (this.isInCharge() && hasWork()) await this.sync(hasWork);
    } finally {
      clearTimeout(deadline);
    }
  }

  private isInCharge(): boolean {
    const { store } = this.call;
    return (
      remotesOf(store).some(({ url }) => url === this.url) &&
      scheduleOf(store, this.state).autoSync &&
      (this.call.processRole === 'app' || !runningApp(this.state))
    );
  }

  look(nowMs: number): void {
    if (nowMs - this.tickedAtMs > SLEEP_GAP_MS) this.occasions.wokeAtMs = nowMs - TICK_MS;
    this.tickedAtMs = nowMs;
    // The clock was put back.
    for (const key of ['startedAtMs', 'wokeAtMs'] as const)
      if (this.occasions[key] > nowMs) this.occasions[key] = nowMs;
    if (!this.isInCharge()) return;
    const { db } = this.call.store;
    if (
      this.call.processRole === 'app' &&
      nowMs - (runningApp(this.state)?.renewedAtMs ?? 0) > RENEW_EVERY_MS
    )
      noteAppRunning(this.state);
    if (this.running) return;

    this.watchNetwork(nowMs);
    this.watchWrites(db, nowMs);
    const intervalMs = 1000 * scheduleOf(this.call.store, this.state).intervalSeconds;
    const isTime = (): boolean => isDue(this.state.read('attempt'), this.occasions, intervalMs, Date.now());
    if (isTime()) this.running = this.sync(isTime).finally(() => (this.running = undefined));
  }

  private watchNetwork(nowMs: number): void {
    const network = this.state.read('attempt')?.error?.code === 'SYNC_OFFLINE' ? addresses() : undefined;
    if (network && this.network && network !== this.network) this.occasions.wokeAtMs = nowMs;
    this.network = network;
  }

  private watchWrites(db: Database, nowMs: number): void {
    const mark = lastChange(db);
    if (!mayHaveWork(this.state)) {
      this.waiting = undefined;
      this.occasions.sendAtMs = Infinity;
    } else if (mark !== this.waiting?.mark) {
      this.waiting = { mark, sinceMs: this.waiting?.sinceMs ?? nowMs };
      const quietMs = db.value('SELECT 1 FROM open_revisions') ? TYPING_QUIET_MS : QUIET_MS;
      this.occasions.sendAtMs = Math.min(nowMs + quietMs, this.waiting.sinceMs + MAX_WAIT_MS);
    }
  }

  /** A failure is in the status, where the person sees it. */
  private async sync(isWanted: () => boolean): Promise<void> {
    try {
      const { runSync } = await import('./run-sync');
      await runSync(
        this.call,
        { url: this.url },
        {
          isDue: () => this.isInCharge() && isWanted(),
          inSmallSteps: this.call.processRole === 'helper',
          signal: this.stopping.signal,
        },
      );
    } catch (error) {
      if (!this.stopping.signal.aborted) logFailure('syncing', error);
    }
    this.waiting = undefined;
    this.occasions.sendAtMs = Infinity;
  }
}

/** Each remote has a schedule of its own, so one that hangs holds up no other. */
export function syncJob(call: Call): Job {
  const schedules = new Map<string, Schedule>();
  const startedAtMs = Date.now();
  function current(): Schedule[] {
    for (const { url } of remotesOf(call.store))
      if (!schedules.has(url)) schedules.set(url, new Schedule(call, url, startedAtMs));
    return [...schedules.values()];
  }
  return {
    name: 'scheduling a sync',
    firstAfterMs: 0,
    everyMs: TICK_MS,
    retryAfterMs: RENEW_EVERY_MS,
    run: () => current().forEach((schedule) => schedule.look(Date.now())),
    async onStop() {
      await Promise.all(current().map((schedule) => schedule.stop()));
    },
  };
}

import type { Session } from 'electron';
import { noteResolvedProxy } from '../core/platform/network/noted-settings';
import { schedule, type ScheduledJob } from '../core/platform/scheduler';

const CHECK_INTERVAL_MS = 60_000;
/** Stands for the internet. Nothing is sent to it. */
const OUTSIDE = 'https://turso.io/';

/** Chromium knows every desktop's settings, proxy scripts included. Sync and downloads run elsewhere, and are told. */
export function followProxy(session: Pick<Session, 'resolveProxy'>, home: string): ScheduledJob {
  return schedule({
    name: 'reading the system’s proxy',
    firstAfterMs: 0,
    everyMs: CHECK_INTERVAL_MS,
    run: async () => noteResolvedProxy(home, await session.resolveProxy(OUTSIDE)),
  });
}

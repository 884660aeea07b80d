import { setTimeout as delay } from 'node:timers/promises';

const POLL_MS = 100;

/** Returns what it found, or throws. */
export type Check = [name: string, run: (signal: AbortSignal) => Promise<string>];

/** Its message is for the report. */
export class CheckFailed extends Error {}

export async function until(isDone: () => boolean | Promise<boolean>, signal: AbortSignal): Promise<void> {
  while (!(await isDone())) await delay(POLL_MS, undefined, { signal });
}

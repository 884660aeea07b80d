import { setTimeout as delay } from 'node:timers/promises';
import { inspect } from 'node:util';
import { LociError } from '../../shared/errors';

const POLL_MS = 100;

/** Returns what it found, or throws. */
export type Check = [name: string, run: (signal: AbortSignal) => Promise<string>];

/** Its message is for the report. */
export class CheckFailed extends Error {}

/** The self-test's store holds nothing of the person's, so an error's own words can be shown. */
export const causeOf = (error: unknown): string =>
  error instanceof CheckFailed || error instanceof LociError ? error.message : inspect(error);

export async function until(isDone: () => boolean | Promise<boolean>, signal: AbortSignal): Promise<void> {
  while (!(await isDone())) await delay(POLL_MS, undefined, { signal });
}

import type { Outcome } from '../../shared/errors';
import type { LociEvent, Remark } from '../../shared/events';
import type { Caller } from '../call';
import type { Variables } from '../environment';

/** The quick worker answers the window. The patient one takes long operations and background work. */
export type WorkerRole = 'quick' | 'patient';

export interface WorkerSetup {
  role: WorkerRole;
  variables: Variables;
}

export type ToWorker =
  { type: 'call'; id: number; caller: Caller; name: string; input: unknown } | { type: 'close' };

export type FromWorker =
  | { type: 'outcome'; id: number; outcome: Outcome<unknown> }
  | { type: 'remark'; id: number; remark: Remark }
  | { type: 'event'; event: LociEvent };

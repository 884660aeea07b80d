import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { fromOutcome, toFailure, type Failure, type Outcome } from '../../shared/errors';
import { UPGRADE, type Bridge, type LociEvent, type Progress } from '../../shared/events';
import { isOperationName, operations, type Run } from '../../shared/operations';
import { builtFile } from '../platform/built-files';
import type { Caller } from '../kernel/call';
import type { CallOptions } from '../loci';
import type { Variables } from '../platform/environment';
import { logFailure } from '../platform/log';
import { RpcClient } from '../platform/rpc';
import { schedule } from '../platform/scheduler';
import { Services } from '../platform/services';
import { RELOAD } from './watch-changes';
import type { WorkerApi, WorkerRole } from './worker-api';

/** The person at the window, who sees every workspace. */
export const APP_CALLER: Caller = {
  kind: 'person',
  via: 'window',
  client: 'app',
  session: 'app',
  workspace: null,
};

const STOPPED: Failure = {
  code: 'SERVICE_UNAVAILABLE',
  message: 'Loci stopped before it could answer.',
  remediation: 'Check whether the change was made, and try again.',
};

const RESTART_DELAY_MS = 5_000;
const UPGRADE_REPORT_MS = 250;

interface RunningWorker {
  thread: Worker;
  client: RpcClient<WorkerApi>;
}

/** Runs the core in worker threads for the app and `loci serve`, because libSQL calls block. */
export class Host implements Bridge {
  readonly services = new Services();
  private readonly workers = new Map<WorkerRole, RunningWorker>();
  private readonly listeners = new Set<(event: LociEvent) => void>();
  private readonly cancellable = new Map<string, AbortController>();
  private readonly closing = new AbortController();
  private upgrade: Progress | undefined;

  constructor(private readonly variables: Variables = process.env) {
    this.worker('quick');
    this.worker('background');
  }

  /** Calls as the person at the window. Progress and notices go to the subscribers. */
  readonly call: Bridge['call'] = async (operation, input, requestId) => {
    const cancelling = new AbortController();
    if (requestId) this.cancellable.set(requestId, cancelling);
    try {
      return await this.callAs(APP_CALLER, operation, input, {
        id: requestId,
        signal: cancelling.signal,
        onEvent: (event) => this.emit({ ...event, operation }),
      });
    } finally {
      if (requestId) this.cancellable.delete(requestId);
    }
  };

  readonly cancel: Bridge['cancel'] = (requestId) => this.cancellable.get(requestId)?.abort();

  readonly subscribe: Bridge['subscribe'] = (listener) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  as(caller: Caller, options?: CallOptions): Run {
    return (async (name, input) => fromOutcome(await this.callAs(caller, name, input, options))) as Run;
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled([...this.workers.values()].map(({ thread }) => once(thread, 'exit')));
    this.services.dispose();
  }

  private async callAs(
    caller: Caller,
    name: string,
    input: unknown,
    { signal, onEvent, ...options }: CallOptions = {},
  ): Promise<Outcome<unknown>> {
    if (this.closing.signal.aborted) return { ok: false, error: STOPPED };
    const role = isOperationName(name) && 'long' in operations[name] ? 'background' : 'quick';
    return this.worker(role).client.call('run', { caller, name, input, ...options }, { signal, onEvent });
  }

  private emit(event: LociEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** The progress is repeated, since a window may open in the middle of a long step. A failure is each later call's. */
  private async openStore(client: RpcClient<WorkerApi>): Promise<void> {
    const reporting = schedule({
      name: 'reporting the upgrade',
      everyMs: UPGRADE_REPORT_MS,
      run: () => this.upgrade && this.emit({ type: 'progress', operation: UPGRADE, ...this.upgrade }),
    });
    await client.call('open', null, { onEvent: (progress) => (this.upgrade = progress) });
    this.upgrade = undefined;
    await reporting.stop();
  }

  /** Sync and watching for changes must go on, even if no call comes. What changed meanwhile is not known. */
  private revive(role: WorkerRole): void {
    if (this.closing.signal.aborted) return;
    this.worker(role);
    this.emit({ type: 'changes', ...RELOAD });
  }

  /** A worker that died is started again by the next call. */
  private worker(role: WorkerRole): RunningWorker {
    const running = this.workers.get(role);
    if (running) return running;
    const thread = new Worker(builtFile('cli', 'host-worker.js'), { workerData: { ...this.variables } });
    const client = new RpcClient<WorkerApi>((message) => thread.postMessage(message));
    thread.on('message', client.receive);
    thread.on('error', (error) => {
      logFailure(`the ${role} worker`, error);
      client.failPending(toFailure(error));
    });
    thread.on('exit', () => {
      this.workers.delete(role);
      client.failPending(STOPPED);
      setTimeout(() => this.revive(role), RESTART_DELAY_MS).unref();
    });
    void this.openStore(client);
    void client.call('serve', role, { signal: this.closing.signal, onEvent: (event) => this.emit(event) });
    this.workers.set(role, { thread, client });
    return { thread, client };
  }
}

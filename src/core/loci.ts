import { randomUUID } from 'node:crypto';
import { LociError } from '../shared/errors';
import type { CallEvent } from '../shared/events';
import { isOperationName, operations, type OperationName, type Run } from '../shared/operations';
import type { Operation } from '../shared/operations/operation';
import { parseInput } from '../shared/parse-input';
import { activeFeatures, BEFORE_SENDING, handlers, KINDS } from './feature-table';
import { takeInOtherStores } from './features/restore/other-stores';
import { moveOutOfAppData } from './features/storage/move-home';
import { openStore, type OpenOptions } from './features/storage/open-store';
import type { Call, Caller, ProcessRole } from './kernel/call';
import type { Kinds } from './kernel/kinds';
import type { Store } from './kernel/store';
import { cancelled, NOTHING_CHANGED, PARTLY_DONE } from './platform/batches';
import { releaseClosedFiles } from './platform/db/database';
import { readEnvironment, type Environment } from './platform/environment';
import { debug, logFailure } from './platform/log';
import { closeStore } from './platform/runtime';
import { schedule, type ScheduledJob } from './platform/scheduler';
import { enterTemporaryHome } from './platform/temporary-home';

export interface CallOptions {
  onEvent?: ((event: CallEvent) => void) | undefined;
  signal?: AbortSignal | undefined;
  /** Given by an adapter whose one request runs several operations, so that they make one changeset. */
  id?: string | undefined;
  /** What that request is called. */
  operation?: string;
  /** The client's view asks, and not its model, which must not be taken to know what the person read or wrote there. */
  inView?: boolean;
}

type Fields = Record<string, unknown>;
type AnyHandler = (call: Call, input: Fields) => unknown;

const NOT_BEGUN = 'The next step was not begun, and any before it is kept.';
const NEVER_ABORTED = new AbortController().signal;
const BACKGROUND_CALLER: Caller = { kind: 'person', client: 'loci', session: 'background', workspace: null };

const LAYERS = activeFeatures.flatMap(({ around }) => around ?? []);

const handle = async (call: Call, name: OperationName, input: Fields): Promise<unknown> =>
  (handlers[name] as AnyHandler)(call, input);

function authorize(caller: Caller, name: OperationName): void {
  const operation: Operation = operations[name];
  if (operation.personOnly && caller.kind !== 'person') {
    throw new LociError({
      code: 'FORBIDDEN',
      message: `Only the person can use ${name}.`,
      remediation: 'Ask them to do it in the Loci app or with the `loci` command.',
    });
  }
  if (operation.writes && caller.readOnly) {
    throw new LociError({
      code: 'FORBIDDEN',
      message: `This connection is read-only, and ${name} writes.`,
      remediation: 'Connect with a read-write key, or start the helper without --read-only.',
    });
  }
}

/** What a signal stops in the middle, such as a request to a remote, throws its reason or an error caused by that. */
const isAbortOf = (signal: AbortSignal | undefined, error: unknown): boolean =>
  !!signal?.aborted && [error, (error as Error | undefined)?.cause].includes(signal.reason);

/** The core of one process. Every adapter calls operations through it, so each rule is applied once. */
export class Loci {
  private opened: Store | undefined;
  private isStoreChecked = false;
  private isHomeSettled = false;
  private readonly leaveHome: (() => void) | undefined;
  private processRole: ProcessRole | undefined;
  private jobs: ScheduledJob[] = [];

  constructor(
    readonly environment: Environment = readEnvironment(),
    private readonly sources: OpenOptions = {},
    private readonly kinds: Kinds = KINDS,
  ) {
    this.leaveHome = environment.remoteOnly ? enterTemporaryHome(environment.home) : undefined;
  }

  get store(): Store {
    // Once a turn. Work under way may still hold a replaced store, and is told to try again.
    if (!this.isStoreChecked) {
      this.isStoreChecked = true;
      queueMicrotask(() => (this.isStoreChecked = false));
      if (this.opened && (!this.opened.db.isOpen || this.opened.db.guard?.isReplaced())) {
        closeStore(this.opened);
        this.opened = undefined;
      }
    }
    if (this.opened) return this.opened;
    this.settleHome();
    this.opened = openStore(this.environment, this.kinds, this.sources);
    if (!this.sources.hurryMs) takeInOtherStores(this.opened);
    return this.opened;
  }

  /** The typed way for one caller to run operations. */
  as(caller: Caller, options?: CallOptions): Run {
    return ((name, input) => this.run(caller, name, input, options)) as Run;
  }

  /** Runs an operation whose name and input came from outside. */
  async run(caller: Caller, name: string, input: unknown, options?: CallOptions): Promise<unknown> {
    if (!isOperationName(name)) {
      throw new LociError({
        code: 'INVALID_INPUT',
        message: 'There is no such operation.',
        remediation: 'Check its name, or update Loci.',
      });
    }
    try {
      debug(`${name} called`);
      authorize(caller, name);
      this.settleHome();
      const session = options?.inView ? `${caller.session}/view` : caller.session;
      const call = this.callOf({ ...caller, session }, { operation: name, ...options });
      if ('long' in operations[name] && call.signal.aborted) throw cancelled(NOT_BEGUN);
      const proceedFrom = (layer: number, parsed: Fields): Promise<unknown> =>
        LAYERS[layer]?.(call, name, parsed, (passed) => proceedFrom(layer + 1, passed)) ??
        handle(call, name, parsed);
      // In a script's write, a blank is a variable that was not set, and leaving it out could widen the change.
      const dropsBlanks = caller.kind === 'client' || !operations[name].writes;
      return await proceedFrom(0, parseInput(operations[name].input, input, { dropsBlanks }));
    } catch (error) {
      const kept = operations[name].writes ? PARTLY_DONE : NOTHING_CHANGED;
      const failure = isAbortOf(options?.signal, error) ? cancelled(kept) : error;
      logFailure(name, failure);
      throw failure;
    }
  }

  startBackground(processRole: ProcessRole, onEvent?: CallOptions['onEvent']): void {
    this.processRole = processRole;
    const call = this.callOf(BACKGROUND_CALLER, { onEvent });
    this.jobs.push(...activeFeatures.flatMap(({ jobs }) => jobs?.(call) ?? []).map(schedule));
  }

  async close(): Promise<void> {
    await Promise.all(this.jobs.splice(0).map((job) => job.stop()));
    if (this.opened) closeStore(this.opened);
    this.opened = undefined;
    await releaseClosedFiles();
    this.leaveHome?.();
  }

  /** Before anything looks into the data folder. A hook runs only where the store is in its place already. */
  private settleHome(): void {
    if (!this.isHomeSettled && !this.sources.hurryMs) moveOutOfAppData(this.environment);
    this.isHomeSettled = true;
  }

  private callOf(caller: Caller, options: CallOptions = {}): Call {
    const { id = randomUUID(), operation = '', signal = NEVER_ABORTED, onEvent = () => {} } = options;
    const openedStore = (): Store => this.store;
    return {
      get store() {
        return openedStore();
      },
      id,
      operation,
      signal,
      kinds: this.kinds,
      beforeSending: BEFORE_SENDING,
      environment: this.environment,
      processRole: this.processRole,
      caller,
      emit: onEvent,
      run: this.as(caller, { id, operation, signal, onEvent }),
    };
  }
}

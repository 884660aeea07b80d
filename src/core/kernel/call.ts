import type { CallEvent } from '../../shared/events';
import type { OperationName, Output, ParsedInput, Run } from '../../shared/operations';
import type { Database } from '../platform/db/database';
import type { Environment } from '../platform/environment';
import type { Job } from '../platform/scheduler';
import type { Kinds } from './kinds';
import type { Store } from './store';

/** Who asks. Plain data, so that it can cross to a worker thread. */
export interface Caller {
  /** The person, in the app or a terminal, may do what no AI client may. */
  kind: 'person' | 'client';
  /** Where the person is. The window asks again after every commit, and a terminal's process ends with its command. */
  via?: 'window' | 'terminal';
  /** The name that history shows. It grants nothing: `app`, `cli` or the MCP client's own. */
  client: string;
  session: string;
  /** Several clients may be behind that session, and nothing tells them apart. */
  sharesSession?: boolean;
  workspace: string | null;
  /** Where in that workspace's checkout it works, if it runs on this machine. */
  folder?: string | undefined;
  /** The workspaces of its checkout's `upstream`, and of the repositories that hold it as a submodule. */
  alsoReads?: string[] | undefined;
  /** Tells its checkout from other clones of the repository. */
  clone?: string | undefined;
  /** The `user.name` of that checkout, if it has its own. */
  gitAuthor?: string | undefined;
  /** Sees and writes its workspace alone, not even the global scope. */
  confined?: boolean;
  readOnly?: boolean;
  /** It came over HTTP with an access key, perhaps from another machine or person. */
  hasKey?: boolean;
}

/** What a handler works with. */
export interface Call {
  /** Names the changeset of all that the call commits. Operations that it runs share it. */
  id: string;
  /** The operation that was asked for, not one that it runs. */
  operation: string;
  /** Long work stops between two commits once this is aborted. */
  signal: AbortSignal;
  /** Opened on first use, so that a handler that repairs the file can do without it. */
  readonly store: Store;
  environment: Environment;
  /** Undefined in a process that ends with its command. */
  processRole?: ProcessRole | undefined;
  kinds: Kinds;
  /** What the features do between a sync's pull and its push. */
  beforeSending?: readonly BeforeSending[];
  caller: Caller;
  /** The ids of memories that the caller has from elsewhere, and that this call does not find. */
  withheld?: readonly string[];
  emit: (event: CallEvent) => void;
  /** Runs another operation as the same caller. */
  run: Run;
}

export type Handlers<Group> = {
  [Name in keyof Group & OperationName]: (
    call: Call,
    input: ParsedInput<Name>,
  ) => Output<Name> | Promise<Output<Name>>;
};

/** Wraps every operation, after its input was validated. `proceed` may be given a changed input. */
export type Around = (
  call: Call,
  name: OperationName,
  input: Record<string, unknown>,
  proceed: (input: Record<string, unknown>) => Promise<unknown>,
) => Promise<unknown>;

/** `wasSent` tells whether that remote, or any team, has a record already. */
export type BeforeSending = (call: Call, wasSent: (key: string) => boolean) => Promise<void>;

/** A process that stays: the app (or `loci serve`), or an MCP helper. */
export type ProcessRole = 'app' | 'helper';

export interface ErasedMemory {
  id: string;
  key: string;
  /** Its row in the table of memories. */
  row: number;
  title: string;
  source: string | null;
}

export interface Feature<Group> {
  handlers: Handlers<Group>;
  around?: Around;
  /** Work that goes on while a process with a role runs. `call.processRole` says which. */
  jobs?: (call: Call) => Job[];
  /** Drops what the feature keeps of a memory that is deleted permanently, in the same transaction. */
  onErase?: (db: Database, memory: ErasedMemory) => void;
  /** Acts on what a sync has just pulled, before anything is pushed. */
  beforeSending?: BeforeSending;
}

/** What this device remembers of each remote. All its processes share it, through the database. */
import type { Failure } from '../../../shared/errors';
import { shortHash } from '../../kernel/ids';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { writeLastingState } from '../../platform/ledger';
import type { Standing } from './remote';
import type { SecretPlace } from './secrets';

export interface SyncPosition extends Standing {
  /** Every change up to this one is on the remote, in the outbox, or not to be sent. */
  collected: number;
  /** The places that may come and go, as they were when rows were last sorted by them. */
  gate?: { incoming: Places; outgoing: Places };
  /** The first version of each kind that was passed over, since this release does not know it. */
  unknownKinds?: Record<string, number>;
  /** The remote turned out to be a team's, and may hold what was sent before that was known. */
  mustWithdraw?: boolean;
  /** Every move up to this change was looked at, for what it takes back from a team. */
  examined?: number;
  /** When this device last told the others of itself, and a digest of what it said. */
  announced?: { atMs: number; as: string } | undefined;
}

/** Every place but the exceptions, or only those. */
export interface Places {
  all: boolean;
  exceptions: string[];
}

export interface ScopeChoice {
  /** A scope is a workspace's id, or the empty text for the global one. */
  listed: [scope: string, synced: boolean][];
  /** For every scope that is not listed. */
  others: boolean;
}

export interface Attempt {
  endedAtMs: number;
  lastSuccessAt: string | null;
  error: Failure | null;
  /** In a row. */
  failures: number;
  /** Null after a success, and when only the person can help. */
  retryAtMs: number | null;
}

export interface Warning {
  subject: string;
  text: string;
  atMs: number;
}

export interface SyncSchedule {
  autoSync: boolean;
  intervalSeconds: number;
}

export interface Encryption {
  /** Tells its key from any other, and gives nothing of it away. */
  check: string;
  /** Unset where only the environment gives the key. */
  keptIn?: SecretPlace;
  /** The key was made here, and the person has not been given it yet. */
  isUnshown?: boolean;
}

interface Values {
  position: SyncPosition;
  scopes: ScopeChoice;
  /** Once a team's, always a team's: a remote that was emptied or rewound must not open every scope. */
  team: boolean;
  /** Nobody has marked it as a team's, yet this other person syncs with it. */
  stranger: string;
  /** The name of a team's remote that is no longer connected. */
  formerName: string;
  /** The person chose to send it what otherwise stays on the device. */
  conversations: boolean;
  /** The numbers that the team goes by, which follow it from one database to the next. */
  teamIds: number[];
  /** Once encrypted, always encrypted: a remote that says otherwise gets nothing. */
  encryption: Encryption;
  /** It came in the place of a team's remote, and may be that team's although nobody has marked it. */
  afterTeam: boolean;
  /** Someone has copied it to another database. The person may choose to go on with it. */
  moved: { to: string; by: string; isIgnored?: boolean };
  /** Where this device has copied it to. */
  movedTo: string;
  backed_up: boolean;
  schedule: Partial<SyncSchedule>;
  attempt: Attempt;
  warnings: Warning[];
}

const LASTING: readonly (keyof Values)[] = [
  'scopes',
  'team',
  'stranger',
  'teamIds',
  'encryption',
  'afterTeam',
];
const START: SyncPosition = { cursor: 0, checkpoint: null, collected: 0 };

export class RemoteState {
  /** Names its rows in the tables of sync. */
  readonly id: number;

  constructor(
    readonly db: Database,
    readonly url: string,
  ) {
    this.id = parseInt(shortHash([url], 10), 16);
  }

  read<Name extends keyof Values>(name: Name): Values[Name] | undefined {
    return readLocalState(this.db, `sync.${name} ${this.url}`);
  }

  write<Name extends keyof Values>(name: Name, value: Values[Name] | undefined): void {
    const write = LASTING.includes(name) ? writeLastingState : writeLocalState;
    write(this.db, `sync.${name} ${this.url}`, value);
  }

  get isTeam(): boolean {
    return this.read('team') ?? false;
  }

  /** Whether other people read it, so that nothing private may go there. */
  get hasOthers(): boolean {
    return this.isTeam || this.read('stranger') !== undefined;
  }

  /** The first is the one that it writes. */
  get teamIds(): [number, ...number[]] {
    return [...(this.read('teamIds') ?? []), this.id] as number[] as [number];
  }

  /** What the remote holds as its mark: the team's number, or 0. */
  get teamMark(): number {
    return this.isTeam ? this.teamIds[0] : 0;
  }

  /** Has the next sync read and sort everything again. Call inside a write transaction. */
  compareAgain(): void {
    this.move({ cursor: 0, collected: 0, examined: 0 });
  }

  get position(): SyncPosition {
    return this.read('position') ?? START;
  }

  /** Call inside a write transaction. An idle sync changes nothing, and so writes nothing. */
  move(change: Partial<SyncPosition>): void {
    const held = this.position;
    const next = { ...held, ...change };
    if (JSON.stringify(next) !== JSON.stringify(held)) this.write('position', next);
  }
}

/** The remotes that have the value, connected or not. */
export const remotesWith = (db: Database, name: keyof Values): RemoteState[] =>
  db
    .column<string>('SELECT key FROM local_state WHERE key GLOB ?', [`sync.${name} *`])
    .map((key) => new RemoteState(db, key.slice(key.indexOf(' ') + 1)));

export const waitsForPerson = (attempt: Attempt | undefined): boolean =>
  !!attempt?.error && attempt.retryAtMs === null;

/** Keeps the connection. The next sync pulls everything again, and pushes what the remote lacks. */
export function forgetSyncProgress(db: Database): void {
  db.run(
    "DELETE FROM local_state WHERE key GLOB 'sync.position *' OR key GLOB 'sync.lease *' OR key GLOB 'sync.app *'",
  );
  db.run('DELETE FROM sync_outbox');
}

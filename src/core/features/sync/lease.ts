/**
 * One process of a device syncs with a remote at a time. A lease ends with its process, or when that falls silent, as
 * in sleep. Its holder checks it inside each commit, so one that lost it changes nothing more.
 */
import { randomUUID } from 'node:crypto';
import type { Progress } from '../../../shared/events';
import { deviceId } from '../../kernel/device';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { isRunning } from '../../platform/is-running';
import type { RemoteState } from './state';

export const RENEW_EVERY_MS = 15_000;
const LEASE_MS = 3 * RENEW_EVERY_MS;

interface Claim {
  /** A copy of the file carries the claims of the original, under another device's id. */
  device: string;
  pid: number;
  renewedAtMs: number;
}

interface Held extends Claim {
  holder: string;
  progress: Progress | null;
}

function readClaim<Value extends Claim>(db: Database, key: string): Value | undefined {
  const claim = readLocalState<Value>(db, key);
  const isFresh = claim && Math.abs(Date.now() - claim.renewedAtMs) < LEASE_MS;
  return isFresh && claim.device === deviceId(db) && isRunning(claim.pid) ? claim : undefined;
}

const newClaim = (db: Database): Claim => ({
  device: deviceId(db),
  pid: process.pid,
  renewedAtMs: Date.now(),
});

const keyOfLease = ({ url }: RemoteState): string => `sync.lease ${url}`;

export const runningSync = (remote: RemoteState): Pick<Held, 'progress'> | undefined =>
  readClaim<Held>(remote.db, keyOfLease(remote));

/** Stops a sync that is under way, at its next commit. */
export const revokeLease = (remote: RemoteState): void =>
  writeLocalState(remote.db, keyOfLease(remote), undefined);

/** While the app runs, helpers leave to it the remotes that it knows. */
export const runningApp = ({ db, url }: RemoteState): Claim | undefined => readClaim(db, `sync.app ${url}`);
export const noteAppRunning = ({ db, url }: RemoteState): void =>
  writeLocalState(db, `sync.app ${url}`, newClaim(db));

export class LeaseLost extends Error {}

export class Lease {
  private readonly holder = randomUUID();
  private progress: Progress | null = null;

  private constructor(
    private readonly db: Database,
    private readonly key: string,
  ) {}

  /** Call inside a write transaction. */
  static take(remote: RemoteState): Lease | undefined {
    const lease = runningSync(remote) ? undefined : new Lease(remote.db, keyOfLease(remote));
    lease?.renew();
    return lease;
  }

  /** Runs `work` in a write transaction, if the lease is still this one's. */
  commit<Result>(work: () => Result): Result {
    return this.db.write(() => {
      if (readLocalState<Held>(this.db, this.key)?.holder !== this.holder) throw new LeaseLost();
      return work();
    });
  }

  /** Call inside `commit`. */
  renew(progress = this.progress): void {
    this.progress = progress;
    writeLocalState(this.db, this.key, { ...newClaim(this.db), holder: this.holder, progress });
  }
}

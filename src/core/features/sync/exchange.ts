/**
 * One sync: pull, merge, push, until the device and the remote hold the same. It can be cut off at any
 * point and run again. What the remote lacks is never taken as a deletion.
 */
import { LociError } from '../../../shared/errors';
import { plural } from '../../../shared/plural';
import { quoteForShell } from '../../../shared/shell';
import { hasCode } from '../../platform/db/storage-errors';
import { RemoteError } from './failures';
import { Outbox } from './outbox';
import { pull } from './pull';
import { collect, push } from './push';
import type { Head } from './remote';
import { REMOTE_FORMAT } from './remote-schema';
import { UNNUMBERED_TEAM } from './scopes';
import { listSetAside } from './set-aside';
import type { RemoteState } from './state';
import { PullAgain, type SyncRun } from './sync-run';
import { setWarning } from './warnings';

/** Each refusal means that another device got through, so only a remote that misbehaves reaches this. */
const MAX_FRUITLESS_ROUNDS = 100;
const DIVERGED =
  'The remote was emptied, replaced or restored to an earlier point. Nothing was removed here, and what it lacked is sent again.';

/** Takes everything for unsent and reads from the start. The pull then strikes out all that the remote has. */
export function startOver(state: RemoteState, warning?: string): void {
  const { db, id } = state;
  db.run('DELETE FROM sync_set_aside WHERE remote = ?', [id]);
  db.run('UPDATE sync_known SET scope = NULL WHERE remote = ?', [id]);
  state.compareAgain();
  state.move({ checkpoint: null, unknownKinds: {}, announced: undefined });
  if (warning) setWarning(state, 'diverged', warning);
}

/** More sent to it would be missing from the new one, and perhaps in the clear. */
function refuseIfMoved(state: RemoteState): void {
  const moved = state.read('moved');
  if (!moved || moved.isIgnored) return;
  const command = `loci sync connect ${quoteForShell(moved.to)}`;
  throw new RemoteError(
    {
      code: 'SYNC_MOVED',
      message: `${moved.by} has moved this remote to a new, encrypted database.`,
      remediation: `Run \`${command}\` with its token and recovery key, or connect this one again to stay with it. Your changes are safe on this device.`,
      context: { url: moved.to },
    },
    'person',
  );
}

const tamperedWith = (count: number): LociError =>
  new LociError({
    code: 'SYNC_TAMPERED',
    message: `Loci refused ${plural(count, 'row')} that someone without the key has changed or swapped on the remote. All else was synced.`,
    remediation:
      'Run `loci sync --compare` on a device that has the memories: it sends sound copies. Then replace the token.',
  });

/** Goes back for the rows of kinds that are known by now, and gives records that were too large another try. */
function resume({ store, state, commit }: SyncRun, pullOnly: boolean): void {
  const unknown = Object.entries(state.position.unknownKinds ?? {});
  const versions = unknown.flatMap(([kind, version]) => (store.kinds.has(kind) ? version - 1 : []));
  const retried = pullOnly ? [] : listSetAside(state);
  if (versions.length + retried.length === 0) return;
  commit(() => {
    new Outbox(store, state).add(retried);
    state.move({
      cursor: Math.min(state.position.cursor, ...versions),
      unknownKinds: Object.fromEntries(unknown.filter(([kind]) => !store.kinds.has(kind))),
    });
  });
}

/** A team's mark that was lost must return even if this device has nothing to send. */
async function bringUpToDate({ remote, state }: SyncRun, head: Head): Promise<void> {
  if (head.format === REMOTE_FORMAT && (!state.isTeam || head.team > UNNUMBERED_TEAM)) return;
  await remote.setUp(state.teamMark).catch((error: unknown) => {
    if (!hasCode(error, 'SYNC_READ_ONLY')) throw error;
  });
}

/** False if it takes another round. */
async function round(run: SyncRun, pullOnly: boolean): Promise<boolean> {
  await collect(run);
  const pulled = await pull(run);
  const { state } = run;
  refuseIfMoved(state);
  if (pulled === 'unprepared') await run.remote.setUp(state.teamMark);
  else if (typeof pulled === 'string')
    run.commit(() => startOver(state, pulled === 'diverged' ? DIVERGED : undefined));
  else if (!pullOnly) {
    await bringUpToDate(run, pulled);
    await run.beforeSending();
    await push(run);
  }
  return typeof pulled !== 'string';
}

export async function exchange(run: SyncRun, { pullOnly = false } = {}): Promise<void> {
  resume(run, pullOnly);
  for (let fruitless = 0; fruitless < MAX_FRUITLESS_ROUNDS; fruitless++) {
    const before = run.moved.pushed;
    try {
      if (await round(run, pullOnly)) {
        const unmended = listSetAside(run.state).filter(({ id }) => run.tampered.has(id));
        if (unmended.length) throw tamperedWith(unmended.length);
        return;
      }
    } catch (error) {
      if (!(error instanceof PullAgain)) throw error;
    }
    if (run.moved.pushed > before) fruitless = 0;
  }
  throw new LociError({
    code: 'SYNC_FAILED',
    message: 'The remote changed every time that this device was about to write to it.',
    remediation: 'Loci tries again by itself. Your changes are safe on this device.',
  });
}

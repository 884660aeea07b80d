/** Copies a remote to a new, encrypted database, row by row, so that scopes which this device leaves out come too. */
import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { takeOwnName } from '../../kernel/people';
import { Cipher, newRecoveryKey } from './cipher';
import { encodeRecord } from './codec';
import { adopt, refuseInRemoteOnly, tryRemote } from './connect';
import { exchange } from './exchange';
import { readPage } from './fetch-rows';
import { keepKey, keptKey } from './recovery-keys';
import { PAGE_BYTES, Remote } from './remote';
import type { OutgoingRow } from './row-parts';
import { remotesOf, requireRemote } from './remotes';
import { runSync } from './run-sync';
import { RemoteState } from './state';
import { inherit } from './succession';
import type { SyncRun } from './sync-run';

function* inRequests(rows: readonly OutgoingRow[]): Generator<OutgoingRow[]> {
  let request: OutgoingRow[] = [];
  let length = 0;
  for (const row of rows) {
    if (request.length && length + row[4].length > PAGE_BYTES) {
      yield request;
      [request, length] = [[], 0];
    }
    request.push(row);
    length += row[4].length;
  }
  if (request.length) yield request;
}

const interrupted = (): LociError =>
  new LociError({
    code: 'SYNC_FAILED',
    message: 'One of the two databases was emptied or written to by someone else during the move.',
    remediation: 'Run the same command again. The old remote is as it was.',
  });

async function copyRows(run: SyncRun, target: Remote): Promise<void> {
  const { store, remote, state, commit, report } = run;
  await target.setUp(state.teamMark);
  const start = await target.readAfter(null, Number.MAX_SAFE_INTEGER);
  if (start.type !== 'page') throw interrupted();
  let standing = { checkpoint: start.head.checkpoint, cursor: start.head.version, team: state.teamMark };
  async function send(rows: readonly OutgoingRow[]): Promise<void> {
    const { pageRows } = target;
    const stored = await target.push(standing, rows.slice(0, pageRows), { versions: [] });
    if (!stored && target.pageRows === pageRows) throw interrupted();
    if (stored) standing = { ...standing, checkpoint: stored.checkpoint, cursor: stored.version };
    if (!stored || rows.length > pageRows) await send(stored ? rows.slice(pageRows) : rows);
  }

  for (let after = 0, hasMore = true; hasMore;) {
    const page = await remote.readAfter(state.position.checkpoint, after);
    if (page.type !== 'page') throw interrupted();
    const { records, unknown } = await readPage(run, page.rows);
    if (unknown.length) {
      throw new LociError({
        code: 'FORMAT_TOO_NEW',
        message: 'The remote holds rows of a newer release of Loci, which this one cannot copy.',
        remediation: 'Update Loci, and run the same command again. The old remote is as it was.',
      });
    }
    for (const rows of inRequests(records.map((record) => encodeRecord(store.kinds, record))))
      await send(rows);
    ({ through: after, hasMore } = page);
    commit(() => report({ label: 'Copying', done: after, total: page.head.version }));
  }
}

/** Other devices then stop, and say where it went. */
async function leaveForwardingAddress(run: SyncRun, url: string): Promise<void> {
  run.commit(() => run.state.write('movedTo', url));
  await exchange(run);
}

export async function moveRemote(call: Call, input: ParsedInput<'move_sync'>): Promise<Output<'move_sync'>> {
  const { store, signal, emit } = call;
  refuseInRemoteOnly(call);
  const earlier = requireRemote(store, input.remote);
  const tried = await tryRemote(call, input);
  const { url } = tried.found;
  const state = new RemoteState(store.db, url);
  const begun = state.read('encryption');
  const isResumed = begun?.isUnshown && begun.check === (tried.head?.keyCheck ?? begun.check);
  if (remotesOf(store).some((each) => each.url === url) || (tried.head && !isResumed)) {
    throw new LociError({
      code: 'INVALID_INPUT',
      message: 'That database is in use already.',
      remediation: 'Make a new one with `turso db create NAME`, and give its URL and token.',
    });
  }
  // Never one from the environment: to change the key is one reason for a move.
  const key = (isResumed && (await keptKey(store, state))) || newRecoveryKey();
  await keepKey(store, state, key, true);
  await runSync(call, earlier, {
    signal,
    async afterwards(run) {
      await copyRows(run, new Remote(tried.connection, new Cipher(key)));
      await leaveForwardingAddress(run, url);
    },
  });
  const result = await adopt(call, tried, {
    name: earlier.name,
    key,
    earlier,
    prepare() {
      inherit(state, earlier.state, { isMove: true });
      // If the environment still names it, nothing more goes there.
      earlier.state.write('moved', { to: url, by: takeOwnName(store) });
    },
  });
  emit({
    type: 'notice',
    text: `${earlier.url} still holds all that it did. Other devices stop syncing with it, and ask for the new database. Once they have it, delete the old one with \`turso db destroy NAME\`.`,
  });
  return result;
}

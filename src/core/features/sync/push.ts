/** Sends what waits in the outbox. A record stays there until the remote has it as it is. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isErased } from '../../kernel/cells';
import { lastChange } from '../../kernel/read';
import { sealRevisions } from '../../model/text/open-revisions';
import { oneOf } from '../../platform/db/sql';
import { hasCode } from '../../platform/db/storage-errors';
import { encodeRecord } from './codec';
import { filteredForContent, isFiltered, isTooMuch, RemoteError } from './failures';
import { announcement, dueAnnouncement } from './announcement';
import { noteKnown } from './known-records';
import { takeBackMovedOut } from './moved-out';
import { Outbox, type Waiting } from './outbox';
import { PAGE_BYTES, type Removal } from './remote';
import { rowsToErase, rowsToWithdraw } from './removal';
import { MAX_RECORD_BYTES, type OutgoingRow } from './row-parts';
import { ScopeGate } from './scope-gate';
import { clearSetAside, setAside } from './set-aside';
import { PullAgain, type SyncRun } from './sync-run';
import { setWarning } from './warnings';

/** When a smaller record is too much for the remote, the fault is not the record's. */
const LARGE_BYTES = 100_000;
const TOO_LARGE = `It is larger than ${MAX_RECORD_BYTES / 1_000_000} MB, so it stays on this device.`;
const REFUSED_AS_LARGE = 'It is more than the remote takes in one request, so it stays on this device.';
const WITHDRAWN =
  'This remote turned out to be a team’s. What this device had sent of scopes that you did not choose was taken back, and may have been read.';

interface Page {
  records: Waiting[];
  rows: OutgoingRow[];
}

/** Needs no network, so a device that is offline does it once, and not at every try. */
export async function collect({ store, state, commit }: SyncRun): Promise<void> {
  const step = (): boolean => {
    const outbox = new Outbox(store, state);
    outbox.reconsider();
    return outbox.collect();
  };
  while (!commit(step)) await nextTurn();
}

/** It is reported, and tried again by the next sync. */
function holdBack({ store, state }: SyncRun, { change, kind, id }: Waiting, cause: string): void {
  new Outbox(store, state).remove([change]);
  setAside(state, { kind, id, cause });
}

/** The next records that may leave, as many as a request takes. */
function nextPage(run: SyncRun, postponed: ReadonlyMap<number, unknown>): Page {
  const { store, state, remote } = run;
  const outbox = new Outbox(store, state);
  const page: Page = { records: [], rows: [] };
  while (!outbox.collect());
  let pageBytes = 0;
  for (const record of outbox.waiting(remote.pageRows)) {
    if (!outbox.gate.mayLeave(record)) {
      outbox.remove([record.change]);
      continue;
    }
    if (postponed.has(record.change)) continue;
    const row = encodeRecord(store.kinds, record);
    const bytes = Buffer.byteLength(row[4]);
    if (bytes > MAX_RECORD_BYTES) {
      holdBack(run, record, TOO_LARGE);
      continue;
    }
    if (page.rows.length && pageBytes + bytes > PAGE_BYTES) break;
    pageBytes += bytes;
    page.rows.push(row);
    if (page.records.push(record) === remote.pageRows) break;
  }
  if (page.rows.length) sealRevisions(store.db);
  else if (postponed.size === 0) outbox.clear();
  noteKnown(state, store.kinds, page.records, 'offered');
  return page;
}

function mayAllLeave(run: SyncRun, records: readonly Waiting[]): boolean {
  const { store, state } = run;
  const gate = new ScopeGate(store, state);
  const isUnmoved = !state.hasOthers || (state.position.examined ?? 0) >= lastChange(store.db);
  return isUnmoved && records.every((record) => gate.mayLeave(record));
}

/** Sends the rows, and has `acknowledge` commit with the new position. Throws `PullAgain` if the remote has news. */
async function send(
  run: SyncRun,
  rows: OutgoingRow[],
  removal: Removal,
  acknowledge: () => void,
): Promise<void> {
  const { remote, state } = run;
  const { cursor, checkpoint } = state.position;
  const stored = await remote.push({ cursor, checkpoint, team: state.teamMark }, rows, removal);
  if (!stored) throw new PullAgain();
  const isCaughtUp = run.commit(() => {
    acknowledge();
    // With nobody else's rows in between, the cursor moves past this push, which is then never read back.
    const isNext = stored.version - rows.length === state.position.cursor;
    state.move({ checkpoint: stored.checkpoint, ...(isNext && { cursor: stored.version }) });
    return isNext;
  });
  if (!isCaughtUp) throw new PullAgain();
}

/** Every device then compares all that it has, and sends again what it chose to share of these rows. */
async function withdraw(run: SyncRun): Promise<void> {
  const { state, commit } = run;
  while (state.position.mustWithdraw) {
    const { keys, versions } = await rowsToWithdraw(run);
    const { sql, params } = oneOf('id', keys);
    const forget = (): void => {
      state.db.run(`DELETE FROM sync_known WHERE remote = ? AND ${sql}`, [state.id, ...params]);
      if (versions.length) setWarning(state, 'withdrawn', WITHDRAWN);
      if (keys.length === 0) state.move({ mustWithdraw: false });
    };
    if (versions.length)
      await send(run, [commit(() => announcement(run)).row], { versions, forgetsHistory: true }, forget);
    else commit(forget);
  }
}

export async function push(run: SyncRun): Promise<void> {
  const { store, state, moved, commit, report } = run;
  const countWaiting = (): number =>
    store.db.value<number>('SELECT count(*) FROM sync_outbox WHERE remote = ?', [state.id]) ?? 0;
  await withdraw(run);
  await collect(run);
  let total = moved.pushed + countWaiting();
  // A record that the network will not carry, for its size or its words, waits, and the rest goes first.
  const postponed = new Map<number, RemoteError>();

  for (;;) {
    const { cursor } = state.position;
    const picked = commit(() => {
      new Outbox(store, state).reconsider();
      if (!takeBackMovedOut(store, state)) return undefined;
      const page = nextPage(run, postponed);
      const hasRoom = page.rows.length < run.remote.pageRows;
      return { ...page, device: hasRoom ? dueAnnouncement(run, page.rows.length > 0) : undefined };
    });
    if (state.position.cursor !== cursor) throw new PullAgain();
    if (!picked) {
      await nextTurn();
      continue;
    }
    const { records, rows, device } = picked;
    if (rows.length === 0 && !device) break;
    const noteAnnounced = (): void => device?.note();

    const versions = await rowsToErase(
      run,
      records.filter(({ cells }) => isErased(cells)),
    );
    // That took requests, during which the person may have turned a scope off, or moved a memory out.
    if (!versions || (records.some(({ cells }) => isErased(cells)) && !mayAllLeave(run, records))) continue;
    try {
      await send(run, [...rows, ...(device ? [device.row] : [])], { versions }, () => {
        new Outbox(store, state).remove(records.map(({ change }) => change));
        noteKnown(state, store.kinds, records, 'held');
        clearSetAside(run, records);
        noteAnnounced();
        moved.pushed += records.length;
        if (moved.pushed > total) total = moved.pushed + countWaiting();
        if (records.length) report({ label: 'Sending', done: moved.pushed, total });
      });
    } catch (error) {
      const [record] = records;
      const bytes = Buffer.byteLength(rows[0]?.[4] ?? '');
      // A token that only reads is no failure until there is something to send.
      if (!record && hasCode(error, 'SYNC_READ_ONLY')) commit(noteAnnounced);
      else if (record && isTooMuch(error) && bytes > LARGE_BYTES)
        commit(() => holdBack(run, record, REFUSED_AS_LARGE));
      else if (record && isFiltered(error)) {
        // An empty push throws if the filter refuses every write. Else halving finds the records that it refuses.
        await send(run, [], { versions: [] }, () => {});
        if (rows.length === 1 && !device) postponed.set(record.change, filteredForContent());
        else run.remote.pageRows = Math.max(1, records.length >> 1);
      } else if (record && error instanceof RemoteError && bytes > PAGE_BYTES)
        postponed.set(record.change, error);
      else throw error;
    }
  }
  const [failure] = postponed.values();
  if (failure) throw failure;
}

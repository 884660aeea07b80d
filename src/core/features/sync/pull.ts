/** A page's rows, the clock and the cursor commit together, so a pull can stop anywhere and go on later. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isErased, mergeCells, type StoredRecord } from '../../kernel/cells';
import { deviceOf } from '../../kernel/clock';
import { deviceId, renewDeviceId } from '../../kernel/device';
import { idInKey, isKey, parseKey } from '../../kernel/keys';
import { takeOwnName } from '../../kernel/people';
import { mergeRecords } from '../../kernel/put';
import { keysWithId, readCells } from '../../kernel/read';
import { found } from '../../kernel/record-rows';
import type { Store } from '../../kernel/store';
import { ORIGIN } from '../../model/origin';
import { SEALED, type Decoded } from './codec';
import { noteDevices } from './devices';
import { readPage } from './fetch-rows';
import { noteKnown } from './known-records';
import { WRITTEN_BY_COPYING } from '../../model/memory/take-back';
import { noteOrigins } from './note-origins';
import { Outbox } from './outbox';
import type { Head, Page, Reading } from './remote';
import { markTeam, settleScopeChoice } from './scopes';
import { clearSetAside, setAside } from './set-aside';
import { PullAgain, type SyncRun } from './sync-run';
import { checkOtherClocks, checkOwnClock } from './warnings';
import { watchColleagues } from './watch-colleagues';

const WORTH_READING_AHEAD = 200;
const SENDING_MS = 5;
const MAX_UNKNOWN_KINDS = 100;

/** The remote's head once all is pulled, or why the pull stopped. */
export type Pulled = Head | Exclude<Reading, Page>['type'];

/** A cell that this device stamped and does not have shows that the file was put back to an earlier state. */
function hasForgottenOwnEdits({ db, kinds }: Store, records: readonly StoredRecord[]): boolean {
  const own = deviceId(db);
  return records.some(({ kind, id, cells }) => {
    if (kinds.get(kind)?.owner) return false;
    const ownCells = Object.entries(cells).filter(
      ([name, [stamp]]) => deviceOf(stamp) === own && !WRITTEN_BY_COPYING.includes(name),
    );
    if (ownCells.length === 0) return false;
    // Another device may have saved this one's record from an erasure, under a later generation of its key.
    const keys = isKey(id) && parseKey(id).generation > 0 ? keysWithId(db, kind, idInKey(id)) : [];
    return [id, ...keys].every((key) => {
      const held = readCells(db, kind, key) ?? {};
      return mergeCells(held, Object.fromEntries(ownCells)) !== held;
    });
  });
}

function merge(run: SyncRun, outbox: Outbox, records: Decoded['records'], head: Head): number {
  const { store, state } = run;
  noteKnown(state, store.kinds, records, 'held');
  const admitted = records.filter((record) => outbox.gate.mayArrive(record));
  if (hasForgottenOwnEdits(store, admitted)) renewDeviceId(store.db, store.newId);
  if (state.isTeam) noteOrigins(store, state, admitted);
  while (!outbox.collect());
  const colleagues = watchColleagues(store, admitted, head.nowMs);
  const { changed, ahead } = mergeRecords(store, admitted, colleagues?.observe);
  colleagues?.save();

  // An erasure clears the remote even of a scope that is off by now.
  const passedOver = admitted.length < records.length ? records.filter(({ cells }) => !isErased(cells)) : [];
  const erased = found(
    store.db,
    `SELECT 1 FROM records WHERE kind = 'memory' AND records.id = value AND cells GLOB '{"erased":*'`,
    passedOver.map(({ id }) => id),
  );
  outbox.notePulled(admitted, [...ahead, ...passedOver.filter(({ id }) => erased.has(id))]);
  checkOtherClocks(state, changed, head.nowMs);
  clearSetAside(run, admitted);
  return changed.filter(({ kind }) => kind !== ORIGIN).length;
}

/** What a value that passed every check can still do to the code that reads it. */
const isFaultOfData = (error: unknown): boolean => error instanceof TypeError || error instanceof RangeError;

function takeIn(run: SyncRun, head: Head, page: Decoded, cursor: number, advance: () => void): void {
  const { store, state, moved, commit } = run;
  function commitPage({ records, devices, setAside: unreadable }: Decoded, last: () => void): void {
    const changed = commit(() => {
      takeOwnName(store);
      if (head.team) markTeam(state, head.team);
      if (head.keyCheck && !state.read('encryption')) state.write('encryption', { check: head.keyCheck });
      if (devices.length) noteDevices(state, devices);
      const outbox = new Outbox(store, state);
      outbox.reconsider();
      if (state.position.cursor !== cursor) return undefined;
      const count = records.length ? merge(run, outbox, records, head) : 0;
      for (const row of unreadable) setAside(state, row);
      for (const { kind, id } of unreadable) if (kind === SEALED) run.tampered.add(id);
      // A sound copy from here mends the row.
      outbox.add(unreadable);
      last();
      return count;
    });
    if (changed === undefined) throw new PullAgain();
    moved.pulled += changed;
  }

  try {
    return commitPage(page, advance);
  } catch (error) {
    if (!isFaultOfData(error)) throw error;
  }
  // What hangs on a record comes first, so that it is the record's own row that is blamed for what it holds.
  const isOwner = ({ kind }: StoredRecord): number => Number(!store.kinds.get(kind)?.owner);
  for (const record of page.records.toSorted((a, b) => isOwner(a) - isOwner(b))) {
    try {
      commitPage({ ...page, records: [record], devices: [], setAside: [] }, () => {});
    } catch (error) {
      if (!isFaultOfData(error)) throw error;
      page.setAside.push({
        kind: record.kind,
        id: record.id,
        cause: 'It holds a value that Loci cannot read.',
      });
    }
  }
  commitPage({ ...page, records: [] }, advance);
}

/** Notes where each unknown kind first came, so that a release that knows it reads from there. */
function withUnknownKinds(
  held: Record<string, number> = {},
  rows: Decoded['unknown'],
): Record<string, number> {
  const first = new Map(Object.entries(held));
  for (const { kind, version } of rows) {
    if (first.has(kind) || first.size < MAX_UNKNOWN_KINDS)
      first.set(kind, Math.min(version, first.get(kind) ?? version));
  }
  return Object.fromEntries(first);
}

export async function pull(run: SyncRun): Promise<Pulled> {
  const { store, remote, state, report } = run;
  const start = state.position.cursor;
  for (let ahead: Promise<Reading> | undefined, cursor = start; ;) {
    const page: Reading = await (ahead ?? remote.readAfter(state.position.checkpoint, cursor));
    if (page.type !== 'page') return page.type;
    const { head, through, hasMore } = page;
    // The next page travels while this one is merged, which blocks, so its request is given time to leave.
    ahead =
      hasMore && page.rows.length >= WORTH_READING_AHEAD
        ? remote.readAfter(head.checkpoint, through)
        : undefined;
    if (ahead) await Promise.race([Promise.allSettled([ahead]), sleep(SENDING_MS)]);
    const decoded = await readPage(run, page.rows);
    takeIn(run, head, decoded, cursor, () => {
      state.move({ cursor: through, checkpoint: head.checkpoint });
      if (decoded.unknown.length)
        state.move({ unknownKinds: withUnknownKinds(state.position.unknownKinds, decoded.unknown) });
      if (through > start) report({ label: 'Receiving', done: through - start, total: head.version - start });
      if (!hasMore) checkOwnClock(store, state, head.nowMs);
      if (!hasMore) settleScopeChoice(state);
      // An alias in this page can bring in what an earlier page passed over.
      new Outbox(store, state).reconsider();
    });
    cursor = through;
    if (state.position.cursor !== cursor) throw new PullAgain();
    if (!hasMore) return head;
  }
}

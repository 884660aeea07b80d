/** The rows that a push deletes from the remote: those of erased records, and those that should never have been sent. */
import { isErased, type StoredRecord } from '../../kernel/cells';
import { hasSeen, spareUnseen, type ErasedCopy } from '../../kernel/erasure';
import { idInKey } from '../../kernel/keys';
import { keysOf } from '../../kernel/kinds';
import { putRecords } from '../../kernel/put';
import { readRecord } from '../../kernel/read';
import type { RemoteRecord } from './codec';
import { fetchRecordsOf } from './fetch-rows';
import { recordsToReconsider } from './known-records';
import { Outbox, type Waiting } from './outbox';
import type { SyncRun } from './sync-run';

const WITHDRAWN_AT_ONCE = 500;

async function fetchUnder(run: SyncRun, keys: readonly string[]): Promise<Map<string, RemoteRecord[]>> {
  const { records } = await fetchRecordsOf(run, keys.map(idInKey));
  const byKey = new Map(keys.map((key): [string, RemoteRecord[]] => [key, []]));
  for (const record of records)
    if (!isErased(record.cells))
      for (const key of keysOf(run.store.kinds, record)) byKey.get(key)?.push(record);
  return byKey;
}

const versionsOf = (records: readonly RemoteRecord[]): number[] => [
  ...new Set(records.map(({ version }) => version)),
];

/**
 * The remote may be the last to hold a copy that an erasure never saw, so its rows are read before they go.
 * Returns those to delete, or undefined if the page has changed.
 */
export async function rowsToErase(run: SyncRun, markers: readonly Waiting[]): Promise<number[] | undefined> {
  const { store, state } = run;
  if (markers.length === 0) return [];
  const byKey = await fetchUnder(
    run,
    markers.map(({ id }) => id),
  );
  const copies = markers.map((marker) => ({ marker, records: byKey.get(marker.id) ?? [] }));
  return run.commit(() => {
    const outbox = new Outbox(store, state);
    // What may not arrive here cannot be kept here either.
    const isOthers = (copy: ErasedCopy): boolean =>
      copy.records.length > 0 && !outbox.gate.mayArrive(copy.marker) && hasSeen(copy) === false;
    const left = copies.filter(isOthers);
    outbox.remove(left.map(({ marker }) => marker.change));
    if (left.length) return undefined;
    putRecords(
      store,
      spareUnseen(
        store,
        copies.filter((copy) => hasSeen(copy) !== undefined),
      ),
    );
    return versionsOf([...byKey.values()].flat());
  });
}

/** The next records that this device sent and that may not leave any more, with their rows. */
export async function rowsToWithdraw(run: SyncRun): Promise<{ keys: string[]; versions: number[] }> {
  const { store, state } = run;
  const { gate } = new Outbox(store, state);
  const keys: string[] = [];
  for (const { kind, id } of recordsToReconsider(state)) {
    const record: StoredRecord | undefined = readRecord(store, kind, id);
    if (record && !gate.mayLeave(record) && keys.push(id) === WITHDRAWN_AT_ONCE) break;
  }
  return { keys, versions: versionsOf([...(await fetchUnder(run, keys)).values()].flat()) };
}

import { expect } from 'vitest';
import type { Database } from '../../src/core/db/database';
import { openCore } from './core';

type Options = NonNullable<Parameters<typeof openCore>[0]>;

/** A core that syncs with the remote when told to. */
export function openDevice(
  remote: { variables: Record<string, string> },
  name: string,
  options: Options = {},
) {
  const core = openCore({
    ...options,
    variables: { ...remote.variables, LOCI_DEVICE_NAME: name, ...options.variables },
  });
  const { run } = core;
  return {
    ...core,
    sync: () => run('sync_now', {}),
    status: () => run('get_sync_status', {}),
    get: async (memory_id: string) =>
      (await run('get_memory', { memory_id, include_trashed: true, count_use: false })).memory,
    edit: (memory_id: string, change: object) => run('update_memory', { memory_id, ...change }),
    titles: () => core.loci.store.db.column<string>('SELECT title FROM memories ORDER BY title'),
  };
}
export type Device = ReturnType<typeof openDevice>;

/** All that must be the same on devices that agree: the records, and what is derived from them. */
export function sharedState(db: Database) {
  const withoutRow = ({ row: _row, ...columns }: { row: number }) => columns;
  return {
    records: db
      .all<{ kind: string; id: string; cells: string }>(
        'SELECT kind, id, cells FROM records ORDER BY kind, id',
      )
      .map((record) => ({ ...record, cells: JSON.parse(record.cells) })),
    memories: db
      .all<{ row: number; fields: string }>('SELECT * FROM memories ORDER BY id')
      .map((memory) => ({ ...withoutRow(memory), fields: JSON.parse(memory.fields) })),
    tags: db.all('SELECT id, tag FROM memory_tags LEFT JOIN memories USING (row) ORDER BY 1, 2'),
    relationships: db.all<{ row: number }>('SELECT * FROM relationships ORDER BY id').map(withoutRow),
  };
}

/** Syncs every device until nothing waits, and expects them to be equal. */
export async function expectAgreement(...devices: Device[]) {
  for (const device of [...devices, ...devices]) await device.sync();
  const [first, ...others] = devices.map(({ loci }) => sharedState(loci.store.db));
  for (const other of others) expect(other).toEqual(first);
  for (const device of devices) expect((await device.status()).changes_waiting).toBe(0);
}

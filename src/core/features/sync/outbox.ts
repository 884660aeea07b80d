/**
 * What a remote lacks. Writes know nothing of remotes: each has a mark of how far it has looked through the
 * changes, and an outbox of those that are to be sent. An edit made during a push is a new change.
 */
import type { StoredRecord } from '../../kernel/cells';
import { lastChange, unpackCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { jsonRows } from '../../platform/db/json-rows';
import { oneOf } from '../../platform/db/sql';
import { PAGE_BYTES } from './remote';
import { ScopeGate } from './scope-gate';
import type { RemoteState } from './state';

const CHANGES_AT_ONCE = 5_000;

type Name = Pick<StoredRecord, 'kind' | 'id'>;

export interface Waiting extends StoredRecord {
  change: number;
}

const NAMED =
  'json_each(?2) AS named CROSS JOIN records ON kind = named.value ->> 0 AND records.id = named.value ->> 1';
const listOf = (names: readonly Name[]): string => JSON.stringify(names.map(({ kind, id }) => [kind, id]));

/** Lives for one transaction, like its gate. */
export class Outbox {
  readonly gate: ScopeGate;

  constructor(
    private readonly store: Store,
    private readonly remote: RemoteState,
  ) {
    this.gate = new ScopeGate(store, remote);
  }

  /** After the choice has grown, everything is compared again, so that no row is sent over one that was never merged. */
  reconsider(): void {
    const { gate, isWider, isNarrower } = this.gate.compare();
    this.remote.move({ gate });
    if (isWider) this.remote.compareAgain();
    if (!isNarrower) return;
    const barred: number[] = [];
    for (const record of this.waiting()) if (!this.gate.mayLeave(record)) barred.push(record.change);
    this.remove(barred);
  }

  /** Looks through the next changes. False if more are left. */
  collect(): boolean {
    const { db } = this.store;
    const { collected } = this.remote.position;
    const last = lastChange(db);
    if (collected >= last) return true;
    const next = db.value<number>('SELECT min(change) FROM records WHERE change > ?', [collected]) ?? last;
    const through = Math.min(last, next + CHANGES_AT_ONCE);
    const changes = this.mayLeave(collected, through).map(({ change }) => change);
    db.run('INSERT OR IGNORE INTO sync_outbox SELECT ?, value FROM json_each(?)', [
      this.remote.id,
      JSON.stringify(changes),
    ]);
    this.remote.move({ collected: through });
    return through === last;
  }

  /** Notes a pull: the remote has what it `gave`, and lacks what this store is `ahead` in. Collect before it is merged. */
  notePulled(gave: readonly Name[], ahead: readonly Name[]): void {
    const { db, id } = this.remote;
    if (gave.length && !this.isEmpty)
      db.run(`DELETE FROM sync_outbox WHERE remote = ?1 AND change IN (SELECT change FROM ${NAMED})`, [
        id,
        listOf(gave),
      ]);
    this.add(ahead);
    this.remote.move({ collected: lastChange(db) });
  }

  add(names: readonly Name[]): void {
    const { db, id } = this.remote;
    if (names.length)
      db.run(`INSERT OR IGNORE INTO sync_outbox SELECT ?1, change FROM ${NAMED}`, [id, listOf(names)]);
  }

  remove(changes: readonly number[]): void {
    const { sql, params } = oneOf('change', changes);
    if (changes.length)
      this.store.db.run(`DELETE FROM sync_outbox WHERE remote = ? AND ${sql}`, [this.remote.id, ...params]);
  }

  /** Drops the entries of rows that have since been replaced. Call it when nothing else waits. */
  clear(): void {
    if (!this.isEmpty) this.store.db.run('DELETE FROM sync_outbox WHERE remote = ?', [this.remote.id]);
  }

  /** Oldest first, read `pageRows` at a time. */
  *waiting(pageRows = CHANGES_AT_ONCE): Generator<Waiting> {
    const changes = 'SELECT change FROM sync_outbox WHERE remote = ?1 AND change > ?2';
    for (let after = 0; ;) {
      const page = this.read(changes, [this.remote.id, after], pageRows);
      if (page.length === 0) return;
      for (const [change, kind, id, json] of page) {
        after = change;
        yield { change, kind, id, cells: unpackCells(this.store, kind, id, json) };
      }
    }
  }

  /** How many records wait, by kind, whether or not they were collected. It writes nothing. */
  count(): Map<string, number> {
    const { db } = this.store;
    const { collected } = this.remote.position;
    const rows = db.all<{ kind: string; count: number }>(
      `SELECT kind, count(*) AS count FROM sync_outbox CROSS JOIN records USING (change)
       WHERE remote = ? AND change <= ? GROUP BY kind`,
      [this.remote.id, collected],
    );
    const counts = new Map(rows.map(({ kind, count }) => [kind, count]));
    for (const { kind } of this.mayLeave(collected, lastChange(db)))
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return counts;
  }

  private get isEmpty(): boolean {
    return this.store.db.value('SELECT 1 FROM sync_outbox WHERE remote = ?', [this.remote.id]) === undefined;
  }

  private mayLeave(after: number, through: number): Pick<Waiting, 'change' | 'kind'>[] {
    const changes = `SELECT change FROM records WHERE change > ?1 AND change <= ?2 AND (+kind NOT IN ('${this.gate.barredKinds.join("', '")}')
      OR cells GLOB '{"erased":*' AND EXISTS (SELECT 1 FROM sync_known WHERE remote = ${this.remote.id} AND sync_known.id = records.id))`;
    if (this.gate.isOpen) {
      const sql = changes.replace('change', "json_object('change', change, 'kind', kind) AS json");
      return jsonRows(this.store.db, sql, [after, through]);
    }
    const found: Pick<Waiting, 'change' | 'kind'>[] = [];
    for (let from = after, page; (page = this.read(changes, [from, through], CHANGES_AT_ONCE)).length;) {
      for (const [change, kind, id, json] of page) {
        from = change;
        if (this.gate.mayLeave({ kind, id, cells: unpackCells(this.store, kind, id, json) }))
          found.push({ change, kind });
      }
    }
    return found;
  }

  /** As many of the rows that `changes` selects as a request takes. */
  private read(changes: string, params: [number, number], limit: number): [number, string, string, string][] {
    return jsonRows(
      this.store.db,
      `WITH page AS (SELECT change, sum(bytes) OVER (ORDER BY change) - bytes AS before FROM (
         SELECT change, octet_length(cells) AS bytes FROM (${changes}) CROSS JOIN records USING (change) ORDER BY change LIMIT ?3))
       SELECT json_array(change, kind, id, cells) AS json FROM page CROSS JOIN records USING (change) WHERE before < ?4`,
      [...params, limit, PAGE_BYTES],
    );
  }
}

export const hasChangesToSend = (store: Store, remote: RemoteState): boolean =>
  new Outbox(store, remote).count().size > 0;

/** The same at a glance, which may say yes for changes that turn out not to sync. It also knows of rows to fetch again. */
export function mayHaveWork(remote: RemoteState): boolean {
  const { db, id, position } = remote;
  return (
    (position.cursor === 0 && position.checkpoint !== null) ||
    position.collected < lastChange(db) ||
    db.value('SELECT 1 FROM sync_outbox WHERE remote = ?', [id]) !== undefined
  );
}

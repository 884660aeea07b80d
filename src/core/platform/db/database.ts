import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import Libsql from 'libsql';
import { LociError, type Failure } from '../../../shared/errors';
import { prepareChecked, type Statement } from './checked-text';
import { fromRow, toBound, type SqlValue } from './sql-values';
import { toStorageError } from './storage-errors';

const BUSY_TIMEOUT_MS = 15_000;
const LOCK_TRY_MS = 8;
const MAX_CACHED_STATEMENTS = 300;
const WRITES = /^\s*(INSERT|UPDATE|DELETE|REPLACE)\b/i;
const ROWS_PER_INSERT = [250, 25, 1];

type Params = readonly SqlValue[];
type RawRow = Record<string, unknown>;

/** Watches that the open file is still the store: a repair may replace it under every process. */
export interface FileGuard {
  isReplaced: () => boolean;
  /** Throws while or once the file is replaced. */
  assertInPlace: () => void;
}

/** Runs the work in a write transaction, with the patience that its caller has. */
export type Write = (work: () => void) => void;

/**
 * libSQL keeps a closed database's file open until its statements are collected, and Windows can neither replace
 * nor remove an open file. Once this resolves, the thread has let go of those that it closed.
 */
export async function releaseClosedFiles(): Promise<void> {
  if (process.platform !== 'win32') return;
  setFlagsFromString('--expose-gc');
  // Native finalizers run a turn after the collection.
  await nextTurn();
  (runInNewContext('gc') as () => void)();
  await nextTurn();
  await nextTurn();
}

/** The only door to libSQL: it checks what is bound, caches statements and names storage faults. */

export class Database {
  private opened: Libsql.Database | undefined;
  private readonly statements = new Map<string, Statement>();

  /** Errors name `path`, whatever is opened. */
  constructor(
    readonly path: string,
    opened = path,
    readonly guard?: FileGuard,
  ) {
    this.opened = this.guarded(() => new Libsql(opened, { timeout: BUSY_TIMEOUT_MS }));
  }

  get isOpen(): boolean {
    return this.opened !== undefined;
  }

  /** libSQL aborts the process when a closed connection is used. */
  private get connection(): Libsql.Database {
    if (this.opened) return this.opened;
    throw new LociError({
      code: 'STORAGE_LOCKED',
      message: 'The database was closed meanwhile, as for a repair.',
      remediation: 'Try again in a moment.',
      context: { file: this.path },
    });
  }

  get inTransaction(): boolean {
    return this.connection.inTransaction;
  }

  exec(sql: string): void {
    this.guarded(() => this.connection.exec(sql));
  }

  run(sql: string, params: Params = []): { changes: number; rowid: number } {
    // A write that meets a lock would stay in progress and fail every later commit, so the lock is taken first.
    if (!this.connection.inTransaction && WRITES.test(sql)) return this.write(() => this.run(sql, params));
    const result = this.using('run', sql, (statement) => statement.run(params.map(toBound)));
    return { changes: result.changes, rowid: Number(result.lastInsertRowid) };
  }

  /**
   * Runs `head VALUES …` for all the rows, many at a time, since each call into libSQL costs more than a row.
   * With OR FAIL or OR IGNORE, SQLite need not copy each page that it touches to undo the statement.
   */
  insertAll(head: string, rows: readonly Params[]): void {
    const marks = `(${rows[0]?.map(() => '?').join()})`;
    let done = 0;
    for (const count of ROWS_PER_INSERT) {
      const sql =
        rows.length - done < count ? '' : `${head} VALUES ${Array<string>(count).fill(marks).join()}`;
      for (; rows.length - done >= count; done += count)
        this.run(sql, ([] as SqlValue[]).concat(...rows.slice(done, done + count)));
    }
  }

  get<Row>(sql: string, params: Params = []): Row | undefined {
    const found = this.using('get', sql, (statement) => statement.get(params.map(toBound)));
    if (!found) return undefined;
    delete (found as RawRow)._metadata;
    return fromRow<Row>(found as RawRow);
  }

  all<Row>(sql: string, params: Params = []): Row[] {
    const rows = this.using('all', sql, (statement) => statement.all(params.map(toBound)));
    return (rows as RawRow[]).map((row) => fromRow<Row>(row));
  }

  /** The first column of the first row. */
  value<Value extends SqlValue>(sql: string, params: Params = []): Value | undefined {
    const row = this.get<Record<string, Value>>(sql, params);
    return row && Object.values(row)[0];
  }

  /** The first column of every row. */
  column<Value extends SqlValue>(sql: string, params: Params = []): Value[] {
    return this.all<Record<string, Value>>(sql, params).map((row) => Object.values(row)[0] as Value);
  }

  /** Commits all of `work` or none. Inside another transaction it joins that one. `work` must not await. */
  write<Result>(work: () => Result): Result {
    if (this.connection.inTransaction) return work();
    this.guard?.assertInPlace();
    const result = this.transaction(() => this.takeWriteLock(), work);
    // A commit that a repair did not see must not be acknowledged.
    this.guard?.assertInPlace();
    return result;
  }

  /** Reads from one snapshot, whatever other processes commit meanwhile. `work` must not write. */
  read<Result>(work: () => Result): Result {
    return this.transaction(() => this.exec('BEGIN'), work);
  }

  fullTextTables(schema = 'main'): string[] {
    return this.column(
      `SELECT name FROM ${schema}.sqlite_schema WHERE sql LIKE 'CREATE VIRTUAL TABLE%USING fts5(%'`,
    );
  }

  /** FTS5 checks an index against what this connection last read of it, unless a query has made it look again. */
  passesIntegrityCheck(schema = 'main'): boolean {
    return this.read(() => {
      for (const name of this.fullTextTables(schema))
        this.value(`SELECT rowid FROM ${schema}."${name}" WHERE "${name}" MATCH 'x' LIMIT 1`);
      return this.value(`SELECT integrity_check = 'ok' FROM pragma_integrity_check(1, '${schema}')`) === 1;
    });
  }

  /** For writes that should give up soon when another process holds the lock. */
  waitingAtMost<Result>(timeoutMs: number, work: () => Result): Result {
    const usualMs = this.value<number>('SELECT timeout FROM pragma_busy_timeout');
    this.exec(`PRAGMA busy_timeout = ${timeoutMs}`);
    try {
      return work();
    } finally {
      this.exec(`PRAGMA busy_timeout = ${usualMs}`);
    }
  }

  close(): void {
    if (!this.opened) return;
    this.statements.clear();
    try {
      // Unless a statement outlives it, libSQL closes a connection twice, and may crash (tursodatabase/libsql#2251).
      this.connection.prepare('SELECT 1');
      // libSQL keeps the file open until its statements are collected, so unlocking and the last checkpoint are ours.
      if (this.connection.inTransaction) this.connection.exec('ROLLBACK');
      if (!this.guard?.isReplaced())
        this.connection.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // The WAL stays, and the next process reads it.
    }
    this.opened.close();
    this.opened = undefined;
  }

  /** Left to itself, SQLite soon looks only every 100 ms, and keeps missing the gaps in a long sync or import. */
  private takeWriteLock(): void {
    const timeoutMs = this.value<number>('SELECT timeout FROM pragma_busy_timeout') ?? 0;
    try {
      for (let leftMs = timeoutMs; ; leftMs -= LOCK_TRY_MS) {
        try {
          return this.exec(`PRAGMA busy_timeout = ${Math.min(leftMs, LOCK_TRY_MS)}; BEGIN IMMEDIATE`);
        } catch (error) {
          if (leftMs <= LOCK_TRY_MS || (error as Failure).code !== 'STORAGE_LOCKED') throw error;
        }
      }
    } finally {
      this.exec(`PRAGMA busy_timeout = ${timeoutMs}`);
    }
  }

  private transaction<Result>(begin: () => void, work: () => Result): Result {
    if (this.connection.inTransaction) return work();
    begin();
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.connection.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  /** A statement serves one method only: after `all`, libSQL's other methods keep stale bindings. */
  private using<Result>(method: string, sql: string, work: (statement: Statement) => Result): Result {
    const key = method + sql;
    try {
      let statement = this.statements.get(key);
      if (!statement) {
        if (this.statements.size >= MAX_CACHED_STATEMENTS) this.statements.clear();
        statement = prepareChecked(this.connection, sql);
        this.statements.set(key, statement);
      }
      return work(statement);
    } catch (error) {
      // A statement that failed is not reset, and would fail again.
      this.statements.delete(key);
      throw toStorageError(error, this.path);
    }
  }

  private guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw toStorageError(error, this.path);
    }
  }
}

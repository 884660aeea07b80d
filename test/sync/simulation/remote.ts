import { fail } from 'node:assert';
import { Cipher, parseRecoveryKey } from '../../../src/core/features/sync/cipher';
import { shortHash } from '../../../src/core/kernel/ids';
import { Database } from '../../../src/core/platform/db/database';

type Value = string | number | null;
interface Statement {
  sql: string;
  args: { type: string; value?: string }[];
}

const REMOTE_CLOCK = "strftime('%s', 'now')";

const fromWire = ({ type, value }: Statement['args'][number]): Value =>
  type === 'null' ? null : type === 'text' ? value! : Number(value);

const toWire = (value: Value) =>
  value === null
    ? { type: 'null' }
    : { type: typeof value === 'string' ? 'text' : 'integer', value: String(value) };

/** Answers Hrana's batches from SQLite, in memory, whatever tables Loci makes there. */
export class SimulatedRemote {
  readonly url: string;
  /** How many requests have written to it. */
  writes = 0;
  private readonly db = new Database(':memory:');
  /** Set in the runs in which it is encrypted. */
  key: string | undefined;
  private cipher: Cipher | undefined;
  private snapshot = new Map<string, Value[][]>();

  constructor(
    readonly name: string,
    private readonly nowMs: number,
  ) {
    this.url = `https://${name}.invalid`;
  }

  get isTeam(): boolean {
    return ['team', 'guild'].includes(this.name);
  }

  /** What a holder of the key reads in a request. */
  open(body: string): string {
    if (!this.cipher) return body;
    const { steps } = JSON.parse(body).requests[0].batch;
    const insert = steps.find(({ stmt }) => stmt.sql.startsWith('INSERT OR REPLACE INTO loci_records'));
    return this.opened(insert ? JSON.parse(insert.stmt.args[1].value) : []);
  }

  /** What a holder of the key reads in it. */
  texts = (): string =>
    this.cipher && this.tables().includes('loci_records')
      ? this.opened(this.rows('SELECT owner, other_owner, kind, id, cells FROM loci_records'))
      : this.contents();

  private opened = (rows: Value[][]): string =>
    rows
      .map(
        ([owner, other, , id, cells]) =>
          this.cipher!.open(cells as string, [owner, other, id].join(' ')) ?? fail('a row does not open'),
      )
      .join('\n');

  answer(body: string): string {
    // The batch ends in COMMIT, and a ROLLBACK for when a step failed.
    const [begin, ...rest] = JSON.parse(body).requests[0].batch.steps.map(({ stmt }) => stmt) as Statement[];
    const writes = begin.sql !== 'BEGIN';
    if (writes) this.writes++;
    const runAll = () => rest.slice(0, -2).map((statement) => ({ rows: this.execute(statement) }));
    let result: object;
    try {
      const none = { rows: [] };
      result = {
        step_results: [none, ...(writes ? this.db.write(runAll) : runAll()), none, null],
        step_errors: [],
      };
    } catch (error) {
      result = { step_results: [], step_errors: [{ message: (error as Error).message }] };
    }
    return JSON.stringify({ results: [{ response: { result } }] });
  }

  contents = (): string => JSON.stringify(this.tables().map((table) => this.rows(`SELECT * FROM ${table}`)));

  takeSnapshot(): void {
    this.snapshot = new Map(this.tables().map((table) => [table, this.rows(`SELECT * FROM ${table}`)]));
  }

  rewind(): void {
    for (const table of this.tables()) {
      this.db.run(`DELETE FROM ${table}`);
      this.db.insertAll(`INSERT INTO ${table}`, this.snapshot.get(table) ?? []);
    }
  }

  loseRecords(): void {
    if (this.tables().includes('loci_records')) this.db.run('DELETE FROM loci_records');
  }

  drop(): void {
    const objects = this.rows("SELECT type, name FROM sqlite_schema WHERE type IN ('table', 'view')");
    for (const [type, name] of objects) this.db.exec(`DROP ${type} ${name}`);
  }

  reset(isEncrypted: boolean): void {
    this.key = isEncrypted ? parseRecoveryKey(shortHash([this.name], 40)) : undefined;
    this.cipher = this.key ? new Cipher(this.key) : undefined;
    this.snapshot.clear();
    this.drop();
  }

  private execute({ sql, args }: Statement) {
    const values = args.map(fromWire);
    if (!/^\s*(SELECT|WITH)/.test(sql)) {
      this.db.run(sql, values);
      return [];
    }
    const timeless = sql.replace(REMOTE_CLOCK, `(${this.nowMs / 1000} + 0)`);
    return this.rows(timeless, values).map((row) => row.map(toWire));
  }

  private tables = () => this.db.column<string>("SELECT name FROM sqlite_schema WHERE type = 'table'");

  private rows(sql: string, args: Value[] = []): Value[][] {
    return this.db.all<Record<string, Value>>(sql, args).map((row) => Object.values(row));
  }
}

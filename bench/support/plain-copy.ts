/** The baseline for sync: the same rows, pages, tables and durability, with nothing checked, merged or indexed for search. */
import { Database } from '../../src/core/platform/db/database';
import { hranaConnection, type Connection } from '../../src/core/features/sync/hrana';
import { Services } from '../../src/core/platform/services';
import { setUpStatements } from '../../src/core/features/sync/remote-schema';
import { emptyTally } from '../../src/core/features/sync/run-sync';

const PAGE_ROWS = 2_000;

const connect = (url: string): Connection =>
  hranaConnection({
    store: { services: new Services() },
    fetch,
    url,
    token: undefined,
    timeoutMs: 60_000,
    usage: emptyTally(),
  });

export async function copyUp(file: string, url: string): Promise<void> {
  const [db, connection] = [new Database(file), connect(url)];
  await connection.write(setUpStatements('plain', 0));
  for (let after = 0; ;) {
    const { last, rows } = db.get<{ last: number | null; rows: string }>(
      `SELECT max(change) AS last, json_group_array(json_array(change, substr(id, 1, 36), kind, id, cells)) AS rows
       FROM (SELECT * FROM records WHERE change > ? ORDER BY change LIMIT ?)`,
      [after, PAGE_ROWS],
    ) ?? { last: null, rows: '' };
    if (last === null) return db.close();
    const values = 'value ->> 0, value ->> 1, NULL, value ->> 2, value ->> 3, value ->> 4';
    await connection.write([[`INSERT INTO loci_records SELECT ${values} FROM json_each(?)`, rows]]);
    after = last;
  }
}

export async function copyDown(url: string, file: string): Promise<void> {
  const [db, connection] = [new Database(file), connect(url)];
  db.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
    CREATE TABLE records (version INTEGER PRIMARY KEY, kind TEXT, id TEXT, cells TEXT, UNIQUE (kind, id))`);
  for (let after = 0; ;) {
    const [rows = []] = await connection.read([
      [
        'SELECT version, kind, id, cells FROM loci_records WHERE version > ? ORDER BY version LIMIT ?',
        after,
        PAGE_ROWS,
      ],
    ]);
    if (rows.length === 0) return db.close();
    db.write(() => db.insertAll('INSERT OR FAIL INTO records', rows));
    after = Number(rows.at(-1)?.[0]);
  }
}

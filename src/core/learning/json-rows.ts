import type { Database } from '../db/database';
import type { SqlValue } from '../db/sql-values';

/** Reads a query whose one column, `json`, is a JSON value. As one text it costs a fraction of a row object each. */
export function jsonRows<Row>(db: Database, sql: string, params: readonly SqlValue[]): Row[] {
  return JSON.parse(
    db.value<string>(`SELECT '[' || group_concat(json) || ']' FROM (${sql})`, params) ?? '[]',
  ) as Row[];
}

/** MemoryGraph's export, and its SQLite file in each of its layouts. */
import { LociError } from '../../../../shared/errors';
import { isObject } from '../../../../shared/is-object';
import { attach } from '../../../platform/db/attached';
import type { Database } from '../../../platform/db/database';
import type { Item } from '../draft';
import { unreadable } from '../file-errors';
import { decoded } from './field-reader';
import { withoutNulls, type Fields, type JsonRecord } from './json-records';
import { plainItem } from './plain';
import type { Reading } from './reading';

const PAGE_ROWS = 200;
const FLATTENED = 'context_';

export const isMemoryGraph = (header: Fields, first: Fields): boolean =>
  'export_version' in header ||
  'backend_type' in header ||
  'export_date' in header ||
  (header.format_version === '2.0' && 'type' in first);

export function memoryGraphItem(record: JsonRecord, reading: Reading): Item | undefined {
  const { properties: written, ...columns } = record.fields;
  const properties = decoded(written ?? {});
  if (!isObject(properties))
    return reading.skip(record.place, 'Its `properties` are not a JSON object.', record.text);
  const entries = Object.entries({ ...withoutNulls(properties), ...withoutNulls(columns) });
  const fields = Object.fromEntries(entries.filter(([key]) => !key.startsWith(FLATTENED)));
  const context = entries
    .filter(([key]) => key.startsWith(FLATTENED))
    .map(([key, value]) => [key.slice(FLATTENED.length), decoded(value)]);
  if (context.length) fields.context = Object.fromEntries(context);
  return plainItem({ ...record, fields }, reading);
}

function* tableItems(
  db: Database,
  table: string,
  select: string,
  reading: Reading,
): Generator<Item | undefined> {
  const section = table === 'relationships' ? table : 'memories';
  for (let after = 0; ;) {
    const rows = db.all<Fields & { _row: number }>(
      `SELECT rowid AS _row, ${select} FROM ${table} WHERE rowid > ? ORDER BY rowid LIMIT ${PAGE_ROWS}`,
      [after],
    );
    if (rows.length === 0) return;
    for (const { _row: line, label = 'Memory', ...fields } of rows) {
      after = line;
      reading.tally.records++;
      const place = { file: table, line };
      if (label === 'Memory') yield memoryGraphItem({ fields, place, text: '', section }, reading);
      else
        reading.skip(
          place,
          'This node is not a memory.',
          typeof fields.properties === 'string' ? fields.properties : undefined,
        );
    }
  }
}

function* databaseItems(db: Database, path: string, reading: Reading): Generator<Item | undefined> {
  const has = (table: string, column: string): boolean =>
    db.value("SELECT 1 FROM pragma_table_info(?, 'other') WHERE name = ?", [table, column]) !== undefined;
  if (has('records', 'cells'))
    throw unreadable(
      path,
      'This is a Loci store or backup.',
      'Use `loci restore` for it, or import its JSON export.',
    );
  const hasNodes = has('nodes', 'properties');
  const hasMemories = has('memories', 'usage_count');
  if (!hasNodes && !hasMemories)
    throw unreadable(
      path,
      'This SQLite file is not a MemoryGraph database.',
      'Export its table as CSV or JSON Lines with a `content` column, and import that.',
    );
  if (hasNodes) yield* tableItems(db, 'nodes', 'id, label, properties', reading);
  if (hasMemories) yield* tableItems(db, 'memories', '*', reading);
  if (has('relationships', 'from_id')) yield* tableItems(db, 'relationships', '*', reading);
}

/** The file is opened read-only, and read from one snapshot even while its server runs. */
export function* memoryGraphDatabase(path: string, reading: Reading): Generator<Item | undefined> {
  try {
    const { db, detach } = attach(path);
    try {
      db.exec('BEGIN');
      try {
        yield* databaseItems(db, path, reading);
      } finally {
        db.exec('ROLLBACK');
      }
    } finally {
      detach();
    }
  } catch (error) {
    if (!(error instanceof LociError) || error.code !== 'STORAGE_CORRUPTION') throw error;
    throw unreadable(
      path,
      'This SQLite file is damaged or cut off.',
      'Copy it again while its server is stopped, or use its JSON export.',
    );
  }
}

import { stringify } from 'csv-stringify/sync';
import type { Memory } from '../../../../shared/memory';
import { contextSource } from '../../../model/relationship/context';
import { guardCell } from '../spreadsheet';
import type { Selection } from './selection';

const COLUMNS = [
  'id',
  'title',
  'content',
  'summary',
  'type',
  'entity_type',
  'tags',
  'entities',
  'workspace',
  'status',
  'pinned',
  'importance',
  'confidence',
  'effectiveness',
  'strength',
  'use_count',
  'last_used',
  'created_at',
  'updated_at',
  'source',
  'context',
  'meta',
  'done',
  'valid_until',
  'private',
  'created_by',
  'updated_by',
] satisfies (keyof Memory)[];

function toText(value: unknown): string {
  if (typeof value !== 'object') return `${value as string}`;
  if (value === null || Object.keys(value).length === 0) return '';
  const isPlainList =
    Array.isArray(value) && value.every((item) => typeof item === 'string' && !/[,;|\n\r#"'[\]{]/.test(item));
  return isPlainList ? value.join(', ') : JSON.stringify(value);
}

/** Semicolons and tabs are quoted too: some spreadsheets split on them, and would find a formula there. */
const toRow = (values: readonly unknown[]): string =>
  stringify([values.map((value) => guardCell(toText(value)))], {
    record_delimiter: 'windows',
    quoted_match: /[;\t\r\n]|^\s|\s$/,
  });

export function* csvRows(selection: Selection): Generator<string> {
  // Without the byte order mark Excel reads UTF-8 as its local code page.
  yield `\uFEFF${toRow([...COLUMNS, 'record_key', 'relationships'])}`;
  for (const memory of selection.memories()) {
    const links = selection.relationshipsFrom(memory.id).map(({ type, to_memory_id, strength, context }) => ({
      type,
      to: to_memory_id,
      strength,
      context: contextSource(context) || undefined,
    }));
    yield toRow([
      ...COLUMNS.map((column) => memory[column]),
      selection.recordKeyOf(memory.id) ?? null,
      links,
    ]);
  }
}

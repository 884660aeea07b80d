/** Values whose name stands elsewhere: at the top of a table's column, or in a field beside them. */
import type { Credential } from './credential';
import { findNamedSecrets } from './named-secrets';

const MAX_NAME_LENGTH = 60;
const TABLE = /^(?=.*\|)(.*)\r?\n(?=.*-)(?=.*\|)[ \t:|-]+\r?\n/gm;
const ROW = /(?=.*\|).*(?:\r?\n|$)/y;
const CELL = /(?:\\\||[^|])+/g;
/** `name: DB_PASSWORD` above `value: …`, and `define('DB_PASSWORD', '…')`. */
const PAIR =
  /\b(?:name|key)"?: {0,3}["']?([\w.-]{3,60})["']?,?\s{1,40}"?value"?: {0,3}(?=(.{1,200}))|\(["']([A-Z\d_]{3,60})["'], ?(?=(["'].{1,200}))/g;

/** What would be masked if the value followed its name. */
function underName(name: string, value: string, at: number): Credential[] {
  const label = `${name}: `;
  return findNamedSecrets(label + value)
    .filter(({ start }) => start >= label.length)
    .map(({ kind, start, end }) => ({
      kind,
      start: at + start - label.length,
      end: at + end - label.length,
    }));
}

const cellsOf = (row: string): RegExpExecArray[] => [
  ...row.replace(/^[ \t>]*\|/, (edge) => '|'.repeat(edge.length)).matchAll(CELL),
];

function findInTables(text: string): Credential[] {
  const found: Credential[] = [];
  TABLE.lastIndex = 0;
  for (let table; (table = TABLE.exec(text));) {
    const names = cellsOf(table[1] ?? '').map(([name]) => name.trim().slice(-MAX_NAME_LENGTH));
    const isOfSecrets = names.map((name) => underName(name, 'aB3dE6gH9jK2mN5pQ8sT1', 0).length > 0);
    ROW.lastIndex = TABLE.lastIndex;
    for (let row; (row = ROW.exec(text)); TABLE.lastIndex = row.index + row[0].length)
      for (const [column, { index, 0: cell }] of cellsOf(row[0]).entries())
        if (isOfSecrets[column])
          for (const secret of underName(names[column] ?? '', cell, row.index + index)) found.push(secret);
  }
  return found;
}

export const findLabelledApart = (text: string): Credential[] => [
  ...(text.includes('|') ? findInTables(text) : []),
  ...[...text.matchAll(PAIR)].flatMap(({ index, 0: lead, 1: field, 2: value, 3: constant, 4: argument }) =>
    underName(field ?? constant ?? '', value ?? argument ?? '', index + lead.length),
  ),
];

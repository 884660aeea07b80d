/**
 * libSQL's server refuses a value, an argument or a row of over 5,000,000 bytes. So a push binds its rows in as many
 * arguments as they need, and a row that fits in none keeps its cells in `loci_parts`, and their number in their place.
 */
import type { Statement } from './hrana';

export type OutgoingRow = [owner: string, otherOwner: string | null, kind: string, id: string, cells: string];

const MAX_ARGUMENT_BYTES = 4_000_000;
/** In UTF-16 code units, each of up to three bytes. */
export const PART_LENGTH = 1_000_000;
/** Four of the longest texts merged into one fit, with every character escaped. */
export const MAX_RECORD_BYTES = 32_000_000;
/** Base64 adds a third. */
export const MAX_PARTS = Math.ceil((MAX_RECORD_BYTES * 4) / 3 / PART_LENGTH) + 1;

/** Zero for a row that holds its cells itself. */
export const countParts = (cells: string | null): number => Number(/^#(\d+)$/.exec(cells ?? '')?.[1] ?? 0);

function split(text: string): string[] {
  const parts: string[] = [];
  for (let start = 0; start < text.length;) {
    const cutsPair = (text.codePointAt(start + PART_LENGTH - 1) ?? 0) > 0xffff;
    const end = start + PART_LENGTH - Number(cutsPair);
    parts.push(text.slice(start, end));
    start = end;
  }
  return parts;
}

/** Gives the rows the versions up to the one in `loci_state`. */
export function insertStatements(rows: readonly OutgoingRow[], following = 0): Statement[] {
  const json = JSON.stringify(rows);
  const insert: Statement = [
    `INSERT OR REPLACE INTO loci_records SELECT s.version - ? + 1 + j.key,
       j.value ->> 0, j.value ->> 1, j.value ->> 2, j.value ->> 3, j.value ->> 4
     FROM loci_state s CROSS JOIN json_each(?) j`,
    rows.length + following,
    json,
  ];
  if (Buffer.byteLength(json) <= MAX_ARGUMENT_BYTES) return [insert];
  if (rows.length > 1) {
    const first = rows.slice(0, rows.length >> 1);
    const second = rows.slice(rows.length >> 1);
    return [...insertStatements(first, second.length + following), ...insertStatements(second, following)];
  }
  const [owner, otherOwner, kind, id, cells] = rows[0] as OutgoingRow;
  const parts = split(cells);
  return [
    ...insertStatements([[owner, otherOwner, kind, id, `#${parts.length}`]], following),
    ...parts.map((text, part): Statement => [
      'INSERT OR REPLACE INTO loci_parts SELECT version - ?, ?, ? FROM loci_state',
      following,
      part,
      text,
    ]),
  ];
}

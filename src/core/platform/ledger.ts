/** Facts noted beside the database, so that they outlive damage to that file. It holds no memory's words. */
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import type { Database } from './db/database';
import { writeLocalState } from './db/local-state';
import { toStorageError } from './db/storage-errors';
import { logFailure } from './log';

type Subject =
  /** An erasure's marker, as JSON. */
  | 'marker'
  /** The id of a memory that format 1 erased. */
  | 'memory'
  /** The hash of a revoked key. */
  | 'key'
  /** The URL of a backup that was saved, or begun, in another folder. */
  | 'backup'
  | 'begun'
  /** The time of change and the URL of a backup that was found damaged. */
  | 'damaged'
  /** A value of `local_state`, as JSON. */
  | 'state';

const ledgerOf = (databasePath: string): string => `${databasePath}-ledger`;

export function readLedger(databasePath: string, subject: Subject): Set<string> {
  const file = ledgerOf(databasePath);
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n') : [];
  // A line that a crash cut short lacks its closing mark.
  const whole = lines.filter((line) => line.startsWith(`${subject} `) && line.endsWith(';'));
  return new Set(whole.map((line) => line.slice(subject.length + 1, -1)));
}

/** Leaves out the lines that are garbled. */
export const readLedgerJson = <Value>(databasePath: string, subject: Subject): Value[] =>
  [...readLedger(databasePath, subject)].flatMap((json) => {
    try {
      return [JSON.parse(json) as Value];
    } catch {
      return [];
    }
  });

/** The database holds the same facts, so a failure here is no failure of the caller's. */
export function addToLedger(databasePath: string, subject: Subject, facts: readonly string[]): void {
  if (!existsSync(databasePath)) return;
  try {
    const held = readLedger(databasePath, subject);
    const lines = facts.filter((fact) => !held.has(fact)).map((fact) => `\n${subject} ${fact};`);
    if (lines.length) appendFileSync(ledgerOf(databasePath), lines.join(''), { mode: 0o600, flush: true });
  } catch (error) {
    logFailure('writing the ledger', toStorageError(error, databasePath));
  }
}

/** For a choice that must never fall back to an older one, or to its default. */
export function writeLastingState(db: Database, key: string, value: unknown): void {
  writeLocalState(db, key, value);
  // Numbered, since a choice that is made again is no repeat.
  addToLedger(db.path, 'state', [JSON.stringify([key, value, readLedger(db.path, 'state').size])]);
}

export const readLastingState = (databasePath: string): Map<string, unknown> =>
  new Map(readLedgerJson<[string, unknown]>(databasePath, 'state'));

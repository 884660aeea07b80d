import { v7 as uuidv7 } from 'uuid';
import type { Database } from './db/database';
import { openDatabase } from './db/open';
import { openReadOnly } from './db/read-only';
import { hasCode } from './db/storage-errors';
import type { Environment } from './environment';
import { claimDevice } from './records/device';

/** Tests pass their own, to run many devices with clocks that disagree. */
export interface Sources {
  nowMs: () => number;
  newId: () => string;
}

export interface Store extends Sources {
  db: Database;
  environment: Environment;
}

export function openStore(environment: Environment, sources: Partial<Sources> = {}): Store {
  const rest = { environment, nowMs: Date.now, newId: (): string => uuidv7(), ...sources };
  try {
    const db = openDatabase(environment.databasePath);
    claimDevice(db, rest.newId);
    return { ...rest, db };
  } catch (error) {
    if (!hasCode(error, 'STORAGE_PERMISSION')) throw error;
    return { ...rest, db: openReadOnly(environment.databasePath, error) };
  }
}

export const now = (store: Store): string => new Date(store.nowMs()).toISOString();

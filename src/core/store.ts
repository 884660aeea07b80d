import { v7 as uuidv7 } from 'uuid';
import type { Database } from './db/database';
import { openDatabase } from './db/open';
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
  const db = openDatabase(environment.databasePath);
  const store = { db, environment, nowMs: Date.now, newId: (): string => uuidv7(), ...sources };
  claimDevice(db, store.newId);
  return store;
}

export const now = (store: Store): string => new Date(store.nowMs()).toISOString();

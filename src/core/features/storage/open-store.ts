import { v7 as uuidv7 } from 'uuid';
import { claimDevice } from '../../kernel/device';
import type { Kinds } from '../../kernel/kinds';
import type { Store } from '../../kernel/store';
import { hasCode } from '../../platform/db/storage-errors';
import type { Environment } from '../../platform/environment';
import { warn } from '../../platform/log';
import type { Sources } from '../../platform/runtime';
import { Services } from '../../platform/services';
import { noteLostStore } from './lost-store';
import { MIGRATIONS, type Report } from './migrations';
import { openDatabase } from './open';
import { openReadOnly } from './read-only';
import type { Database } from '../../platform/db/database';
import { retryWhileHeld } from '../../platform/held-files';

const QUIET_MS = 1_000;

export interface OpenOptions extends Partial<Sources> {
  /** Hears how a store of an earlier format is upgraded. Nothing else runs meanwhile. */
  onUpgrade?: Report;
  /** For a hook, which somebody waits for: it upgrades no store, and waits no longer than this for a lock. */
  hurryMs?: number;
}

/** An upgrade that is over in a moment says nothing. */
function logUpgrade(): Report {
  let saidAtMs = performance.now();
  return ({ label, done, total }) => {
    if (performance.now() - saidAtMs < QUIET_MS) return;
    saidAtMs = performance.now();
    warn(total === null ? label : `${label}: ${done.toLocaleString('en')} of ${total.toLocaleString('en')}`);
  };
}

export function openStore(
  environment: Environment,
  kinds: Kinds,
  { onUpgrade = logUpgrade(), hurryMs, ...sources }: OpenOptions = {},
): Store {
  const rest = {
    environment,
    kinds,
    services: new Services(),
    nowMs: Date.now,
    newId: (): string => uuidv7(),
    patienceMs: 250,
    ...sources,
  };
  try {
    const open = (): Database => openDatabase(environment.databasePath, MIGRATIONS, onUpgrade, hurryMs);
    const store = { ...rest, db: retryWhileHeld(open, hurryMs) };
    noteLostStore(store.db);
    claimDevice(store);
    return store;
  } catch (error) {
    if (!hasCode(error, 'STORAGE_PERMISSION')) throw error;
    return { ...rest, db: openReadOnly(environment.databasePath, error) };
  }
}

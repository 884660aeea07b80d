/** All that the simulation knows of Loci's insides. Everything else goes through operations and the wire. */
import { mkdirSync, rmSync } from 'node:fs';
import { backupFeature } from '../../../src/core/features/backup/feature';
import { migrate } from '../../../src/core/features/storage/migrate';
import { MIGRATIONS } from '../../../src/core/features/storage/migrations';
import { RemoteState } from '../../../src/core/features/sync/state';
import type { Caller } from '../../../src/core/kernel/call';
import { renewDeviceId } from '../../../src/core/kernel/device';
import { lastChange } from '../../../src/core/kernel/read';
import type { Store } from '../../../src/core/kernel/store';
import { Loci, type CallOptions } from '../../../src/core/loci';
import { fromRevisionToken } from '../../../src/core/model/text/revisions';
import { Database } from '../../../src/core/platform/db/database';
import type { SqlValue } from '../../../src/core/platform/db/sql-values';
import { readEnvironment } from '../../../src/core/platform/environment';
import type { Run } from '../../../src/shared/operations';
import { sharedState } from '../../support/shared-state';

import { simulatedFetch } from './network';
import { personOf } from './oracle';

// Automatic backups would take most of the time, and start processes.
delete backupFeature.around;

type Params = readonly SqlValue[];

export const CLIENT = 'claude';
const CALLERS = {
  person: { kind: 'person', via: 'window', client: 'app', session: 'app', workspace: null },
  client: { kind: 'client', client: CLIENT, session: CLIENT, workspace: null },
} satisfies Record<string, Caller>;
export type Actor = keyof typeof CALLERS;

export interface MemoryRow {
  id: string;
  workspace: string | null;
  type: string;
  isTrashed: boolean;
  isConflicted: boolean;
  uses: number;
  importance: number;
  revision: string;
  title: string;
  content: string;
  fields: { private?: true; summary?: string; tags?: string[]; meta?: Record<string, unknown> };
}

export interface LinkRow {
  id: string;
  from: string;
  to: string;
  isUnlinked: boolean;
  fields: string;
}

const ROWS = `SELECT json_object(
  'memories', (SELECT json_group_array(json_object('id', id, 'workspace', workspace, 'type', type,
    'isTrashed', json(iif(trashed_at IS NULL, 'false', 'true')), 'isConflicted', json(iif(conflicted, 'true', 'false')),
    'uses', use_count, 'importance', importance, 'revision', revision, 'title', title, 'content', content,
    'fields', json(fields))) FROM memories),
  'links', (SELECT json_group_array(json_object('id', id, 'from', from_memory_id, 'to', to_memory_id,
    'isUnlinked', json(iif(unlinked, 'true', 'false')), 'fields', fields || '')) FROM relationships),
  'hasRescued', EXISTS (SELECT 1 FROM rescued_edits))`;

/** Two of three queries of a sync are these. No trigger writes to their tables. */
const READ_STATE = 'SELECT value FROM local_state WHERE key = ?';
const WRITES_ONE_STATE =
  /^(INSERT OR REPLACE INTO local_state VALUES \(\?, \?\)|DELETE FROM local_state WHERE key = \?)$/;
const READS_ALIASES = /^SELECT \w+ FROM workspace_(moves|follows)/;

/** Gives the same answers as the real one, sooner. */
class SimulatedDatabase extends Database {
  beforeCommit: (() => void) | undefined;
  private readonly answers = new Map<string, unknown>();

  /** With one connection there is no lock to wait for, so any transaction will do. */
  override write<Result>(work: () => Result): Result {
    this.beforeCommit?.();
    return this.read(work);
  }

  override exec(sql: string): void {
    if (sql !== 'BEGIN' && sql !== 'COMMIT') this.answers.clear();
    // Wiping the file after an erasure changes nothing that an operation shows.
    if (!/VACUUM|'optimize'/.test(sql)) super.exec(sql);
  }

  override run(sql: string, params: Params = []) {
    if (WRITES_ONE_STATE.test(sql)) this.answers.delete(params[0] as string);
    else if (/local_state|workspace_(moves|follows)/.test(sql)) this.answers.clear();
    return super.run(sql, params);
  }

  override value<Value extends SqlValue>(sql: string, params: Params = []) {
    return this.remembered(sql, params, () => super.value<Value>(sql, params));
  }

  override column<Value extends SqlValue>(sql: string, params: Params = []) {
    return [...this.remembered(sql, params, () => super.column<Value>(sql, params))];
  }

  private remembered<Answer>(sql: string, params: Params, ask: () => Answer): Answer {
    if (sql !== READ_STATE && !READS_ALIASES.test(sql)) return ask();
    const key = sql === READ_STATE ? (params[0] as string) : sql + params.join();
    if (!this.answers.has(key)) this.answers.set(key, ask());
    return this.answers.get(key) as Answer;
  }
}

/** The whole core, on a database in memory. */
export class SimulatedCore extends Loci {
  clockMs = 0;
  private made = 0;
  private readonly db: SimulatedDatabase;
  private readonly inMemory: Store;
  private readonly tables: string[];

  constructor(
    readonly name: string,
    readonly home: string,
  ) {
    const variables = {
      LOCI_HOME: home,
      LOCI_DEVICE_NAME: name,
      LOCI_AUTHOR: personOf(name),
      LOCI_SEMANTIC: 'off',
      LOCI_KEYCHAIN: 'off',
      MEMORY_TURSO_AUTO_SYNC: 'false',
    };
    super(readEnvironment(variables));
    this.db = new SimulatedDatabase(this.environment.databasePath, ':memory:');
    migrate(this.db, MIGRATIONS);
    this.inMemory = {
      ...super.store,
      db: this.db,
      nowMs: () => this.clockMs,
      newId: this.newId,
      fetch: simulatedFetch,
    };
    this.tables = this.db.column(
      "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type IN ('table', 'virtual') AND name NOT LIKE 'sqlite_%'",
    );
  }

  override get store(): Store {
    return this.inMemory;
  }

  private readonly newId = () => `${this.name}-${++this.made}`;

  runAs = (actor: Actor, options?: CallOptions): Run => this.as(CALLERS[actor], options);

  /** Emptying the tables is much quicker than making them. */
  reset(clockMs: number, urls: readonly string[]): void {
    const { db } = this;
    this.inMemory.services.dispose();
    this.clockMs = clockMs;
    this.made = 0;
    db.beforeCommit = undefined;
    // Triggers on memories write to other tables.
    db.write(() => ['memories', ...this.tables].forEach((table) => db.run(`DELETE FROM ${table}`)));
    renewDeviceId(db, this.newId);
    for (const url of urls) new RemoteState(db, url).write('backed_up', true);
    rmSync(this.home, { recursive: true, force: true });
    mkdirSync(this.home);
  }

  onCommit(listener: (() => void) | undefined): void {
    this.db.beforeCommit = listener;
  }

  /** What the window would show, in one query: asking for each memory would take most of the time. */
  readRows = (): { memories: MemoryRow[]; links: LinkRow[]; hasRescued: number } =>
    JSON.parse(this.db.value<string>(ROWS)!);

  holdsText = (revision: string): boolean =>
    fromRevisionToken(revision).every((id) => this.db.value('SELECT 1 FROM revisions WHERE id = ?', [id]));

  /** What must be equal on devices that have exchanged everything. Ids are each device's own. */
  readRecords = ({ withPrivate }: { withPrivate: boolean }) =>
    sharedState(this.db).records.filter(
      (record) =>
        withPrivate ||
        !(
          ['origin', 'position'].includes(record.kind) ||
          /~[\da-f]{10}p/.test(JSON.stringify([record.id, record.cells.ends]))
        ),
    );

  lastChange = (): number => lastChange(this.db);
}

import * as z from 'zod';
import { failureSchema } from '../errors';
import { count, label, labels } from '../values';
import type { OperationGroup } from './operation';

const MAX_TOKEN_LENGTH = 8_192;
const MAX_INTERVAL_SECONDS = 86_400;

const remoteStatusSchema = z.object({
  name: z.string(),
  /** Never holds a token. Null if `TURSO_DATABASE_URL` is no URL. */
  url: z.string().nullable(),
  /** The variables that override its settings. */
  overridden_by: z.array(z.string()),
  encrypted: z.boolean(),
  token_kept_in: z.enum(['keychain', 'file', 'environment']).nullable(),
  team: z.boolean(),
  scopes: z.enum(['all', 'some', 'none']),
  auto_sync: z.boolean(),
  interval_seconds: z.number(),
  syncing: z.boolean(),
  progress: z.object({ label: z.string(), done: count, total: count.nullable() }).nullable(),
  last_success_at: z.string().nullable(),
  changes_waiting: count,
  /** Of the latest attempt; null if that succeeded. */
  last_error: failureSchema.nullable(),
  /** When a failed sync is tried again. Null if that waits for the person. */
  retry_at: z.string().nullable(),
  devices: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      /** Set for a colleague's. */
      author: z.string().optional(),
      last_seen_at: z.string(),
      this_device: z.boolean(),
    }),
  ),
  /** Sentences for the person: a wrong clock, a remote that was rewound, rows set aside. */
  warnings: z.array(z.string()),
  /** The first of the rows that could not be read or sent. */
  set_aside: z.array(z.object({ kind: z.string(), id: z.string(), cause: z.string() })),
});
export type RemoteStatus = z.infer<typeof remoteStatusSchema>;

/** Beside `remotes` it describes the first remote, with the progress, waiting changes, error and warnings of all. */
const syncStatusSchema = remoteStatusSchema.extend({
  mode: z.enum(['local', 'replica', 'remote_only']),
  remotes: z.array(remoteStatusSchema),
  conflicts: count,
  /** Rises with each change that a colleague makes to a rule. */
  last_rule_change: count,
});
export type SyncStatus = z.infer<typeof syncStatusSchema>;

const syncResultSchema = z.object({
  /** Records: a memory, each of its revisions and each link count as one. */
  pulled: count,
  pushed: count,
  requests: count,
  /** As the remote reports them. */
  rows_read: count,
  rows_written: count,
  status: syncStatusSchema,
});

const credentials = z.object({ url: label, token: z.string().max(MAX_TOKEN_LENGTH).optional() });

/** Needed where there are several. */
const target = z.object({ remote: label.optional() });

const connectedSchema = syncResultSchema.extend({
  remote: remoteStatusSchema,
  /** Given once, by the call that made it. */
  recovery_key: z.string().optional(),
});

const syncScopesSchema = z.object({
  scopes: z.array(
    z.object({
      /** Null is the global scope. */
      workspace: z.string().nullable(),
      name: z.string(),
      synced: z.boolean(),
      memories: count,
      on_remote: count,
    }),
  ),
  /** Whether a workspace that is not listed yet will sync. */
  new_workspaces: z.boolean(),
});

export const syncOperations = {
  get_sync_status: {
    summary: 'How sync is set up and how it is doing. It does not use the network.',
    input: target,
    output: syncStatusSchema,
    writes: false,
    personOnly: true,
  },
  sync_now: {
    summary: "Exchange changes with the user's other devices now.",
    input: target.extend({
      /** Reads every row again, and sends what the remote lacks or holds damaged. */
      compare: z.boolean().default(false),
      /** For a wake or a reconnect: does nothing if sync is off, waits for the person, or has just run. */
      automatic: z.boolean().default(false),
    }),
    output: syncResultSchema,
    writes: true,
    long: true,
  },
  test_sync_connection: {
    summary: 'Try a URL and a token, and change nothing.',
    input: credentials,
    output: z.object({
      url: z.string(),
      empty: z.boolean(),
      team: z.boolean(),
      encrypted: z.boolean(),
      read_only: z.boolean(),
    }),
    writes: false,
    personOnly: true,
    long: true,
  },
  connect_sync: {
    summary: 'Test a remote, add it beside any others, and merge this store with it.',
    input: credentials.extend({
      name: label.optional(),
      /** The remote whose place it takes, as after a restore to a new database. */
      replace: label.optional(),
      /** Makes a key for a new database. */
      encrypt: z.boolean().default(false),
      /** The recovery key of one that is encrypted. By default `LOCI_SYNC_KEY`. */
      key: label.optional(),
      /** Marks the remote as a team's, so that every device starts with no scope chosen. */
      team: z.boolean().default(false),
      /** This device starts with no scope chosen, whoever's the remote is. */
      choose_scopes: z.boolean().default(false),
    }),
    output: connectedSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  move_sync: {
    summary: 'Copy all of a remote to a new database under a new key, and sync with that from now on.',
    input: credentials.extend(target.shape),
    output: connectedSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  get_sync_invite: {
    summary: "What a colleague needs to join a team's remote, without its token or key.",
    input: target,
    output: z.object({
      url: z.string(),
      name: z.string(),
      encrypted: z.boolean(),
      commands: z.array(z.string()),
      text: z.string(),
    }),
    writes: false,
    personOnly: true,
  },
  list_audiences: {
    summary:
      'The scopes that teams get, each with the names of those remotes. No team gets a private memory.',
    input: z.object({}),
    output: z.object({
      audiences: z.array(z.object({ workspace: z.string().nullable(), teams: z.array(z.string()) })),
    }),
    writes: false,
    personOnly: true,
  },
  disconnect_sync: {
    summary: 'Forget a remote and its token. This store and the remote keep all that they hold.',
    input: target,
    output: syncStatusSchema,
    writes: true,
    personOnly: true,
  },
  set_sync_settings: {
    summary: 'Turn automatic sync on or off, or set its period, for one remote or for all.',
    input: target.extend({
      auto_sync: z.boolean().optional(),
      interval_seconds: z.int().min(1).max(MAX_INTERVAL_SECONDS).optional(),
    }),
    output: syncStatusSchema,
    writes: true,
    personOnly: true,
  },
  list_sync_scopes: {
    summary: 'The scopes here and on the remote, and which of them sync.',
    input: target,
    output: syncScopesSchema,
    writes: false,
    personOnly: true,
  },
  set_sync_scopes: {
    summary: 'Choose which scopes sync. `all` is applied first.',
    input: target.extend({
      all: z.boolean().optional(),
      global: z.boolean().optional(),
      new_workspaces: z.boolean().optional(),
      /** Workspaces, by id, name or folder. */
      on: labels.default([]),
      off: labels.default([]),
      /** Shares a scope with a team although its memories hold credentials. */
      with_credentials: z.boolean().optional(),
    }),
    output: syncScopesSchema.extend({
      /** What the remote still holds of the scopes that were turned off. */
      notice: z.string().nullable(),
    }),
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;

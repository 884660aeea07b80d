import type { Statement } from './hrana';

/** Rises only with a change that an older release cannot carry along, such as a new meaning for an old cell. */
export const REMOTE_FORMAT = 2;

/** How many pushes back a checkpoint can be found. A device that is further behind compares everything. */
export const REMEMBERED_PUSHES = 100_000;

export const NEWEST_VERSION = 'coalesce((SELECT version FROM loci_records ORDER BY version DESC LIMIT 1), 0)';

/** An encrypted remote says so in its schema, where it outlasts the loss of every row. */
const tables = (keyCheck: string | undefined): string[] => [
  // `token` is random, and names the latest push and with it the whole history before it. `team` is 0, or the team's number.
  `CREATE TABLE IF NOT EXISTS loci_state (
  id INTEGER PRIMARY KEY,
  format INTEGER NOT NULL,
  team INTEGER NOT NULL,
  push INTEGER NOT NULL,
  token TEXT NOT NULL,
  version INTEGER NOT NULL${keyCheck ? `,\n  key_check TEXT NOT NULL DEFAULT '${keyCheck}'` : ''}
)`,
  'CREATE TABLE IF NOT EXISTS loci_pushes (slot INTEGER PRIMARY KEY, token TEXT NOT NULL)',
  // `owner` is the id of the memory that a row is or hangs on, or else its own id. A link has two.
  `CREATE TABLE IF NOT EXISTS loci_records (
  version INTEGER PRIMARY KEY,
  owner TEXT NOT NULL,
  other_owner TEXT,
  kind TEXT NOT NULL,
  id TEXT NOT NULL,
  cells TEXT NOT NULL,
  UNIQUE (owner, kind, id)
)`,
  'CREATE INDEX IF NOT EXISTS loci_links ON loci_records (other_owner) WHERE other_owner IS NOT NULL',
  `CREATE TABLE IF NOT EXISTS loci_parts (
  version INTEGER NOT NULL,
  part INTEGER NOT NULL,
  text TEXT NOT NULL,
  PRIMARY KEY (version, part)
)`,
];

/** Those of rows that were replaced or deleted. Few remotes have any parts, so it reads next to nothing. */
export const DELETE_LEFTOVER_PARTS =
  'DELETE FROM loci_parts WHERE NOT EXISTS (SELECT 1 FROM loci_records r WHERE r.version = loci_parts.version)';

const cell = (table: string, path: string): string =>
  `CASE WHEN json_valid(${table}.cells) THEN json_extract(${table}.cells, '$.${path}') END`;

const ofNewestRevision = (field: string): string =>
  `(SELECT ${cell('r', `body[1].${field}`)} FROM loci_records r
    WHERE r.owner = m.owner AND r.kind = 'revision'
      AND (substr(r.id, 1, length(m.id) + 1) = m.id || '@' OR substr(r.id, 1, length(m.owner) + 1) = m.owner || '@')
    ORDER BY ${cell('r', 'body[0]')} DESC LIMIT 1)`;

/** For `turso db shell`. SQL cannot combine concurrent edits, so it shows the newest. A row of format 1 has no key, and gives way to one that has. */
const VIEW = `CREATE VIEW loci_memories AS SELECT
  m.owner AS id,
  ${ofNewestRevision('title')} AS title,
  ${ofNewestRevision('content')} AS content,
  coalesce(${cell('m', 'type[1]')}, 'general') AS type,
  ${cell('m', 'workspace[1]')} AS workspace,
  ${cell('m', 'created[1].at')} AS created_at,
  coalesce(${cell('m', 'updated[1].at')}, ${cell('m', 'created[1].at')}) AS updated_at,
  ${cell('m', 'trashed[1].at')} AS trashed_at
FROM loci_records m WHERE m.kind = 'memory' AND ${cell('m', 'erased')} IS NULL
  AND ${cell('m', 'trashed[1].moved')} IS NULL
  AND (m.id != m.owner OR NOT EXISTS (SELECT 1 FROM loci_records k WHERE k.owner = m.owner AND k.kind = 'memory' AND k.id != k.owner))`;

/** Safe to run at any time. Where rows were deleted, it starts a new history, so that every device compares all it has. */
export const setUpStatements = (token: string, team: number, keyCheck?: string): Statement[] => [
  // Turso's server ignores IF NOT EXISTS on a view.
  ...[...tables(keyCheck), ...(keyCheck ? [] : ['DROP VIEW IF EXISTS loci_memories', VIEW])].map(
    (sql): Statement => [sql],
  ),
  [`DELETE FROM loci_pushes WHERE NOT EXISTS (SELECT 1 FROM loci_state WHERE version <= ${NEWEST_VERSION})`],
  [DELETE_LEFTOVER_PARTS],
  [`UPDATE loci_state SET token = ?, version = 0 WHERE version > ${NEWEST_VERSION}`, token],
  [
    'INSERT OR IGNORE INTO loci_state (id, format, team, push, token, version) VALUES (1, ?, 0, 0, ?, 0)',
    REMOTE_FORMAT,
    token,
  ],
  ['UPDATE loci_state SET format = ?1 WHERE format < ?1', REMOTE_FORMAT],
  ['UPDATE loci_state SET team = ?1 WHERE team <= 1 AND team < ?1', team],
];

const ofRemote = (name: string, url: string, value: string, key = name): string =>
  `INSERT INTO local_state SELECT 'sync.${name} ' || (${url}), ${value} FROM local_state WHERE key = 'sync.${key}' AND (${url}) NOT NULL;`;
const LAST_URL = "SELECT value ->> '$.url' FROM local_state WHERE key = 'sync.position'";

const SAVED_URL = "SELECT value ->> '$.url' FROM local_state WHERE key = 'sync.settings'";

/** Each remote gets state of its own. The first sync afterwards compares everything, and so finds what waited. */
export const syncSettingChanges = `
${ofRemote('scopes', "value ->> '$.url'", "value -> '$.choice'")}
${ofRemote('team', "value ->> '$'", "'true'")}
${ofRemote('attempt', LAST_URL, 'value')}
${ofRemote('warnings', LAST_URL, 'value')}
INSERT INTO local_state SELECT 'sync.format1', value -> '$.url' FROM local_state WHERE key = 'sync.position';
INSERT INTO local_state SELECT 'sync.backed_up ' || (${LAST_URL}), 'true' WHERE (${LAST_URL}) NOT NULL;
INSERT INTO local_state SELECT 'sync.environment', json_quote((${LAST_URL})) WHERE (${LAST_URL}) IS NOT (${SAVED_URL}) AND (${LAST_URL}) NOT NULL;
INSERT INTO local_state SELECT 'sync.remotes', json_array(json_patch(json_remove(value, '$.autoSync', '$.intervalSeconds'), '{"takesVariables":true}'))
  FROM local_state WHERE key = 'sync.settings' AND value ->> '$.url' NOT NULL;
UPDATE local_state SET value = json_remove(value, '$.url', '$.tokenPlace') WHERE key = 'sync.settings';
DELETE FROM local_state WHERE key = 'sync.scopes' AND value ->> '$.url' = (SELECT value ->> '$' FROM local_state WHERE key = 'sync.team');
UPDATE local_state SET value = value -> '$.choice' WHERE key = 'sync.scopes';
DELETE FROM local_state WHERE key IN ('sync.position', 'sync.team', 'sync.attempt', 'sync.warnings', 'sync.sorted', 'sync.fetching');

`;

export const syncChanges = `
${syncSettingChanges}
DROP TABLE sync_skipped;
DROP TABLE sync_erased;
DROP TABLE sync_set_aside;
DROP TABLE sync_devices;

-- The changes that each remote lacks.
CREATE TABLE sync_outbox (remote INTEGER NOT NULL, change INTEGER NOT NULL, PRIMARY KEY (remote, change)) WITHOUT ROWID;

-- The records that each remote has or had, whether or not they sync.
CREATE TABLE sync_known (
  remote INTEGER NOT NULL,
  id TEXT NOT NULL,
  kind TEXT NOT NULL,
  scope TEXT, -- of a memory that it holds now: the workspace, or '' for global
  sent_first INTEGER NOT NULL, -- it came from this device
  PRIMARY KEY (remote, id)
) WITHOUT ROWID;

CREATE TABLE sync_set_aside (
  remote INTEGER NOT NULL,
  kind TEXT NOT NULL,
  id TEXT NOT NULL,
  cause TEXT NOT NULL,
  PRIMARY KEY (remote, kind, id)
) WITHOUT ROWID;

CREATE TABLE sync_devices (
  remote INTEGER NOT NULL,
  id TEXT NOT NULL,
  last_seen_at TEXT NOT NULL,
  about TEXT NOT NULL, -- JSON: what it says of itself
  on_team INTEGER NOT NULL,
  PRIMARY KEY (remote, id)
) WITHOUT ROWID;
`;

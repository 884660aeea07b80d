export const recordTables = `
-- The truth. Every table of memories, relationships and indexes can be rebuilt from it.
CREATE TABLE records (
  change INTEGER PRIMARY KEY AUTOINCREMENT, -- rises with every write to the row
  kind TEXT NOT NULL,
  id TEXT NOT NULL,
  pending INTEGER NOT NULL, -- the remote lacks something that this row has
  remote_version INTEGER,
  cells TEXT NOT NULL,
  UNIQUE (kind, id)
);
CREATE INDEX records_pending ON records (change) WHERE pending;

-- What belongs to this device alone, as JSON.
CREATE TABLE local_state (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

-- The autosave that the next one may replace, since nobody else has seen it.
CREATE TABLE open_revisions (
  memory_id TEXT PRIMARY KEY,
  revision_id TEXT NOT NULL,
  opened_at_ms INTEGER NOT NULL
) WITHOUT ROWID;
`;

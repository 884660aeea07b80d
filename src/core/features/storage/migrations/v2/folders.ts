export const folderTables = `
-- One that is unlinked keeps its rows, so that what changes meanwhile merges when it is linked again.
CREATE TABLE folders (
  row INTEGER PRIMARY KEY,
  path TEXT NOT NULL UNIQUE,
  linked INTEGER NOT NULL,
  state TEXT NOT NULL -- JSON
);

-- What this device last saw of each note.
CREATE TABLE folder_files (
  row INTEGER PRIMARY KEY,
  folder INTEGER NOT NULL,
  path TEXT, -- null once the file is gone
  key TEXT, -- of its memory
  signature TEXT NOT NULL,
  hash TEXT NOT NULL,
  problem TEXT,
  state TEXT NOT NULL, -- JSON
  unfinished_write TEXT, -- JSON
  instructs INTEGER NOT NULL,
  name TEXT -- as a link gives it
);
CREATE UNIQUE INDEX folder_files_by_path ON folder_files (folder, path);
CREATE INDEX folder_files_by_name ON folder_files (folder, name);
CREATE INDEX folder_files_by_key ON folder_files (key);
CREATE INDEX folder_files_with_problems ON folder_files (folder) WHERE problem NOT NULL;
CREATE INDEX folder_files_that_instruct ON folder_files (folder) WHERE instructs;
CREATE INDEX folder_files_being_written ON folder_files (folder) WHERE unfinished_write NOT NULL;

-- Which note of which folder each memory says that it is, on whatever device.
CREATE TABLE folder_claims (key TEXT PRIMARY KEY, source TEXT NOT NULL, path_hash TEXT NOT NULL) WITHOUT ROWID;
CREATE INDEX folder_claims_by_path ON folder_claims (path_hash, source);
CREATE INDEX folder_claims_by_source ON folder_claims (source);

-- Every sync looks among these for notes that were made private.
CREATE INDEX records_left_behind ON records (id)
  WHERE kind = 'memory' AND (instr(cells, '"taken_back"') OR instr(cells, '"moved"'));
`;

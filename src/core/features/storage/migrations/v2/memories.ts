export const memoryChanges = `
CREATE INDEX memories_by_title ON memories (title COLLATE NOCASE);

CREATE INDEX memories_placeholders ON memories (row) WHERE content = '' AND fields ->> '$.meta.placeholder' IS 1;

-- What stands between [[ and ]] in each memory, and the name that it asks for.
CREATE TABLE wiki_links (row INTEGER NOT NULL, text TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (row, text)) WITHOUT ROWID;
CREATE INDEX wiki_links_by_name ON wiki_links (name);

-- The aliases and file names that links may call a memory by.
CREATE TABLE link_names (name TEXT NOT NULL, row INTEGER NOT NULL, PRIMARY KEY (name, row)) WITHOUT ROWID;

-- What each session of a client last read of a memory.
CREATE TABLE reads (
  row INTEGER NOT NULL,
  session TEXT NOT NULL,
  client TEXT NOT NULL,
  at_ms INTEGER NOT NULL,
  read TEXT NOT NULL, -- JSON
  PRIMARY KEY (row, session)
) WITHOUT ROWID;
`;

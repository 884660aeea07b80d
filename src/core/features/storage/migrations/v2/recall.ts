export const recallChanges = `
-- The text of each memory that was last read for its dates, and compared with the others.
CREATE TABLE examined (
  row INTEGER PRIMARY KEY,
  revision TEXT NOT NULL,
  awaits_meaning INTEGER NOT NULL -- it is to be compared again once it is embedded
);
CREATE INDEX examined_awaiting ON examined (row) WHERE awaits_meaning;

-- Pairs of memories of which the newer repeats the older, or seems to replace it.
CREATE TABLE lookalikes (
  older INTEGER NOT NULL,
  newer INTEGER NOT NULL,
  kind TEXT NOT NULL, -- copy or replaces
  score REAL NOT NULL,
  older_hash INTEGER NOT NULL, -- a pair counts only while both have these texts
  newer_hash INTEGER NOT NULL,
  PRIMARY KEY (older, newer)
) WITHOUT ROWID;
CREATE INDEX lookalikes_by_newer ON lookalikes (newer);

-- The days that a memory's text names.
CREATE TABLE memory_dates (
  row INTEGER NOT NULL,
  from_ms INTEGER NOT NULL,
  to_ms INTEGER NOT NULL,
  PRIMARY KEY (row, from_ms)
) WITHOUT ROWID;
CREATE INDEX memory_dates_by_end ON memory_dates (to_ms);

-- The full-text index now holds the files that a memory is about and the words of its meta, and no encoded data.
INSERT OR IGNORE INTO full_text_backlog SELECT row FROM memories
  WHERE instr(fields, '"files_involved"') OR instr(fields, '"meta"') OR instr(content, ';base64,');
`;

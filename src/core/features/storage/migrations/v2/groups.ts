/** It comes before the keys are given, which writes every row anew: a repair knows a memory's row by its width. */
export const groupTables = `
-- Memories that are alike in all that scopes and lists go by. These columns are named as theirs are.
CREATE TABLE memory_groups (
  id INTEGER PRIMARY KEY,
  workspace TEXT,
  type TEXT NOT NULL,
  status TEXT NOT NULL,
  pinned INTEGER NOT NULL,
  fields TEXT NOT NULL, -- JSON: done, and the clone that they were written in
  wordings TEXT NOT NULL,
  total INTEGER NOT NULL
);
CREATE INDEX memory_groups_by_kind ON memory_groups (workspace, type);

ALTER TABLE memories ADD COLUMN group_id INTEGER; -- null in the trash, and for a placeholder
CREATE INDEX group_members_by_update ON memories (group_id, updated_at);
CREATE INDEX group_members_by_importance ON memories (group_id, importance, updated_at);
CREATE INDEX memories_edited ON memories (updated_at, created_at) WHERE updated_at != created_at;

ALTER TABLE memory_tags RENAME TO format1_tags;
CREATE TABLE memory_tags (
  tag TEXT NOT NULL, -- lower case
  tagged_update TEXT NOT NULL, -- the memory's updated_at, so that a tag's latest are found first
  row INTEGER NOT NULL,
  PRIMARY KEY (tag, tagged_update, row)
) WITHOUT ROWID;
INSERT INTO memory_tags SELECT tag, updated_at, row FROM format1_tags JOIN memories USING (row);
DROP TABLE format1_tags;
`;

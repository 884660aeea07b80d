export const mapTables = `
-- What the map of meaning has derived of each memory.
CREATE TABLE map_memories (
  row INTEGER PRIMARY KEY,
  version TEXT NOT NULL, -- of the memory, when its neighbours were found
  embedded INTEGER NOT NULL, -- whether the model had read it by then
  topic INTEGER NOT NULL, -- 0 for none
  placed TEXT, -- JSON: when and on what grounds this device placed it, while that may still be revised
  near TEXT NOT NULL -- JSON: its nearest memories
);

CREATE TABLE map_topics (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  parent INTEGER,
  colour INTEGER NOT NULL,
  name TEXT -- in the words of its memories, so it goes when one of them is erased
);
`;

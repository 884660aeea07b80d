export const todayTables = `
-- The latest change of each memory by a client or a colleague that the person was shown on this device.
CREATE TABLE seen_news (
  row INTEGER PRIMARY KEY,
  updated_at TEXT NOT NULL,
  seen_at TEXT NOT NULL,
  kept INTEGER NOT NULL,
  is_first INTEGER NOT NULL -- no earlier state of it was shown
);
`;

export const todayTables = `
-- The latest change of each memory by a client or a colleague that the person was shown on this device.
CREATE TABLE seen_news (
  row INTEGER PRIMARY KEY,
  updated_at TEXT NOT NULL,
  seen_at TEXT NOT NULL,
  kept INTEGER NOT NULL,
  shown_before TEXT -- the updated_at of the earlier state of it that was shown, if any
);
`;

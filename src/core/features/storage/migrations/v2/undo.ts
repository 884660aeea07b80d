export const undoChanges = `
-- The stamp of its latest edit. Format 1's journal had one changeset for each stamp.
ALTER TABLE changesets ADD COLUMN stamp TEXT NOT NULL DEFAULT '';
UPDATE changesets SET stamp = id;
-- Where the person was: window or terminal.
ALTER TABLE changesets ADD COLUMN via TEXT;
-- The colleague whose change a sync brought, and the workspace ('' for global) if it concerns a rule there.
ALTER TABLE changesets ADD COLUMN colleague TEXT;
ALTER TABLE changesets ADD COLUMN rule_in TEXT;
CREATE INDEX changesets_of_colleagues ON changesets (at) WHERE colleague NOT NULL;
CREATE INDEX changesets_of_rules ON changesets (row) WHERE rule_in NOT NULL;
CREATE INDEX changesets_of_window ON changesets (stamp) WHERE via = 'window';
CREATE INDEX changes_by_record ON changes (id) WHERE cells NOT NULL;

-- Which changeset took back which.
CREATE TABLE reverts (
  changeset INTEGER NOT NULL,
  reverted INTEGER NOT NULL,
  outcome TEXT NOT NULL, -- all, part or nothing
  PRIMARY KEY (changeset, reverted)
) WITHOUT ROWID;
CREATE INDEX reverts_by_reverted ON reverts (reverted);

-- Format 1 knew a call's edits only by their time, so a call keeps its undo where that leaves no doubt.
ALTER TABLE calls ADD COLUMN changeset TEXT;
CREATE INDEX format1_times ON changesets (at);
UPDATE calls SET changeset = (
  SELECT iif(count(*) = 1, min(id), NULL) FROM changesets
  WHERE changesets.client = calls.client AND changesets.at BETWEEN strftime('%Y-%m-%dT%H:%M:%fZ', calls.at, '-0.003 seconds')
    AND strftime('%Y-%m-%dT%H:%M:%fZ', calls.at, format('%f seconds', calls.duration_ms / 1000 + 0.003))
) WHERE trace -> '$.edits' NOT NULL;
UPDATE calls SET changeset = NULL WHERE changeset IN (SELECT changeset FROM calls GROUP BY changeset HAVING count(*) > 1);
DROP INDEX format1_times;
`;

import { projectRecords } from '../../../../kernel/put';
import { readRecord } from '../../../../kernel/read';
import { toMemory, type MemoryRow } from '../../../../model/memory/rows';
import { deriveWikiLinks, indexWikiLinks } from '../../../../model/relationship/wiki-links';
import type { Database } from '../../../../platform/db/database';
import { createKinds } from '../../kinds';

export const textChanges = `
-- Both are filled in when a memory is next edited.
ALTER TABLE revisions ADD COLUMN depth INTEGER;
ALTER TABLE revisions ADD COLUMN is_head INTEGER NOT NULL DEFAULT 0;
CREATE INDEX revision_heads ON revisions (memory_id) WHERE is_head;

CREATE TABLE merged_texts (
  row INTEGER PRIMARY KEY,
  memory_id TEXT NOT NULL,
  name TEXT NOT NULL, -- a hash of the revisions that were merged
  checksum TEXT NOT NULL,
  merge TEXT NOT NULL,
  UNIQUE (memory_id, name)
);

-- Long texts whose entries in the full-text index are out of date.
CREATE TABLE full_text_backlog (row INTEGER PRIMARY KEY);

ALTER TABLE open_revisions ADD COLUMN deleted_length INTEGER NOT NULL DEFAULT 0;
`;

/** Format 1 left out all of a text that clashed anywhere, and derived no links. It needs today's tables, so it comes last. */
export function deriveAgain(db: Database): void {
  const rows = db.column<number>(
    `SELECT row FROM memories WHERE instr(content, '[[') OR instr(fields, '"meta"') OR instr(fields, '"source"')`,
  );
  const linking = rows.flatMap((row) =>
    indexWikiLinks(db, [
      { row, memory: toMemory(db.get('SELECT * FROM memories WHERE row = ?', [row]) as MemoryRow) },
    ]),
  );
  deriveWikiLinks(db, linking);
  const source = { db, kinds: createKinds() };
  for (const key of db.column<string>(
    `SELECT key FROM memories WHERE conflicted OR instr(revision, '+') OR instr(content, ';base64,') OR instr(title, char(27))`,
  ))
    projectRecords(source, [readRecord(source, 'memory', key) ?? []].flat());
}

/** The tables that are derived from the records: finding what they lack, and rebuilding them. */
import type { Call } from '../../kernel/call';
import { projectRecords } from '../../kernel/put';
import { readRecord } from '../../kernel/read';
import { regroup } from '../../model/memory/groups';
import { NO_PLACEHOLDER } from '../../model/memory/placeholders';
import { tagIdentity } from '../../model/memory/fields';
import { inBatches } from '../../platform/batches';
import type { Database } from '../../platform/db/database';

const BATCH_SIZE = 500;

const FAULTS = [
  `SELECT count(*) FROM records r WHERE kind = 'memory' AND id NOT IN (SELECT key FROM memories UNION ALL SELECT key FROM memory_names)
     AND EXISTS (SELECT 1 FROM revisions WHERE memory_id = r.id)`,
  `SELECT count(*) FROM records WHERE kind = 'revision'
     AND id NOT IN (SELECT memory_id || '@' || id FROM revisions) AND cells -> '$.body[1].content' NOT NULL`,
  `SELECT count(*) FROM records r WHERE kind = 'relationship' AND id NOT IN (SELECT key FROM relationships)
     AND cells -> '$.ends[1].type' NOT NULL`,
  "SELECT abs((SELECT count(*) FROM records WHERE kind = 'turn') - (SELECT count(*) FROM turns))",
  "SELECT abs((SELECT total(json_array_length(fields, '$.tags')) FROM memories) - (SELECT count(*) FROM memory_tags))",
  'SELECT count(*) FROM memory_groups g WHERE total != (SELECT count(*) FROM memories WHERE group_id = g.id)',
  `SELECT count(*) FROM memories WHERE trashed_at IS NULL AND ${NO_PLACEHOLDER.sql}
     AND NOT EXISTS (SELECT 1 FROM memory_groups WHERE memory_groups.id = group_id)`,
];

export const countWrongRows = (db: Database): number =>
  db.read(() => FAULTS.reduce((sum, sql) => sum + (db.value<number>(sql) ?? 0), 0));

export const danglingLinks = (db: Database): string[] =>
  db.column(
    `SELECT id FROM relationships r WHERE NOT unlinked AND NOT (
       EXISTS (SELECT 1 FROM memories WHERE id = r.from_memory_id) AND EXISTS (SELECT 1 FROM memories WHERE id = r.to_memory_id))`,
  );

function mendTags(db: Database): void {
  db.write(() => {
    const tagged = db.value<string>(
      "SELECT json_group_array(json_array(value, updated_at, row)) FROM memories, json_each(fields, '$.tags')",
    );
    const entries = (JSON.parse(tagged ?? '[]') as [string, string, number][]).map(([tag, ...rest]) => [
      tagIdentity(tag),
      ...rest,
    ]);
    db.run('DELETE FROM memory_tags');
    db.insertAll('INSERT OR IGNORE INTO memory_tags', entries);
  });
}

/** Rows are rewritten in place, in short transactions: the store stays usable, and what hangs on a row stays. */
export async function rebuildDerived(call: Call): Promise<void> {
  const { db } = call.store;
  for (const kind of call.store.kinds.keys()) {
    const ids = db.column<string>('SELECT id FROM records WHERE kind = ? ORDER BY change', [kind]);
    await inBatches(
      call,
      { label: `Rebuilding the ${kind} table`, items: ids, pageSize: BATCH_SIZE },
      (page) =>
        projectRecords(
          call.store,
          page.flatMap((id) => readRecord(call.store, kind, id) ?? []),
        ),
    );
  }
  mendTags(db);
  regroup(db);
}

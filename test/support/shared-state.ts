import type { Database } from '../../src/core/platform/db/database';

/** All that must be the same on devices that agree: the records, and what is derived from them. */
export function sharedState(db: Database) {
  const comparable = ({
    row: _row,
    group_id: _group,
    fields,
    ...columns
  }: {
    row: number;
    group_id?: number;
    fields: string;
  }) => ({
    ...columns,
    fields: JSON.parse(fields),
  });
  return {
    records: db
      .all<{ kind: string; id: string; cells: string }>(
        'SELECT kind, id, cells FROM records ORDER BY kind, id',
      )
      .map((record) => ({ ...record, cells: JSON.parse(record.cells) })),
    memories: db.all<{ row: number; fields: string }>('SELECT * FROM memories ORDER BY id').map(comparable),
    tags: db.all('SELECT id, tag FROM memory_tags LEFT JOIN memories USING (row) ORDER BY 1, 2'),
    relationships: db
      .all<{ row: number; fields: string }>('SELECT * FROM relationships ORDER BY id')
      .map(comparable),
  };
}

import type { Memory } from '../../../shared/memory';
import type { ParsedInput } from '../../../shared/operations';
import type { Relationship } from '../../../shared/relationship';
import type { Call } from '../../call';
import type { Database } from '../../db/database';
import { allOf, oneOf } from '../../db/sql';
import { filterClause } from '../../memory/filter';
import { toMemory, type MemoryRow } from '../../memory/rows';
import { toRelationship, type RelationshipRow } from '../../relationship/projection';
import { IS_LIVE, WITH_ENDS } from '../../relationship/read';

const PAGE_ROWS = 200;

/** The memories of an export and the relationships between them, read a page at a time. */
export class Selection {
  readonly db: Database;
  readonly written = { memories: 0, relationships: 0 };
  private readonly memoryRows: number[];
  private readonly relationshipRows: number[];

  constructor(call: Call, { filter, memory_ids }: ParsedInput<'export_memories'>) {
    const db = (this.db = call.store.db);
    const scope = filter.scope ?? (filter.workspace ? 'workspace' : 'all');
    const where = allOf(
      filterClause(call, { ...filter, scope }),
      memory_ids && oneOf('memories.id', memory_ids),
    );
    const rowsOf = (select: string): number[] =>
      JSON.parse(
        db.value<string>(
          `WITH chosen AS (SELECT row, created_at, id FROM memories WHERE ${where.sql}) SELECT json_group_array(row) FROM (${select})`,
          where.params,
        ) ?? '[]',
      ) as number[];
    // An order that every device shares, so that stores that agree give the same file.
    [this.memoryRows, this.relationshipRows] = db.read(() => [
      rowsOf('SELECT row FROM chosen ORDER BY created_at, id'),
      rowsOf(`SELECT relationships.row FROM ${WITH_ENDS} WHERE ${IS_LIVE.sql}
              AND +source.row IN (SELECT row FROM chosen) AND +target.row IN (SELECT row FROM chosen)
              ORDER BY relationships.created_at, relationships.id`),
    ]);
  }

  get total(): number {
    return this.memoryRows.length + this.relationshipRows.length;
  }

  *memories(): Generator<Memory> {
    for (const row of this.read<MemoryRow>('memories', this.memoryRows)) {
      this.written.memories++;
      yield toMemory(row);
    }
  }

  *relationships(): Generator<Relationship> {
    for (const row of this.read<RelationshipRow>('relationships', this.relationshipRows)) {
      this.written.relationships++;
      yield toRelationship(row);
    }
  }

  private *read<Row>(table: string, rows: number[]): Generator<Row> {
    for (let at = 0; at < rows.length; at += PAGE_ROWS) {
      yield* this.db.all<Row>(
        `SELECT ${table}.* FROM json_each(?) AS page CROSS JOIN ${table} ON ${table}.row = page.value ORDER BY page.key`,
        [JSON.stringify(rows.slice(at, at + PAGE_ROWS))],
      );
    }
  }
}

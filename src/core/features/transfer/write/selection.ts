import type { Memory } from '../../../../shared/memory';
import type { ParsedInput } from '../../../../shared/operations';
import type { Relationship } from '../../../../shared/relationship';
import type { Author } from '../../../../shared/values';
import type { Call } from '../../../kernel/call';
import { parseKey } from '../../../kernel/keys';
import { colleagueOf, readPeople, type People } from '../../../kernel/people';
import { filterClause } from '../../../model/memory/filter';
import { keyOf } from '../../../model/memory/names';
import { toMemory, type MemoryRow } from '../../../model/memory/rows';
import { toRelationship, type RelationshipRow } from '../../../model/relationship/projection';
import { IS_LIVE, WITH_ENDS } from '../../../model/relationship/read';
import type { Database } from '../../../platform/db/database';
import { allOf, oneOf, type Clause } from '../../../platform/db/sql';

const PAGE_ROWS = 200;

export type Heading = Pick<Memory, 'id' | 'title' | 'type' | 'source'>;

/** The memories of an export and the relationships between them, read a page at a time. */
export class Selection {
  readonly db: Database;
  readonly people: People;
  readonly withHistory: boolean;
  readonly notify: (text: string) => void;
  /** How many memories and relationships have been read. */
  done = 0;
  private readonly memoryRows: number[];
  private readonly relationshipRows: number[];
  private chosenLinks: Set<number> | undefined;

  constructor(
    call: Call,
    { format, filter, memory_ids, relationship_ids, history }: ParsedInput<'export_memories'>,
  ) {
    const db = (this.db = call.store.db);
    this.people = readPeople(db);
    this.withHistory = history;
    this.notify = (text) => call.emit({ type: 'notice', text });
    const scope = filter.scope ?? (filter.workspace ? undefined : 'all');
    const where = allOf(
      // A relationship needs its placeholder to come along.
      filterClause(call, { ...filter, scope }, { placeholders: true }),
      memory_ids && oneOf('memories.id', memory_ids),
    );
    const named = allOf(relationship_ids && oneOf('relationships.id', relationship_ids));
    const rowsOf = (select: string, params: Clause['params'] = []): number[] =>
      JSON.parse(
        db.value<string>(
          `WITH chosen AS (SELECT row, created_at, id FROM memories WHERE ${where.sql}) SELECT json_group_array(row) FROM (${select})`,
          [...where.params, ...params],
        ) ?? '[]',
      ) as number[];
    // Stores that agree give the same JSON. The other formats keep the order of arrival, as the official server does.
    const order = (table: string): string =>
      format === 'json' ? `${table}.created_at, ${table}.id` : `${table}.row`;
    [this.memoryRows, this.relationshipRows] = db.read(() => [
      rowsOf(`SELECT row FROM chosen ORDER BY ${order('chosen')}`),
      rowsOf(
        `SELECT relationships.row FROM ${WITH_ENDS} WHERE ${IS_LIVE.sql}
              AND +source.row IN (SELECT row FROM chosen) AND +target.row IN (SELECT row FROM chosen)
              AND ${named.sql} ORDER BY ${order('relationships')}`,
        named.params,
      ),
    ]);
  }

  get counts(): { memories: number; relationships: number } {
    return { memories: this.memoryRows.length, relationships: this.relationshipRows.length };
  }

  /** Enough of each memory to give it a name before anything is written. */
  headings(): Generator<Heading> {
    return this.read(
      'memories',
      this.memoryRows,
      "memories.id, title, memories.type, fields ->> '$.source' AS source",
    );
  }

  *memories(): Generator<Memory> {
    for (const row of this.read<MemoryRow>('memories', this.memoryRows)) {
      this.done++;
      const memory = toMemory(row);
      yield {
        ...memory,
        created_by: this.named(memory.created_by),
        updated_by: this.named(memory.updated_by),
      };
    }
  }

  *relationships(): Generator<Relationship> {
    for (const row of this.read<RelationshipRow>('relationships', this.relationshipRows)) {
      this.done++;
      yield toRelationship(row);
    }
  }

  /** A note or a row was born with its file's mark, and needs it to meet itself again. Others need only their ids. */
  recordKeyOf(memoryId: string): string | undefined {
    const key = keyOf(this.db, memoryId);
    const { source, generation } = parseKey(key);
    return source || generation ? key : undefined;
  }

  /** Without those that the text's own `[[links]]` make, which an import derives again. */
  relationshipsFrom(memoryId: string): Relationship[] {
    const chosen = (this.chosenLinks ??= new Set(this.relationshipRows));
    const rows = this.db
      .all<RelationshipRow & { row: number }>(
        'SELECT * FROM relationships WHERE from_memory_id = ? ORDER BY row',
        [memoryId],
      )
      .filter(({ row }) => chosen.has(row));
    this.done += rows.length;
    return rows.filter(({ key }) => key !== '').map(toRelationship);
  }

  /** Format 1 named no author, and only this store knows whose device that was. */
  private named(by: Author): Author {
    const author = by.author ?? colleagueOf(this.people, by);
    return author === by.author ? by : { ...by, author };
  }

  private *read<Row>(table: string, rows: number[], columns = `${table}.*`): Generator<Row> {
    for (let at = 0; at < rows.length; at += PAGE_ROWS) {
      yield* this.db.all<Row>(
        `SELECT ${columns} FROM json_each(?) AS page CROSS JOIN ${table} ON ${table}.row = page.value ORDER BY page.key`,
        [JSON.stringify(rows.slice(at, at + PAGE_ROWS))],
      );
    }
  }
}

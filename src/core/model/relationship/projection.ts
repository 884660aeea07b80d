/** A relationship as the cells of its record, as a row of the `relationships` table, and back. */
import * as z from 'zod';
import { contextText, type Relationship } from '../../../shared/relationship';
import { normalizeRelationshipType, relationshipCategory } from '../../../shared/relationship-types';
import { fraction, instant } from '../../../shared/values';
import { CellReader } from '../../kernel/cell-reader';
import type { CellWriter } from '../../kernel/cell-writer';
import type { Cells, StoredRecord } from '../../kernel/cells';
import { relationshipId } from '../../kernel/ids';
import { idInKey } from '../../kernel/keys';
import { readCells } from '../../kernel/read';
import type { Database } from '../../platform/db/database';
import { withoutDefaults } from '../../platform/db/defaults';
import { isHidden, nameOf, namesOf, spareName } from '../memory/names';
import { extractContext } from './context';

/** In a record they are the keys of the two memories, and in a row their ids. */
const endsSchema = z.object({ from_memory_id: z.string(), to_memory_id: z.string(), type: z.string() });
export type Ends = z.infer<typeof endsSchema>;

const SETTABLE = {
  strength: fraction,
  confidence: fraction,
  context: contextText,
  success_rate: fraction.nullable(),
  valid_from: instant.nullable(),
  valid_until: instant.nullable(),
};
const VALUES = { ...SETTABLE, unlinked: z.boolean(), created_at: instant, last_validated: instant };

/** The cells that hold what a person or a client wrote. */
export const LINK_WORDS = /^(context$|metadata\/)/;

export type RelationshipProperties = {
  [Key in keyof typeof SETTABLE]: z.output<(typeof SETTABLE)[Key]>;
} & Pick<Relationship, 'metadata'>;

export const RELATIONSHIP_DEFAULTS: RelationshipProperties = {
  strength: 0.5,
  confidence: 0.8,
  context: '',
  success_rate: null,
  valid_from: null,
  valid_until: null,
  metadata: {},
};
const FIELD_DEFAULTS = {
  ...RELATIONSHIP_DEFAULTS,
  evidence_count: 1,
  validation_count: 0,
  counter_evidence_count: 0,
};

export interface RelationshipRow extends Ends {
  row: number;
  id: string;
  key: string;
  strength: number;
  created_at: string;
  valid_until: string | null;
  unlinked: number;
  fields: string;
}

export const relationshipEnds = (cells: Cells): Ends | undefined =>
  endsSchema.safeParse(cells.ends?.[1]).data;

/** Writes the given properties and leaves the others alone. */
export function writeRelationshipProperties(
  writer: CellWriter,
  properties: Partial<RelationshipProperties>,
): void {
  for (const key of Object.keys(SETTABLE) as (keyof typeof SETTABLE)[]) {
    writer.set(key, properties[key], RELATIONSHIP_DEFAULTS[key]);
  }
  writer.setMap('metadata', properties.metadata);
}

export const linkKey = ({ from_memory_id, to_memory_id, type }: Ends): string =>
  relationshipId(from_memory_id, to_memory_id, type);

const mapEnds = (
  { from_memory_id: from, to_memory_id: to, type }: Ends,
  map: (end: string) => string,
): Ends => ({
  from_memory_id: map(from),
  to_memory_id: map(to),
  type,
});

export function rekeyLink(record: StoredRecord, newKey: (key: string) => string): StoredRecord {
  const { kind, cells } = record;
  const held = relationshipEnds(cells);
  if (!held || !cells.ends) return record;
  const ends = mapEnds(held, newKey);
  return { kind, id: linkKey(ends), cells: { ...cells, ends: [cells.ends[0], ends] } };
}

export function publicIdOfLink(db: Database, cells: Cells): string | undefined {
  const ends = relationshipEnds(cells);
  return ends && linkKey(mapEnds(ends, (key) => nameOf(db, key)));
}

const TOUCHES =
  'from_memory_id IN (SELECT value FROM json_each(?1)) OR to_memory_id IN (SELECT value FROM json_each(?1))';

const keysOfLinks = (db: Database, memoryIds: readonly string[]): string[] =>
  db.column<string>(`SELECT key FROM relationships WHERE (${TOUCHES}) AND key != '' ORDER BY row`, [
    JSON.stringify(memoryIds),
  ]);

/** The links that may hang on the key, by every id that it can go by. */
export const linksTouching = (db: Database, key: string): string[] =>
  keysOfLinks(db, [nameOf(db, key), idInKey(key), spareName(key)]);

export function removeRelationship(db: Database, key: string): void {
  const ends = relationshipEnds(readCells(db, 'relationship', key) ?? {});
  if (!ends) return;
  const from = ends.from_memory_id;
  db.run('DELETE FROM relationships WHERE from_memory_id IN (?, ?, ?) AND key = ?', [
    nameOf(db, from),
    idInKey(from),
    spareName(from),
    key,
  ]);
}

/** For ids that have come to mean other records. Returns the ids of the memories that their links started from. */
export function reprojectLinksOf(db: Database, memoryIds: readonly string[]): string[] {
  if (memoryIds.length === 0) return [];
  const records = keysOfLinks(db, memoryIds).map((id) => ({
    kind: 'relationship',
    id,
    cells: readCells(db, 'relationship', id) ?? {},
  }));
  const given = [JSON.stringify(memoryIds)];
  const sources = db.column<string>(
    `SELECT DISTINCT from_memory_id FROM relationships WHERE ${TOUCHES}`,
    given,
  );
  db.run(`DELETE FROM relationships WHERE ${TOUCHES}`, given);
  return [...sources, ...projectRelationships(db, records)];
}

/**
 * A link that hangs on what a move left behind shows on the moved memory, unless that has the same link of
 * its own. It then keeps a row under its key, as unlinked, so that an erasure still finds it. Returns the ids
 * of the memories that the links start from.
 */
export function projectRelationships(db: Database, records: readonly StoredRecord[]): string[] {
  const links = records.flatMap(({ id: key, cells }) => {
    const ends = relationshipEnds(cells);
    return ends ? { key, cells, ends } : [];
  });
  const names = namesOf(
    db,
    links.flatMap(({ ends }) => [ends.from_memory_id, ends.to_memory_id]),
  );
  const hasMoves = db.value('SELECT 1 FROM memory_names') !== undefined;
  return links.map(({ key, cells, ends }) => {
    const named = mapEnds(ends, (end) => names.get(end) as string);
    const id = linkKey(named);
    const rival =
      hasMoves &&
      db.value<string>('SELECT key FROM relationships WHERE id = ? AND key != ? AND length(key)', [id, key]);
    const isDirect = (of: Ends): boolean =>
      !isHidden(db, of.from_memory_id) && !isHidden(db, of.to_memory_id);
    const rivalEnds = rival ? relationshipEnds(readCells(db, 'relationship', rival) ?? {}) : undefined;
    const yields = !!rival && !!rivalEnds && !isDirect(ends) && (isDirect(rivalEnds) || rival < key);
    if (rival && !yields) {
      db.run('DELETE FROM relationships WHERE id = ?', [key]);
      db.run('UPDATE relationships SET id = key, unlinked = TRUE WHERE id = ?', [id]);
    }
    writeRow(db, { ...named, id: yields ? key : id, key }, cells);
    return named.from_memory_id;
  });
}

export function writeRow(db: Database, ends: Ends & { id: string; key: string }, cells: Cells): void {
  const { id, key } = ends;
  const reader = new CellReader(cells);
  const { unlinked, strength, created_at, valid_until, ...values } = reader.values(VALUES);
  const fields = {
    ...values,
    metadata: reader.map('metadata'),
    evidence_count: reader.counter('evidence_count'),
    validation_count: reader.counter('validation_count'),
    counter_evidence_count: reader.counter('counter_evidence_count'),
  };
  // Keeping the row number keeps the order in which relationships were made.
  db.run(
    'INSERT OR REPLACE INTO relationships VALUES ((SELECT row FROM relationships WHERE id = ?1), ?1, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    [
      id,
      ends.from_memory_id,
      ends.to_memory_id,
      ends.type,
      normalizeRelationshipType(ends.type),
      unlinked || id === key ? 1 : 0,
      strength ?? RELATIONSHIP_DEFAULTS.strength,
      created_at ?? new Date(0).toISOString(),
      valid_until ?? null,
      JSON.stringify(withoutDefaults(fields, FIELD_DEFAULTS)),
      key,
    ],
  );
}

export function toRelationship(row: RelationshipRow): Relationship {
  const { id, from_memory_id, to_memory_id, type, strength, created_at, valid_until } = row;
  const fields = { ...FIELD_DEFAULTS, last_validated: created_at, ...(JSON.parse(row.fields) as object) };
  return {
    id,
    from_memory_id,
    to_memory_id,
    type,
    category: relationshipCategory(type),
    ...fields,
    context: extractContext(fields.context),
    strength,
    created_at,
    valid_until,
  };
}

import { LociError } from '../../../shared/errors';
import type { Memory, MemoryCard } from '../../../shared/memory';
import type { Call } from '../../kernel/call';
import { isPrivateScope, workspaceOfScope, type ScopeId } from '../../kernel/keys';
import { readPeople, shownAuthor } from '../../kernel/people';
import type { SearchDocument } from '../../kernel/documents';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { oneOf, type Clause } from '../../platform/db/sql';
import { canReach } from '../workspace/scope';
import { CARD_JSON, textHash, toCard, toDocument, toMemory, type CardRow, type MemoryRow } from './rows';

function findOne(db: Database, condition: string, params: Clause['params']): Memory | undefined {
  const row = db.get<MemoryRow>(`SELECT * FROM memories WHERE ${condition}`, params);
  return row && toMemory(row);
}

/** Finds a memory whether or not it is in the trash, and whoever asks. */
export const findMemory = (db: Database, id: string): Memory | undefined => findOne(db, 'id = ?', [id]);

const IS_PRIVATE = "fields ->> '$.private' IS 1";

/** Private words are never added to a shared entity. A merge leaves an archived source with the merged entity's name. */
export const findEntity = (db: Database, scope: ScopeId, name: string): Memory | undefined =>
  findOne(
    db,
    `type = 'entity' AND title = ? AND +workspace IS ? AND trashed_at IS NULL AND (${IS_PRIVATE} OR NOT ?)
     ORDER BY ${IS_PRIVATE}, status = 'archived', id`,
    [name, workspaceOfScope(scope), Number(isPrivateScope(scope))],
  );

/** It may be private or not. One that is as the scope says comes first. */
export const findSameText = (
  db: Database,
  scope: ScopeId,
  title: string,
  content: string,
): Memory | undefined =>
  findOne(
    db,
    `text_hash = ? AND title = ? AND content = ? AND +workspace IS ? AND trashed_at IS NULL
     ORDER BY (${IS_PRIVATE}) != ?, row`,
    [textHash(title, content), title, content, workspaceOfScope(scope), Number(isPrivateScope(scope))],
  );

/** Names the colleagues who wrote it and last changed it. */
export function withAuthors(db: Database, memory: Memory): Memory {
  const people = readPeople(db);
  const created_by = shownAuthor(people, memory.created_by);
  const author = created_by.colleague;
  return {
    ...memory,
    created_by,
    updated_by: shownAuthor(people, memory.updated_by),
    ...(author && { author }),
  };
}

/** The memory that a caller names, or the error that tells them why not. */
export function requireMemory(call: Call, id: string, { includeTrashed = false } = {}): Memory {
  const found = findMemory(call.store.db, id);
  const memory = found && canReach(call, found.workspace) ? found : undefined;
  if (memory && (includeTrashed || !memory.trashed_at)) return withAuthors(call.store.db, memory);
  throw new LociError({
    code: 'MEMORY_NOT_FOUND',
    message: memory ? `The memory ${id} is in the trash.` : `There is no memory with the id ${id}.`,
    remediation: memory
      ? 'Restore it first, from the trash in the Loci app.'
      : 'Find it by its words with a recall or search, and use the id in the answer.',
    context: { memory_id: id },
  });
}

/** `order` is a constant of the caller's, never user input. */
export function selectCards(
  db: Database,
  where: Clause,
  order: string,
  limit: number,
  offset = 0,
): MemoryCard[] {
  const sql = `SELECT ${CARD_JSON} AS json FROM (
    SELECT row FROM memories WHERE ${where.sql} ORDER BY ${order} LIMIT ? OFFSET ?) AS page CROSS JOIN memories USING (row)`;
  const people = readPeople(db);
  return jsonRows<CardRow>(db, sql, [...where.params, limit, offset]).map((card) => toCard(card, people));
}

/** In the given order. */
export function cardsByRow(db: Database, rows: readonly number[]): Map<number, MemoryCard> {
  const sql = `SELECT ${CARD_JSON} AS json FROM json_each(?) AS wanted CROSS JOIN memories ON row = wanted.value`;
  const people = readPeople(db);
  const found = jsonRows<CardRow>(db, sql, [JSON.stringify(rows)]);
  return new Map(found.map((card) => [card[0], toCard(card, people)]));
}

export const cardsOfRows = (db: Database, rows: readonly number[]): MemoryCard[] => [
  ...cardsByRow(db, rows).values(),
];

export const countMemories = (db: Database, where: Clause): number =>
  db.value<number>(`SELECT count(*) FROM memories WHERE ${where.sql}`, where.params) ?? 0;

/** The cards of the given memories, in the given order. */
export function cardsOf(db: Database, ids: readonly string[]): MemoryCard[] {
  const cards = new Map(selectCards(db, oneOf('id', ids), 'NULL', ids.length).map((card) => [card.id, card]));
  return ids.flatMap((id) => cards.get(id) ?? []);
}

export const selectDocuments = (db: Database, { sql, params }: Clause): SearchDocument[] =>
  db
    .all<MemoryRow>(`SELECT * FROM memories WHERE ${sql}`, params)
    .map((row) => toDocument({ row: row.row, memory: toMemory(row) }));

import type { SearchDocument } from '../kernel/documents';
import { inBatches, type Task } from '../platform/batches';
import type { Database } from '../platform/db/database';
import { allOf, clause, oneOf, type Clause } from '../platform/db/sql';
import { mergeSegments } from './merge-segments';
import { termsOf, toIndexedText, toMatch } from './words';

const MEMORIES_PER_COMMIT = 500;
/**
 * FTS5 can only index a text anew as a whole, which would make each append slower than the last. So a few
 * long texts that have changed keep their old entries until the next search.
 */
const MIN_POSTPONED_BYTES = 4_000;
const MAX_POSTPONED = 8;

type ReadDocuments = (db: Database, where: Clause) => SearchDocument[];

const postponedRows = (db: Database): number[] =>
  JSON.parse(db.value<string>('SELECT json_group_array(row) FROM full_text_backlog') ?? '[]') as number[];

function dropText(db: Database, row: number): void {
  db.run('DELETE FROM memory_search WHERE rowid = ?', [row]);
  db.run('DELETE FROM full_text_backlog WHERE row = ?', [row]);
}

function indexText(db: Database, documents: readonly SearchDocument[]): void {
  db.insertAll(
    'INSERT INTO memory_search (rowid, title, content, summary, tags)',
    documents.map(({ row, title, content, summary, labels }) => [
      row,
      ...[title, content, summary, labels].map(toIndexedText),
    ]),
  );
}

/** Makes documents findable by their words at once, and queues them to be embedded. */
export function indexDocuments(db: Database, documents: readonly SearchDocument[]): void {
  db.insertAll(
    'INSERT OR IGNORE INTO embedding_backlog',
    documents.map(({ row }) => [row]),
  );
  const postponed = postponedRows(db);
  indexText(
    db,
    documents.filter(({ row }) => !postponed.includes(row)),
  );
}

/** Call it once the memory's row has its new text: passages of the same text are kept. */
export function unindexDocument(db: Database, row: number): void {
  const { changes: isPostponed } = db.run(
    `REPLACE INTO full_text_backlog SELECT row FROM memories WHERE row = ?1 AND octet_length(content) >= ?2
       AND (SELECT count(*) FROM full_text_backlog WHERE row != ?1) < ?3`,
    [row, MIN_POSTPONED_BYTES, MAX_POSTPONED],
  );
  if (!isPostponed) dropText(db, row);
  db.run(
    'DELETE FROM passages WHERE row = ?1 AND revision != (SELECT revision FROM memories WHERE row = ?1)',
    [row],
  );
}

/** Call it before a search, outside any transaction. */
export function indexPostponed(db: Database, read: ReadDocuments): void {
  db.write(() => {
    const rows = postponedRows(db);
    for (const row of rows) dropText(db, row);
    indexText(db, read(db, oneOf('row', rows)));
  });
}

export function forgetDocument(db: Database, row: number): void {
  dropText(db, row);
  db.run('DELETE FROM passages WHERE row = ?', [row]);
  db.run('DELETE FROM embedding_backlog WHERE row = ?', [row]);
}

/** Starts from an empty table, without reading the old one, which may be damaged. */
function recreateFullText(db: Database): void {
  db.write(() => {
    const definition = db.value<string>("SELECT sql FROM sqlite_schema WHERE name = 'memory_search'");
    db.exec(`DROP TABLE memory_search; ${definition}`);
  });
}

/** Adds the entries that are missing and drops those of no memory, in short transactions. */
export async function mendFullText(
  task: Task,
  { rebuild, read }: { rebuild: boolean; read: ReadDocuments },
): Promise<void> {
  const { db } = task.store;
  if (rebuild) recreateFullText(db);
  indexPostponed(db, read);
  const strays = 'SELECT id FROM memory_search_docsize WHERE id NOT IN (SELECT row FROM memories)';
  if (db.value(strays)) db.run(`DELETE FROM memory_search WHERE rowid IN (${strays})`);
  const isMissing = 'row NOT IN (SELECT id FROM memory_search_docsize)';
  const missing = db.column<number>(`SELECT row FROM memories WHERE ${isMissing} ORDER BY row`);
  const kept = 'No memory was changed, but search misses some until `loci index` has finished.';
  await inBatches(
    task,
    { label: 'Indexing words', items: missing, pageSize: MEMORIES_PER_COMMIT, kept },
    (page) => {
      indexText(db, read(db, allOf(oneOf('row', page), clause(isMissing))));
    },
  );
  await mergeSegments(task, missing.length);
}

/** The condition on `memories` for a filter box: all of its words, the last perhaps half typed. */
export function textClause(text: string): Clause {
  const terms = termsOf(text, { typing: true });
  if (!terms.length) return clause(text.trim() ? 'FALSE' : 'TRUE');
  return clause(
    'memories.row IN (SELECT rowid FROM memory_search WHERE memory_search MATCH ?)',
    toMatch(terms, 'all'),
  );
}

/** Compares the memories of a scope by their words, and by their embeddings where they have them. */
import type { Memory, Scope } from '../../../../shared/memory';
import { ownTitle } from '../../../../shared/title';
import type { Call } from '../../../kernel/call';
import type { Store } from '../../../kernel/store';
import type { Database } from '../../../platform/db/database';
import { allOf, clause, oneOf, type Clause } from '../../../platform/db/sql';
import { filterClause } from '../../../model/memory/filter';
import { requireMemory } from '../../../model/memory/read';
import { isEmbeddedWith } from '../../../search/backlog';
import { WordSearch } from '../../../search/full-text';
import { canRead, type Embedder } from '../../../search/models/catalog';
import { chosenModels } from '../../../search/models/local-models';
import { readPassages, scanVectors, unitVectorAt } from '../../../search/vector-index';
import { keywordsOf } from '../../../search/words';
import { dot, nearestPairs, WordSpace, type Pair, type WordLikeness } from './similar-pairs';

const MAX_COMPARED = 10_000;
const MAX_COMPARED_BY_MEANING = 2_000;
const MAX_COMPARED_WITH_ONE = 100;
/** From each end of a text. */
const COMPARED_LENGTH = 1_000;
const MAX_EMBEDDED_LENGTH = 20_000;
const PAGE_SIZE = 500;

export type Compared = Pick<Memory, 'id' | 'type' | 'workspace' | 'created_at'> & {
  row: number;
  text_hash: number;
  bytes: number;
};

export interface Likeness {
  newer: Compared;
  older: Compared;
  words: WordLikeness;
  /** The cosine of the means of their passages, if both are embedded. */
  meaning: number | undefined;
}

export interface Comparison {
  likenesses: Likeness[];
  compared: number;
  /** Set if any memory had an embedding. */
  embedder: Embedder | undefined;
}

export function meanVectors(db: Database, rows: readonly number[]): Map<number, Float32Array> {
  const { sql, params } = oneOf('row', rows);
  const passages = readPassages(db, clause(`${sql} AND start < ?`, ...params, MAX_EMBEDDED_LENGTH));
  const sums = new Map<number, Float32Array>();
  for (const [index, row] of passages.rows.entries()) {
    const vector = unitVectorAt(passages.vectors, index);
    const held = sums.get(row);
    sums.set(row, held?.map((value, at) => value + (vector[at] as number)) ?? vector);
  }
  for (const sum of sums.values()) {
    const length = Math.sqrt(dot(sum, sum));
    for (let at = 0; at < sum.length; at++) (sum[at] as number) /= length;
  }
  return sums;
}

/** The latest, and from the rest of a large store those with the very same text. */
function latestRows(db: Database, where: Clause): number[] {
  const select = (condition: Clause): number[] =>
    db.column<number>(
      `SELECT row FROM memories WHERE ${condition.sql} ORDER BY updated_at DESC, row DESC LIMIT ?`,
      [...condition.params, MAX_COMPARED],
    );
  const latest = select(where);
  if (latest.length < MAX_COMPARED) return latest;
  const isRepeated = clause(
    'text_hash IN (SELECT text_hash FROM memories GROUP BY text_hash HAVING count(*) > 1)',
  );
  return [...new Set([...latest, ...select(allOf(where, isRepeated)).slice(0, MAX_COMPARED_BY_MEANING)])];
}

/** The memory itself, then those of the whole store that a search by its words or its meaning finds. */
export function rowsNear(
  store: Store,
  memory: Pick<Memory, 'id' | 'title' | 'content'>,
  where: Clause,
  byMeaning: boolean,
): number[] {
  const { db } = store;
  const row = db.value<number>('SELECT row FROM memories WHERE id = ?', [memory.id]) as number;
  const search = new WordSearch(db, `${memory.title} ${memory.content.slice(0, COMPARED_LENGTH)}`);
  const vector = byMeaning ? meanVectors(db, [row]).get(row) : undefined;
  const found = [
    ...search.best(where, MAX_COMPARED_WITH_ONE),
    ...(vector ? scanVectors(store, vector)(where).matches.slice(0, MAX_COMPARED_WITH_ONE) : []),
  ].map((match) => match.row);
  return [...new Set([row, ...found])];
}

export function compareMemories(call: Call, scope: Scope, memoryId: string | undefined): Comparison {
  const { db } = call.store;
  const where = filterClause(call, { ...scope, statuses: ['active', 'promoted'] });
  const chosen = chosenModels(call.store).embedder;
  const embedder = chosen && isEmbeddedWith(db, chosen) ? chosen : undefined;
  const one = memoryId === undefined ? undefined : requireMemory(call, memoryId);
  const rows = one ? rowsNear(call.store, one, where, !!embedder) : latestRows(db, where);

  const space = new WordSpace();
  const memories: Compared[] = [];
  const vectors: (Float32Array | undefined)[] = [];
  for (let from = 0; from < rows.length; from += PAGE_SIZE) {
    const page = rows.slice(from, from + PAGE_SIZE);
    const embedded = embedder && meanVectors(db, page);
    for (const { title, content, ...memory } of db.all<Compared & Pick<Memory, 'title' | 'content'>>(
      `SELECT row, memories.id, memories.type, workspace, created_at, text_hash, octet_length(content) AS bytes,
              title, substr(content, 1, ?1) || ' ' || substr(content, max(?1, length(content) - ?1) + 1) AS content
       FROM json_each(?2) AS wanted CROSS JOIN memories ON row = wanted.value`,
      [COMPARED_LENGTH, JSON.stringify(page)],
    )) {
      space.add(keywordsOf(`${ownTitle({ title, content })} ${content}`));
      memories.push(memory);
      vectors.push(embedder && canRead(embedder, content) ? embedded?.get(memory.row) : undefined);
    }
  }

  const pairs: Pair[] = one
    ? memories.slice(1).map((_, index) => [0, index + 1])
    : [
        ...memories.flatMap((_, index) => space.pairsOf(index)),
        ...nearestPairs(vectors, MAX_COMPARED_BY_MEANING),
      ];
  const distinct = new Map(
    pairs.map((pair) => [Math.min(...pair) * memories.length + Math.max(...pair), pair]),
  );
  const likenesses = Array.from(distinct.values(), (pair): Likeness => {
    const [older, newer] = pair
      .map((index) => memories[index] as Compared)
      .sort((a, b) => a.created_at.localeCompare(b.created_at) || a.row - b.row) as [Compared, Compared];
    const [first, second] = pair.map((index) => vectors[index]);
    const meaning = first && second && dot(first, second);
    return { newer, older, words: space.compare(pair), meaning };
  });
  return { likenesses, compared: memories.length, embedder: vectors.some(Boolean) ? embedder : undefined };
}

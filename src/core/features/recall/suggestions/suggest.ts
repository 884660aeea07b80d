import type { MemoryCard, MemoryType } from '../../../../shared/memory';
import type { Output, ParsedInput } from '../../../../shared/operations';
import type { Call } from '../../../kernel/call';
import type { Database } from '../../../platform/db/database';
import { oneOf } from '../../../platform/db/sql';
import { cardsOf, requireMemory } from '../../../model/memory/read';
import type { Embedder } from '../../../search/models/catalog';
import { compareMemories, type Likeness } from './likenesses';

const DUPLICATE_SIMILARITY = 0.75;
const LINK_SIMILARITY = 0.3;
const MIN_SHARED_WORDS = 2;
const MIN_LENGTH_RATIO = 0.5;
const WORDS_NAMED = 4;

type Kind = ParsedInput<'dismiss_suggestion'>['kind'];
type Request = ParsedInput<'suggest_links'>;
type Scored = Likeness & { similarity: number; byMeaning: boolean };

/** Puts a model's cosine on the scale of shared words, where the two thresholds are. */
function meaningSimilarity(cosine: number, { linked, duplicate }: Embedder['cosines']): number {
  const between = (from: number, to: number, low: number, high: number): number =>
    low + ((cosine - from) / (to - from)) * (high - low);
  return cosine < duplicate
    ? between(linked, duplicate, LINK_SIMILARITY, DUPLICATE_SIMILARITY)
    : between(duplicate, 1, DUPLICATE_SIMILARITY, 1);
}

const isSameText = ({ newer, older }: Likeness): boolean => newer.text_hash === older.text_hash;

function score(likeness: Likeness, embedder: Embedder | undefined): Scored {
  const { newer, older, words, meaning } = likeness;
  const byWords = words.shared.length >= MIN_SHARED_WORDS || words.overlap === 1 ? words.cosine : 0;
  const byModel = embedder && meaning !== undefined ? meaningSimilarity(meaning, embedder.cosines) : 0;
  // Only parts of long texts are compared, which says little of two texts of very different lengths.
  const comparable =
    Math.min(newer.bytes, older.bytes) / Math.max(newer.bytes, older.bytes) >= MIN_LENGTH_RATIO;
  const ceiling = comparable ? 0.99 : DUPLICATE_SIMILARITY - 0.01;
  const similarity = isSameText(likeness) ? 1 : Math.min(ceiling, Math.max(byWords, byModel));
  return { ...likeness, similarity: Math.round(similarity * 100) / 100, byMeaning: byModel > byWords };
}

function reasonOf(pair: Scored): string {
  if (isSameText(pair)) return 'The same text';
  if (pair.similarity >= DUPLICATE_SIMILARITY)
    return `Nearly the same ${pair.byMeaning ? 'meaning' : 'words'}`;
  const named = pair.words.shared.slice(0, WORDS_NAMED).join(', ');
  return pair.byMeaning ? `Similar meaning${named && `; both mention ${named}`}` : `Both mention ${named}`;
}

export const pairKey = (...ids: string[]): string => ids.sort().join('\n');

/** The pairs on which someone has decided. For a link, one that was removed counts too. */
export function settledPairs(db: Database, kind: Kind, ids: readonly string[]): Set<string> {
  const { sql, params } = oneOf('from_memory_id', ids);
  const distinct = "NOT unlinked AND known_type NOT IN ('RELATED_TO', 'SIMILAR_TO')";
  const pairs = db.all<{ one: string; other: string }>(
    `SELECT first_id AS one, second_id AS other FROM dismissed_suggestions WHERE kind = ?
     UNION ALL SELECT from_memory_id, to_memory_id FROM relationships
     WHERE ${sql} AND ${kind === 'link' ? 'TRUE' : distinct}`,
    [kind, ...params],
  );
  return new Set(pairs.map(({ one, other }) => pairKey(one, other)));
}

function suggest(
  call: Call,
  kind: Kind,
  { memory_id, limit, offset, ...scope }: Request,
  fits: (pair: Scored) => boolean,
): Output<'find_duplicates'> {
  const { db } = call.store;
  return db.read(() => {
    const { likenesses, compared, embedder } = compareMemories(call, scope, memory_id);
    const fitting = likenesses.map((likeness) => score(likeness, embedder)).filter(fits);
    const settled = settledPairs(db, kind, [
      ...new Set(fitting.flatMap(({ newer, older }) => [newer.id, older.id])),
    ]);
    const open = fitting
      .filter(({ newer, older }) => !settled.has(pairKey(newer.id, older.id)))
      .sort((a, b) => b.similarity - a.similarity || b.newer.row - a.newer.row || b.older.row - a.older.row);
    const pairs = open.slice(offset, offset + limit).map((pair) => {
      const [from, to] = cardsOf(db, [pair.newer.id, pair.older.id]) as [MemoryCard, MemoryCard];
      return { from, to, similarity: pair.similarity, reason: reasonOf(pair) };
    });
    return { pairs, total: open.length, compared, used_model: !!embedder };
  });
}

const isOneOf = (type: MemoryType, ...types: MemoryType[]): boolean => types.includes(type);

export const solves = (one: { type: MemoryType }, other: { type: MemoryType }): boolean =>
  isOneOf(one.type, 'solution', 'fix') && isOneOf(other.type, 'problem', 'error');

const canMerge = ({ newer, older }: Likeness): boolean =>
  newer.workspace === older.workspace && !solves(newer, older) && !solves(older, newer);

const canLink = ({ newer, older }: Likeness): boolean =>
  newer.workspace === older.workspace || newer.workspace === null || older.workspace === null;

export function findDuplicates(
  call: Call,
  { min_similarity = DUPLICATE_SIMILARITY, ...request }: ParsedInput<'find_duplicates'>,
): Output<'find_duplicates'> {
  return suggest(call, 'duplicate', request, (pair) => pair.similarity >= min_similarity && canMerge(pair));
}

export function suggestLinks(call: Call, request: Request): Output<'suggest_links'> {
  const isDuplicate = (pair: Scored): boolean => pair.similarity >= DUPLICATE_SIMILARITY && canMerge(pair);
  const found = suggest(
    call,
    'link',
    request,
    (pair) => pair.similarity >= LINK_SIMILARITY && canLink(pair) && !isDuplicate(pair),
  );
  const pairs = found.pairs.map(({ from, to, ...pair }) =>
    solves(to, from)
      ? { ...pair, from: to, to: from, relationship_type: 'SOLVES' }
      : { ...pair, from, to, relationship_type: solves(from, to) ? 'SOLVES' : 'RELATED_TO' },
  );
  return { ...found, pairs };
}

export function dismissSuggestion(
  call: Call,
  { kind, memory_ids, undo }: ParsedInput<'dismiss_suggestion'>,
): Output<'dismiss_suggestion'> {
  const ids = memory_ids.map((id) => requireMemory(call, id, { includeTrashed: true }).id).sort();
  call.store.db.run(
    undo
      ? 'DELETE FROM dismissed_suggestions WHERE (first_id, second_id, kind) = (?, ?, ?)'
      : 'INSERT OR IGNORE INTO dismissed_suggestions VALUES (?, ?, ?)',
    [...ids, kind],
  );
  return { dismissed: !undo };
}

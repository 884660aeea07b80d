/** Finds the memories nearest to each: by meaning where the model has read them, else by their words. */
import type { Basis } from '../../../../shared/operations/explorer';
import type { Call } from '../../../kernel/call';
import { checkpoint, PARTLY_DONE } from '../../../platform/batches';
import { clause } from '../../../platform/db/sql';
import { canRead, type Embedder } from '../../../search/models/catalog';
import { meanVectors, rowsNear } from '../../recall/suggestions/likenesses';
import { dot, indexBySigns, WordSpace } from '../../recall/suggestions/similar-pairs';
import { loadVocabulary, readTexts, sharedLabels, stemsOf, type MemoryText } from './texts';

const NEIGHBOURS = 12;
const SHORTLISTED = { byMeaning: 40, byWords: 24 };
/** A word that more memories than this have brings none of them up. */
const MAX_HOLDERS = 300;
/** A word that only two memories share says no more of their subject than one that this many do. */
const SUBJECT_HOLDERS = 8;
/** In a store larger than this, a few memories are compared only with those that a search for them finds. */
const SEARCHED = { from: 1_000, atMost: 30 };
const PAGE_SIZE = 500;

/** What shared words and labels add to a cosine of meaning. */
const WORDS_BESIDE_MEANING = 0.25;
const LABEL_BONUS = { file: 0.15, name: 0.1, tag: 0.08 };
const ACROSS_PROJECTS = 0.8;
/** Below this, two memories have nothing to do with each other. */
const LEAST_CLOSENESS = { byMeaning: 0.18, byWords: 0.02 };
const LINKED_BY_WORDS = 0.22;
const MAX_INFERRED = 2;

/** With a basis, the two are near enough for a link to be inferred. */
export type Neighbour = [row: number, closeness: number, basis?: Basis];

export interface Request {
  /** The memories whose neighbours are wanted, among `members`. */
  rows: readonly number[];
  members: readonly number[];
  embedder: Embedder | undefined;
  /** The memories that are to be compared by meaning. */
  embedded: ReadonlySet<number>;
}

function comparedRows({ store }: Call, { rows, members, embedded }: Request): readonly number[] {
  if (members.length <= SEARCHED.from || rows.length > SEARCHED.atMost) return members;
  const isMember = clause('memories.trashed_at IS NULL AND memories.row IN (SELECT row FROM map_memories)');
  const found = readTexts(store.db, rows).flatMap(({ row, id, title, text }) =>
    rowsNear(store, { id, title, content: text }, isMember, embedded.has(row)),
  );
  // Some of the rest tell which words are common.
  const stride = Math.ceil(members.length / SEARCHED.from) * 2;
  return [...new Set([...rows, ...found, ...members.filter((_, at) => at % stride === 0)])];
}

function labelInCommon(one: MemoryText, other: MemoryText): keyof typeof LABEL_BONUS | undefined {
  if (sharedLabels(one.files, other.files).length > 0) return 'file';
  if (sharedLabels(one.entities, other.entities).length > 0) return 'name';
  return sharedLabels(one.tags, other.tags).length > 0 ? 'tag' : undefined;
}

export async function findNeighbours(call: Call, request: Request): Promise<Map<number, Neighbour[]>> {
  const { db } = call.store;
  const { embedder, embedded } = request;
  const vocabulary = await loadVocabulary(db);
  const compared = comparedRows(call, request);
  const total = compared.length + request.rows.length;
  const pause = (done: number): Promise<void> =>
    checkpoint(
      call,
      PARTLY_DONE,
      request.rows.length > SEARCHED.atMost ? { label: 'Comparing memories', done, total } : undefined,
    );
  const words = new WordSpace(SUBJECT_HOLDERS);
  const texts: MemoryText[] = [];
  const vectors: (Float32Array | undefined)[] = [];
  for (let done = 0; done < compared.length; done += PAGE_SIZE) {
    await pause(done);
    const page = compared.slice(done, done + PAGE_SIZE);
    const read = meanVectors(
      db,
      page.filter((row) => embedded.has(row)),
    );
    for (const memory of readTexts(db, page)) {
      texts.push(memory);
      words.add(stemsOf(memory, vocabulary));
      vectors.push(embedder && canRead(embedder, memory.text) ? read.get(memory.row) : undefined);
    }
  }
  const nearestInMeaning = indexBySigns(vectors);

  function compare(one: number, other: number): Neighbour | undefined {
    const [first, second] = [texts[one], texts[other]] as [MemoryText, MemoryText];
    const own = vectors[one];
    const theirs = vectors[other];
    const meaning = own && theirs && dot(own, theirs);
    const shared = words.cosine(one, other);
    const label = labelInCommon(first, second);
    const isAcross =
      first.workspace !== null && second.workspace !== null && first.workspace !== second.workspace;
    const likeness = meaning === undefined ? shared : meaning + shared * WORDS_BESIDE_MEANING;
    const closeness = (likeness + (label ? LABEL_BONUS[label] : 0)) * (isAcross ? ACROSS_PROJECTS : 1);
    if (closeness < LEAST_CLOSENESS[meaning === undefined ? 'byWords' : 'byMeaning']) return undefined;
    const rounded = Math.round(closeness * 1_000) / 1_000;
    // A tag says that two memories are of one subject, and not that they bear on each other.
    const evidence = likeness + (label && label !== 'tag' ? LABEL_BONUS[label] : 0);
    const isLinked =
      evidence >= (embedder && meaning !== undefined ? embedder.cosines.linked : LINKED_BY_WORDS);
    const basis = label === 'file' || label === 'name' ? label : meaning === undefined ? 'words' : 'meaning';
    return isLinked || label === 'file' ? [second.row, rounded, basis] : [second.row, rounded];
  }

  const wanted = new Set(request.rows);
  const neighbours = new Map<number, Neighbour[]>();
  for (const [index, { row }] of texts.entries()) {
    if (!wanted.has(row)) continue;
    if (neighbours.size % PAGE_SIZE === 0) await pause(compared.length + neighbours.size);
    const shortlist = new Set([
      ...(vectors[index] ? nearestInMeaning(index, SHORTLISTED.byMeaning) : []),
      ...words.nearestTo(index, SHORTLISTED.byWords, MAX_HOLDERS),
    ]);
    const nearest = Array.from(shortlist, (other) => compare(index, other))
      .filter((neighbour) => !!neighbour)
      .sort((a, b) => b[1] - a[1] || a[0] - b[0])
      .slice(0, NEIGHBOURS);
    neighbours.set(
      row,
      nearest.map((neighbour, rank) => (rank < MAX_INFERRED ? neighbour : [neighbour[0], neighbour[1]])),
    );
  }
  return neighbours;
}

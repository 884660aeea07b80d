import type { Call } from '../../../kernel/call';
import { checkpoint, PARTLY_DONE } from '../../../platform/batches';
import { oneOf } from '../../../platform/db/sql';
import { DIMENSIONS, modelsFolder, type Embedder } from '../../../search/models/catalog';
import { modelProcess } from '../../../search/models/local-models';
import { tryModel } from '../../recall/meaning';
import { meanVectors } from '../../recall/suggestions/likenesses';
import { dot } from '../../recall/suggestions/similar-pairs';
import type { Member } from './members';
import { commonIn, namer, type Described, type Sample } from './names';
import { phrasesIn } from './phrases';
import { loadVocabulary, readTexts } from './texts';
import { readTopics, type StoredTopic } from './topics';

const SAMPLED = { ofTopic: 200, ofStore: 1_500 };

const LEAST_FIT = 0.05;

const sampled = (rows: readonly number[], most: number): number[] =>
  rows.filter((_, at) => at % Math.ceil(rows.length / most) === 0);

/** The model knows that "pets" sums up what is said of a dog and two cats better than the dog's name does. */
async function fitByMeaning(
  { store }: Call,
  model: Embedder,
  rows: readonly number[],
  texts: string[],
): Promise<number[] | undefined> {
  const vectors = [...meanVectors(store.db, sampled(rows, SAMPLED.ofTopic)).values()];
  if (texts.length < 2 || vectors.length === 0) return undefined;
  const centre = new Float32Array(DIMENSIONS).map(
    (_, at) => vectors.reduce((sum, vector) => sum + (vector[at] as number), 0) / vectors.length,
  );
  const embedded = await tryModel(store, () =>
    modelProcess(store).ask('embed', { root: modelsFolder(store.environment), model, texts }),
  );
  return embedded?.map(({ vector }) => Math.max(LEAST_FIT, dot(vector, centre)) ** 1.5);
}

/** Names the topics that have no name, and those in `doubted` unless theirs still fits. */
export async function nameTopics(
  call: Call,
  members: readonly Member[],
  doubted: ReadonlySet<number>,
  embedder: Embedder | undefined,
): Promise<void> {
  const { db } = call.store;
  const topics = readTopics(db);
  const around = new Set([...doubted].map((id) => topics.get(id)?.parent));
  const isDue = ({ id, name }: StoredTopic): boolean => name === null || doubted.has(id) || around.has(id);
  if (![...topics.values()].some(isDue)) return;
  const vocabulary = await loadVocabulary(db);
  const described = new Map<number, Described>();

  const rowsOf = (topic: number | null): number[] =>
    members.flatMap(({ row, topic: own }) =>
      topic === null || own === topic || topics.get(own)?.parent === topic ? row : [],
    );
  function sampleOf(rows: readonly number[], most: number): Sample {
    const chosen = sampled(rows, most);
    for (const memory of readTexts(
      db,
      chosen.filter((row) => !described.has(row)),
    ))
      described.set(memory.row, { title: memory.title, phrases: phrasesIn(memory, vocabulary) });
    return { memories: chosen.flatMap((row) => described.get(row) ?? []), size: rows.length };
  }

  const common = commonIn(sampleOf(rowsOf(null), SAMPLED.ofStore));
  const parents = new Set([...topics.values()].filter(isDue).map(({ parent }) => parent));
  for (const parent of [...parents].sort((a, b) => (a ?? 0) - (b ?? 0))) {
    await checkpoint(call, PARTLY_DONE);
    const siblings = [...topics.values()].filter((topic) => topic.parent === parent);
    const settled = [...siblings.filter((topic) => !isDue(topic)), topics.get(parent ?? 0)];
    const nameOf = namer(
      sampleOf(rowsOf(parent), SAMPLED.ofStore),
      settled.flatMap((topic) => topic?.name ?? []),
      common,
    );
    for (const topic of siblings.filter(isDue)) {
      const rows = rowsOf(topic.id);
      const name = await nameOf({
        ...sampleOf(rows, SAMPLED.ofTopic),
        knownAs: topic.name,
        fitOf: async (phrases) => embedder && fitByMeaning(call, embedder, rows, phrases),
      });
      if (name === topic.name) continue;
      const present = oneOf('row', rows);
      // The words of a memory that was erased meanwhile must not come back in a name.
      db.run(
        `UPDATE map_topics SET name = ? WHERE id = ? AND (SELECT count(*) FROM memories WHERE ${present.sql}) = ?`,
        [name, topic.id, ...present.params, rows.length],
      );
      topic.name = name;
    }
  }
}

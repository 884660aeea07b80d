/** How well the map keeps neighbours in meaning together, beside UMAP on the same vectors. */
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UMAP } from 'umap-js';
import { meanVectors } from '../src/core/features/recall/suggestions/likenesses';
import { dot } from '../src/core/features/recall/suggestions/similar-pairs';
import { Loci } from '../src/core/loci';
import { readEnvironment } from '../src/core/platform/environment';
import { distance, type Point } from '../src/shared/spiral';
import { sum } from '../src/shared/sum';
import { figure, printTable, timeMs, verdict, type Benchmark } from './support/benchmark';
import { runLoci } from './support/filled-store';
import { indexed, readLines, semanticVariables } from './support/recall';
import { scratchFolder, variablesFor } from './support/scratch';
import { seededRandom } from './support/synthetic';

const ON_SCREEN = 10;
const IN_MEANING = 50;
const LEAST_RATIO = 0.9;
const QUICK_SIZE = 200;

function nearest(count: number, own: number, distances: Float64Array): number[] {
  distances[own] = Infinity;
  const limit = distances.toSorted()[count - 1] as number;
  return [...distances.keys()].filter((other) => (distances[other] as number) <= limit).slice(0, count);
}

/** Summed over the nodes: the share of each one's nearest on screen that are among its nearest in meaning. */
function keptShares(points: readonly Point[], inMeaning: readonly Set<number>[]): number {
  return sum(
    points.map((point, own) => {
      const onScreen = nearest(
        ON_SCREEN,
        own,
        Float64Array.from(points, (other) => distance(point, other)),
      );
      return onScreen.filter((other) => inMeaning[own]?.has(other)).length / ON_SCREEN;
    }),
  );
}

/** The map as the window gets it, by id. */
async function mapOf(variables: Record<string, string>) {
  const loci = new Loci(readEnvironment(variables));
  const run = loci.as({ kind: 'person', client: 'app', session: 'bench', workspace: null });
  const ms = await timeMs(() => run('update_map', {}));
  const { nodes } = await run('get_graph', { limit: 50_000 });
  const rows = loci.store.db.all<{ id: string; row: number }>('SELECT id, row FROM memories ORDER BY row');
  const vectors = meanVectors(
    loci.store.db,
    rows.map(({ row }) => row),
  );
  await loci.close();
  return {
    ms,
    places: new Map(nodes.map(({ id, position }) => [id, position as Point])),
    vectors: new Map(rows.map(({ id, row }) => [id, vectors.get(row) as Float32Array])),
  };
}

async function measure(corpus: string) {
  const { ms, places, vectors } = await mapOf(semanticVariables(await indexed(corpus)));
  const withoutModel = scratchFolder();
  await runLoci(withoutModel, 'import', corpus);
  const byWords = (await mapOf(variablesFor(withoutModel))).places;

  const [ids, all] = [[...vectors.keys()], [...vectors.values()]];
  const inMeaning = all.map(
    (vector, own) =>
      new Set(
        nearest(
          IN_MEANING,
          own,
          Float64Array.from(all, (other) => -dot(vector, other)),
        ),
      ),
  );
  // The vectors have length 1, so UMAP's Euclidean distance orders them as the cosine does.
  let theirs: number[][] = [];
  const umapMs = await timeMs(
    () => (theirs = new UMAP({ random: seededRandom(1) }).fit(all.map((vector) => [...vector]))),
  );
  const keptBy = (held: Map<string, Point>): number =>
    keptShares(
      ids.map((id) => held.get(id) as Point),
      inMeaning,
    );
  const umap = keptShares(
    theirs.map(([x = 0, y = 0]) => ({ x, y })),
    inMeaning,
  );
  return {
    size: ids.length,
    loci: keptBy(places),
    umap,
    words: keptBy(byWords),
    chance: (ids.length * IN_MEANING) / (ids.length - 1),
    ms,
    umapMs,
  };
}

function firstLinesOf(corpus: string): string {
  const file = join(scratchFolder(), 'corpus.jsonl');
  writeFileSync(
    file,
    readLines(corpus)
      .slice(0, QUICK_SIZE)
      .map((line) => JSON.stringify(line))
      .join('\n'),
  );
  return file;
}

export const benchmark: Benchmark = async ({ data, quick }) => {
  const folder = join(data ?? '', 'recall');
  if (!data || !existsSync(folder)) return console.log('Skipped: it needs --data, with the folder recall/.');
  const rows: string[][] = [];
  for (const name of ['LoCoMo', 'CoSQA']) {
    const sets = readdirSync(folder).filter((set) => set.startsWith(name.toLowerCase()));
    const results: Awaited<ReturnType<typeof measure>>[] = [];
    for (const set of quick ? sets.slice(0, 1) : sets) {
      const corpus = join(folder, set, 'corpus.jsonl');
      results.push(await measure(quick ? firstLinesOf(corpus) : corpus));
    }
    const total = (key: keyof (typeof results)[number]): number => sum(results.map((result) => result[key]));
    const share = (key: 'loci' | 'umap' | 'words' | 'chance'): string =>
      (total(key) / total('size')).toFixed(3);
    const ratio = total('loci') / total('umap');
    rows.push([
      name,
      total('size').toLocaleString('en'),
      share('loci'),
      share('umap'),
      `${figure(ratio)}×`,
      `${LEAST_RATIO}×`,
      verdict(ratio >= LEAST_RATIO),
      share('words'),
      share('chance'),
      `${figure(total('ms') / 1000)} / ${figure(total('umapMs') / 1000)}`,
    ]);
  }
  printTable(
    [
      'Set',
      'Memories',
      'Loci',
      'UMAP',
      'Ratio',
      'At least',
      'Verdict',
      'By words',
      'Chance',
      'Seconds, Loci / UMAP',
    ],
    rows,
  );
};

/** The same questions to a store and to one ten times as large, taking turns in one process, with no model. */
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMINED_KEY } from '../src/core/features/recall/catch-up';
import type { Caller } from '../src/core/kernel/call';
import { lastChange } from '../src/core/kernel/read';
import { Loci } from '../src/core/loci';
import { writeLocalState } from '../src/core/platform/db/local-state';
import { readEnvironment } from '../src/core/platform/environment';
import type { OperationName } from '../src/shared/operations';
import { DAY_MS } from '../src/shared/time';
import { fillAgedStore, projectOfRank } from './support/aged-store';
import { type Benchmark, figure, median, printTable, timeMs, verdict } from './support/benchmark';
import { scratchFolder, variablesFor } from './support/scratch';
import { wordOfRank } from './support/synthetic';

const SAMPLES = 15;
/** The commonest words after the stop-words. Each is in 7% to 18% of the memories. */
const COMMON_RANKS = { first: 20, count: 40 };
const PLACES = {
  'the largest project': projectOfRank(1),
  'a small project': projectOfRank(40),
  'no project': null,
};

const commonWords = (count: number, sample: number): string =>
  Array.from({ length: count }, (_, at) =>
    wordOfRank(COMMON_RANKS.first + ((sample * 3 + at * 7) % COMMON_RANKS.count)),
  ).join(' ');

type Question = [name: string, operation: OperationName, input: (sample: number) => object, atMost: number];

const byFilter = (name: string, filter: object): Question => [name, 'search_memories', () => filter, 2];
const ofCommonWords = (count: number): Question => [
  `Recall, ${count} of the commonest words`,
  'recall_memories',
  (sample) => ({ query: commonWords(count, sample), limit: 10 }),
  3,
];

const QUESTIONS: Question[] = [
  ['Briefing', 'get_briefing', () => ({}), 2],
  ['Recent activity', 'get_recent_activity', () => ({}), 2],
  byFilter('Search by a common type', { memory_types: ['solution'] }),
  byFilter('Search by a rare type', { memory_types: ['directive'] }),
  byFilter('Search by a common tag', { tags: ['tag-1'] }),
  byFilter('Search by a rare tag', { tags: ['tag-300'] }),
  byFilter('Search by importance', { min_importance: 0.9 }),
  byFilter('Search by a date', { created_before: new Date(Date.now() - 365 * DAY_MS).toISOString() }),
  ...[1, 3, 6].map(ofCommonWords),
];

async function openAged(folder: string, size: number): Promise<Loci> {
  const home = join(folder, `aged-${size}`);
  if (!existsSync(home)) {
    mkdirSync(home, { recursive: true });
    await fillAgedStore(home, size, Date.now());
  }
  const loci = new Loci(readEnvironment(variablesFor(home)));
  // As if the background had compared them all, which would take half an hour.
  writeLocalState(loci.store.db, EXAMINED_KEY, lastChange(loci.store.db));
  return loci;
}

async function timeAnswer(
  loci: Loci,
  caller: Caller,
  [name, operation, input]: Question,
  sample: number,
): Promise<number> {
  let found = 0;
  const tookMs = await timeMs(async () => {
    found = ((await loci.run(caller, operation, input(sample))) as { memories: unknown[] }).memories.length;
  });
  if (!found) throw new Error(`${name} found nothing`);
  return tookMs;
}

export const benchmark: Benchmark = async ({ quick, keep = scratchFolder() }) => {
  const sizes = quick ? [10_000, 100_000] : [100_000, 1_000_000];
  const stores: Loci[] = [];
  for (const size of sizes) stores.push(await openAged(keep, size));

  const rows: string[][] = [];
  for (const question of QUESTIONS) {
    for (const [place, workspace] of Object.entries(PLACES)) {
      const caller: Caller = { kind: 'client', client: 'bench', session: 'bench', workspace };
      const times = stores.map((): number[] => []);
      for (let sample = 0; sample < SAMPLES; sample++)
        for (const [at, loci] of stores.entries())
          times[at]?.push(await timeAnswer(loci, caller, question, sample));
      const [small = NaN, large = NaN] = times.map(median);
      const [name, , , atMost] = question;
      const ratio = large / small;
      rows.push([
        name,
        place,
        `${figure(small)} ms`,
        `${figure(large)} ms`,
        `${figure(ratio)}×`,
        `${atMost}×: ${verdict(ratio <= atMost)}`,
      ]);
    }
  }
  for (const loci of stores) await loci.close();
  printTable(['Median', 'In', ...sizes.map((size) => size.toLocaleString('en')), 'Ratio', 'At most'], rows);
};

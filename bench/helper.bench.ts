/** The helper beside the official memory server, over stdio, on the same memories, with no model. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { flush } from '../src/core/platform/flush';
import { figure, median, printTable, timeMs, verdict, type Benchmark } from './support/benchmark';
import { connect, OFFICIAL_SERVER, type Connected } from './support/mcp';
import { LOCI, scratchFolder, variablesFor } from './support/scratch';
import { syntheticMemories, type SyntheticMemory } from './support/synthetic';

const CALLS = 25;
/** MemoryGraph's default, which its profile keeps. Loci's own is 20. */
const LONG_PAGE = 50;
const SHORT_PAGE = 10;
const STARTS = 15;
const BUSY_CALLS = 500;
const MAX_RESIDENT_MB = 120;

interface Pair<Value> {
  loci: Value;
  official: Value;
}

const toEntity = ({ title, sentences }: SyntheticMemory): object => ({
  name: title,
  entityType: 'note',
  observations: sentences,
});

/** Two adjacent words of a stored sentence, so that a substring search finds it too. */
const toQuery = ({ sentences }: SyntheticMemory): string =>
  (sentences.join('. ').match(/\w{5,} \w{5,}/)?.[0] ?? sentences[0]) as string;

/** The servers take turns, so that a slow moment of the machine hits both. */
async function alternate<Item>(
  items: readonly Item[],
  work: Pair<(item: Item) => Promise<number>>,
): Promise<Pair<number>> {
  const times: Pair<number[]> = { loci: [], official: [] };
  for (const item of items)
    for (const side of ['loci', 'official'] as const) times[side].push(await work[side](item));
  return { loci: median(times.loci), official: median(times.official) };
}

/** Each server makes all of its calls in a row, as a script would, so its code and caches stay warm. */
async function inARow<Item>(
  items: readonly Item[],
  work: Pair<(item: Item) => Promise<number>>,
): Promise<Pair<number>> {
  const times: Pair<number[]> = { loci: [], official: [] };
  for (const side of ['loci', 'official'] as const)
    for (const item of items) times[side].push(await work[side](item));
  return { loci: median(times.loci), official: median(times.official) };
}

async function timeStart(start: () => Promise<Connected>): Promise<number> {
  const began = performance.now();
  const server = await start();
  const tookMs = performance.now() - began;
  await server.close();
  return tookMs;
}

async function timeSearch(
  server: Connected,
  tool: string,
  input: { query: string; limit?: number },
  list: string,
): Promise<number> {
  let found: unknown[] | undefined;
  const tookMs = await timeMs(
    async () => (found = ((await server.call(tool, input)) as Record<string, unknown[]>)[list]),
  );
  if (!found?.length) throw new Error(`${tool} found nothing for "${input.query}"`);
  return tookMs;
}

async function measure(size: number, targets: { store: number; search: number }): Promise<string[][]> {
  const home = scratchFolder();
  const file = join(home, 'memory.jsonl');
  const memories = [...syntheticMemories(size)];
  writeFileSync(
    file,
    memories.map((memory) => JSON.stringify({ type: 'entity', ...toEntity(memory) })).join('\n'),
  );
  execFileSync(process.execPath, [LOCI, 'import', file], { env: variablesFor(home), cwd: home });
  const start = {
    loci: () => connect([LOCI, 'mcp'], variablesFor(home), home),
    official: () => connect([OFFICIAL_SERVER], { MEMORY_FILE_PATH: file }, home),
  };

  const startUp = await alternate(Array.from({ length: STARTS }), {
    loci: () => timeStart(start.loci),
    official: () => timeStart(start.official),
  });
  const [loci, official] = [await start.loci(), await start.official()];
  const storeInLoci = ({ title, sentences }: SyntheticMemory): Promise<unknown> =>
    loci.call('store_memory', { title, content: sentences.join('\n') });
  const queries = (count: number): string[] =>
    memories.filter((_, index) => index % Math.ceil(size / count) === 0).map(toQuery);
  const storing: Pair<(memory: SyntheticMemory) => Promise<number>> = {
    loci: (memory) => timeMs(() => storeInLoci(memory)),
    async official(memory) {
      const tookMs = await timeMs(() => official.call('create_entities', { entities: [toEntity(memory)] }));
      // Untimed. That server never flushes its file, so Loci's next commit would wait for all of it.
      flush(file);
      return tookMs;
    },
  };
  const searching = (limit?: number): Pair<(query: string) => Promise<number>> => ({
    loci: (query) => timeSearch(loci, 'search_memories', { query, limit }, 'memories'),
    official: (query) => timeSearch(official, 'search_nodes', { query }, 'entities'),
  });
  const store = await alternate([...syntheticMemories(CALLS, 2)], storing);
  const search = await alternate(queries(CALLS), searching());
  const shortSearch = await alternate(queries(CALLS + 4), searching(SHORT_PAGE));
  const storeRun = await inARow([...syntheticMemories(CALLS, 4)], storing);
  const searchRun = await inARow(queries(CALLS + 1), searching());
  const longSearchRun = await inARow(queries(CALLS + 2), searching(LONG_PAGE));
  const shortSearchRun = await inARow(queries(CALLS + 3), searching(SHORT_PAGE));
  for (const memory of syntheticMemories(BUSY_CALLS, 3)) await storeInLoci(memory);
  for (const query of queries(BUSY_CALLS)) await loci.call('recall_memories', { query });
  const resident = { loci: loci.residentMb(), official: official.residentMb() };
  await Promise.all([loci.close(), official.close()]);

  const row = (name: string, pair: Pair<number>, unit: string, target: string, met: boolean): string[] => [
    `${name}, ${size.toLocaleString('en')}`,
    `${figure(pair.loci)} ${unit}`,
    `${figure(pair.official)} ${unit}`,
    `${figure(pair.official / pair.loci)}×`,
    `${target}: ${verdict(met)}`,
  ];
  const faster = (name: string, pair: Pair<number>, times: number): string[] =>
    row(name, pair, 'ms', `${times}×`, pair.official / pair.loci >= times);
  return [
    faster('Store, taking turns', store, targets.store),
    faster('Store, in a row', storeRun, targets.store),
    faster('Search, taking turns', search, targets.search),
    faster(`Search for ${SHORT_PAGE} hits, taking turns`, shortSearch, targets.search),
    faster('Search, in a row', searchRun, targets.search),
    faster(`Search for ${LONG_PAGE} hits, in a row`, longSearchRun, targets.search),
    faster(`Search for ${SHORT_PAGE} hits, in a row`, shortSearchRun, targets.search),
    faster('Start to `tools/list`', startUp, 1),
    row('Resident memory', resident, 'MB', `under ${MAX_RESIDENT_MB} MB`, resident.loci < MAX_RESIDENT_MB),
  ];
}

export const benchmark: Benchmark = async ({ quick }) => {
  const rows = await measure(10_000, { store: 10, search: 5 });
  if (!quick) rows.push(...(await measure(100_000, { store: 100, search: 50 })));
  printTable(['Median, memories', 'Loci', 'Official server', 'Ratio', 'Target'], rows);
};

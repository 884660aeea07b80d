/** `loci import` and `loci export` as whole processes, at two sizes: time should grow with the size, and memory not. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ImportReport } from '../src/shared/operations/transfer';
import { figure, printTable, verdict, type Benchmark } from './support/benchmark';
import { LOCI, removeScratch, scratchFolder, variablesFor } from './support/scratch';
import { seededRandom, syntheticMemories } from './support/synthetic';

const MAX_TIME_RATIO = 12;
/** Ten times the records may take this much more memory and still count as flat. */
const MAX_MEMORY_RATIO = 1.5;

interface Cost {
  seconds: number;
  peakMb: number;
}

const jsonLines = (records: object[]): string => records.map((record) => JSON.stringify(record)).join('\n');

/** Each writes a file of that many memories. The first has a relation for every second one. */
const FILES: Record<string, (size: number) => string> = {
  'official JSON Lines'(size) {
    const memories = [...syntheticMemories(size)];
    const random = seededRandom(size);
    const anyName = (): string | undefined => memories[Math.floor(random() * size)]?.title;
    return jsonLines([
      ...memories.map(({ title, sentences }) => ({
        type: 'entity',
        name: title,
        entityType: 'note',
        observations: sentences,
      })),
      ...Array.from({ length: size / 2 }, () => ({
        type: 'relation',
        from: anyName(),
        to: anyName(),
        relationType: 'uses',
      })),
    ]);
  },
  'one JSON document': (size) =>
    JSON.stringify({
      memories: [...syntheticMemories(size)].map(({ title, sentences }, id) => ({
        id,
        title,
        content: sentences.join('\n'),
      })),
    }),
  CSV: (size) =>
    [
      'title,content',
      ...[...syntheticMemories(size)].map(({ title, sentences }) => `${title},"${sentences.join('\n')}"`),
    ].join('\n'),
};

function measure<Answer>(home: string, args: string[], isRight: (answer: Answer) => boolean): Cost {
  const [probe, peak] = [join(home, 'probe.mjs'), join(home, 'peak')];
  // Linux carries getrusage's peak over from the parent process, so its own figure is read where there is one.
  writeFileSync(
    probe,
    `import { existsSync, readFileSync, writeFileSync } from 'node:fs';
     const status = '/proc/self/status';
     const peakKb = () => (existsSync(status) ? /VmHWM:\\s*(\\d+)/.exec(readFileSync(status, 'utf8'))[1] : process.resourceUsage().maxRSS);
     process.on('exit', () => writeFileSync(${JSON.stringify(peak)}, String(peakKb())));`,
  );
  const start = performance.now();
  const printed = execFileSync(
    process.execPath,
    ['--import', pathToFileURL(probe).href, LOCI, '--json', ...args],
    {
      env: variablesFor(home),
      cwd: home,
      encoding: 'utf8',
    },
  );
  const seconds = (performance.now() - start) / 1000;
  if (!isRight(JSON.parse(printed) as Answer))
    throw new Error(`loci ${args[0]} answered ${printed.slice(0, 300)}`);
  return { seconds, peakMb: Number(readFileSync(peak, 'utf8')) / 1024 };
}

function costsAt(size: number): Map<string, Cost> {
  const costs = new Map<string, Cost>();
  for (const [name, write] of Object.entries(FILES)) {
    const home = scratchFolder();
    writeFileSync(join(home, 'file'), write(size));
    const importing = (outcome: 'added' | 'unchanged'): Cost =>
      measure<ImportReport>(home, ['import', 'file'], ({ memories }) => memories[outcome] === size);
    costs.set(`Import, ${name}`, importing('added'));
    if (costs.size === 1) {
      costs.set('The same import again', importing('unchanged'));
      costs.set(
        'Export, Loci JSON',
        measure<{ memories: number }>(
          home,
          ['export', '-o', 'out.json'],
          ({ memories }) => memories === size,
        ),
      );
    }
    removeScratch();
  }
  return costs;
}

export const benchmark: Benchmark = async ({ quick }) => {
  const sizes = quick ? [1_000, 10_000] : [10_000, 100_000];
  const [small, large] = sizes.map(costsAt);
  const rows = [...(small ?? [])].map(([name, few]) => {
    const many = large?.get(name) as Cost;
    const [time, memory] = [many.seconds / few.seconds, many.peakMb / few.peakMb];
    return [
      name,
      ...[few, many].map(({ seconds, peakMb }) => `${figure(seconds)} s, ${figure(peakMb)} MB`),
      `${figure(time)}×: ${verdict(time <= MAX_TIME_RATIO)}`,
      `${figure(memory)}×: ${verdict(memory <= MAX_MEMORY_RATIO)}`,
    ];
  });
  printTable(
    [
      'Command',
      ...sizes.map((size) => size.toLocaleString('en')),
      `Time, at most ${MAX_TIME_RATIO}×`,
      `Peak memory, at most ${MAX_MEMORY_RATIO}×`,
    ],
    rows,
  );
};

/** `loci import` and `loci export` as whole processes, at two sizes: time should grow with the size, and memory not. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ImportReport } from '../src/shared/operations/transfer';
import { figure, printTable, verdict, type Benchmark } from './support/benchmark';
import { type Cost, measure } from './support/command-cost';
import { removeScratch, scratchFolder } from './support/scratch';
import { seededRandom, syntheticMemories } from './support/synthetic';

const MAX_TIME_RATIO = 12;
/** Ten times the records may take this much more memory and still count as flat. */
const MAX_MEMORY_RATIO = 1.5;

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

/** Each links to two others, and to one that is missing. */
function writeNotes(folder: string, size: number): void {
  const random = seededRandom(size);
  const anyLink = (): string => `[[Note ${Math.floor(random() * size)}]]`;
  [...syntheticMemories(size)].forEach(({ sentences }, at) => {
    const place = join(folder, String(Math.floor(at / 100)));
    mkdirSync(place, { recursive: true });
    const text = `---\ntags: [a${at % 50}]\n---\n${sentences.join('\n')}\n${anyLink()} ${anyLink()} [[Unwritten ${at % 100}]]`;
    writeFileSync(join(place, `Note ${at}.md`), text);
  });
}

async function costsAt(size: number): Promise<Map<string, Cost>> {
  const costs = new Map<string, Cost>();
  for (const [name, write] of Object.entries(FILES)) {
    const home = scratchFolder();
    writeFileSync(join(home, 'file'), write(size));
    const importing = (outcome: 'added' | 'unchanged'): Promise<Cost> =>
      measure<ImportReport>(home, ['import', 'file'], ({ memories }) => memories[outcome] === size);
    costs.set(`Import, ${name}`, await importing('added'));
    if (costs.size === 1) {
      costs.set('The same import again', await importing('unchanged'));
      costs.set(
        'Export, Loci JSON',
        await measure<{ memories: number }>(
          home,
          ['export', '-o', 'out.json'],
          ({ memories }) => memories === size,
        ),
      );
    }
    removeScratch();
  }
  const home = scratchFolder();
  writeNotes(join(home, 'vault'), size);
  costs.set(
    'Import, a folder of notes',
    await measure<ImportReport>(home, ['import', 'vault'], ({ memories }) => memories.added === size),
  );
  removeScratch();
  return costs;
}

export const benchmark: Benchmark = async ({ quick }) => {
  const sizes = quick ? [1_000, 10_000] : [10_000, 100_000];
  const [small, large] = [await costsAt(sizes[0] as number), await costsAt(sizes[1] as number)];
  const rows = [...small].map(([name, few]) => {
    const many = large.get(name) as Cost;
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

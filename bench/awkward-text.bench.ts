/** Legal text that makes careless code take quadratic time, through storing, recall, import and export. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Loci } from '../src/core/loci';
import { readEnvironment } from '../src/core/platform/environment';
import { quoteMemory } from '../src/shared/quote-memory';
import { figure, printTable, timeMs, verdict, type Benchmark } from './support/benchmark';
import { removeScratch, scratchFolder, variablesFor } from './support/scratch';
import { syntheticMemories } from './support/synthetic';

const GROWTH = 4;
/** Linear time grows 4 times, and quadratic time 16. */
const MAX_GROWTH = 7;
/** An import commits this often by design. */
const MAX_LOCK_MS = 700;

const filled = (unit: string, length: number): string => unit.repeat(length / unit.length);
const numbered = (line: (at: number) => string, length: number): string =>
  Array.from({ length: length / line(length / 10).length }, (_, at) => line(at))
    .join('')
    .slice(0, length);

/** Each gives a text of about that length. The longest is a million characters. */
const TEXTS: Record<string, (length: number) => string> = {
  'Plain text': (length) =>
    Array.from(syntheticMemories(length / 50), ({ sentences }) => sentences.join(' '))
      .join('\n')
      .slice(0, length),
  'One letter with two kinds of marks': (length) =>
    `a${filled('\u0301', length / 2)}${filled('\u0323', length / 2)}`,
  'Front matter of 30,000 keys': (length) =>
    `---\n${numbered((at) => `key${at}: a value of some length\n`, length)}---\nText`,
  'Front matter that is no YAML': (length) =>
    `---\n${numbered((at) => `k${at % 9}: @${at}\n`, length / 6)}---\nText`,
  'One link 110,000 times': (length) => filled('[[A: b]] ', length),
  'Different links': (length) => numbered((at) => `[[Note ${at}]]\n`, length),
  'Different tags': (length) => numbered((at) => `#tag${at} `, length),
  'Page properties': (length) => numbered((at) => `key${at}:: a\n`, length),
  'Open brackets': (length) => filled('[', length / 2) + filled('[a](', length / 2),
  'Open pictures': (length) => filled('![](data:', length / 2) + filled(' <img ', length / 2),
  Backticks: (length) => numbered((at) => `${'`'.repeat((at % 5) + 1)} [[a]] `, length),
  Spaces: (length) => `- a${filled(' ', length / 2)}[ <${filled(' ', length / 2)}#`,
  'Blank lines': (length) => `a${filled(' \n', length)}b`,
  'One word': (length) => filled('aB', length),
  Greek: (length) => numbered((at) => `λέξη${at} `, length),
};

interface Cost {
  ms: number;
  longestLockMs: number;
}

async function costOf(text: string): Promise<Cost> {
  const home = scratchFolder();
  const loci = new Loci(readEnvironment(variablesFor(home)));
  const caller = { client: 'bench', session: 'bench', workspace: null };
  const [person, client] = [loci.as({ kind: 'person', ...caller }), loci.as({ kind: 'client', ...caller })];
  await person('store_memory', { title: 'A: b', content: 'A target' });

  let longestLockMs = 0;
  const { db } = loci.store;
  const write = db.write.bind(db);
  db.write = (work) => {
    const start = performance.now();
    const result = write(work);
    longestLockMs = Math.max(longestLockMs, performance.now() - start);
    return result;
  };
  writeFileSync(join(home, 'note.md'), text);
  const ms = await timeMs(async () => {
    await person('import_memories', { path: join(home, 'note.md'), workspace: 'imported' });
    const { memory } = await client('store_memory', { content: `${text} needle`, scope: 'global' });
    quoteMemory(memory, memory.content);
    const { memories } = await client('search_memories', { query: 'needle' });
    if (memories[0]?.id !== memory.id) throw new Error('The text was not found');
    await client('recall_memories', { query: 'needle' });
    await client('get_briefing', {});
    await person('export_memories', { format: 'markdown', path: join(home, 'notes') });
    await person('import_memories', { path: join(home, 'notes'), dry_run: true });
  });
  await loci.close();
  removeScratch();
  return { ms, longestLockMs };
}

export const benchmark: Benchmark = async ({ quick }) => {
  const length = quick ? 100_000 : 1_000_000;
  await costOf('To warm up');
  const rows: string[][] = [];
  let plainMs: number | undefined;
  for (const [name, make] of Object.entries(TEXTS)) {
    const [small, large] = [await costOf(make(length / GROWTH)), await costOf(make(length))];
    plainMs ??= large.ms;
    rows.push([
      name,
      `${figure(large.ms)} ms`,
      `${figure(large.ms / plainMs)}×`,
      `${figure(large.ms / small.ms)}×: ${verdict(large.ms / small.ms <= MAX_GROWTH)}`,
      `${figure(large.longestLockMs)} ms: ${verdict(large.longestLockMs <= MAX_LOCK_MS)}`,
    ]);
  }
  printTable(
    [
      'Text',
      'Time',
      'To plain text',
      `To a quarter of it, at most ${MAX_GROWTH}×`,
      `Longest write, at most ${MAX_LOCK_MS} ms`,
    ],
    rows,
  );
};

/** What the window asks of a large store again and again, beside a page of the list. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Caller } from '../src/core/kernel/call';
import { Loci } from '../src/core/loci';
import { readEnvironment } from '../src/core/platform/environment';
import { figure, median, printTable, timeMs, type Benchmark } from './support/benchmark';
import { scratchFolder, variablesFor } from './support/scratch';
import { syntheticMemories } from './support/synthetic';

const SAMPLES = 5;
const NEWS = 50;
const PERSON: Caller = { kind: 'person', client: 'app', session: 'app', workspace: null };

async function measure(size: number): Promise<Map<string, number>> {
  const home = scratchFolder();
  const loci = new Loci(readEnvironment(variablesFor(home)));
  const [run, client] = [loci.as(PERSON), loci.as({ ...PERSON, kind: 'client', client: 'bench' })];
  const path = join(home, 'memories.jsonl');
  const texts = Array.from(syntheticMemories(size + NEWS), ({ sentences }) => sentences.join(' '));
  writeFileSync(
    path,
    texts
      .slice(NEWS)
      .map((content) => JSON.stringify({ content }))
      .join('\n'),
  );
  await run('import_memories', { path });
  let memory_id = '';
  for (const content of texts.slice(0, NEWS))
    memory_id = (await client('store_memory', { content })).memory.id;

  const questions: Record<string, () => Promise<unknown>> = {
    'A page of the list, by uses': () => run('list_memories', { sort: 'use_count' }),
    'A page by title': () => run('list_memories', { sort: 'title' }),
    'Today’s badge': () => run('count_news', {}),
    'Today’s news': () => run('list_news', {}),
    'Today’s dates and open work': () => run('get_agenda', {}),
    'Today’s briefing': () => run('preview_briefing', {}),
    'Related memories for the view': () => client('suggest_links', { memory_id, limit: 3 }),
  };
  const times = new Map<string, number>();
  for (const [name, ask] of Object.entries(questions)) {
    const samples: number[] = [];
    for (let sample = 0; sample < SAMPLES; sample++) {
      await run('touch_memory', { memory_id });
      samples.push(await timeMs(ask));
    }
    times.set(name, median(samples));
  }
  await loci.close();
  return times;
}

export const benchmark: Benchmark = async ({ quick }) => {
  const size = quick ? 10_000 : 100_000;
  const times = [...(await measure(size))];
  const baselineMs = times[0]?.[1] ?? NaN;
  printTable(
    [`${size.toLocaleString('en')} memories`, 'Time', 'Beside the first'],
    times.map(([name, ms]) => [name, `${figure(ms)} ms`, `${figure(ms / baselineMs)}×`]),
  );
};

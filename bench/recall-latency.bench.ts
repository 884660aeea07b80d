/** Recall as shipped on a few hundred memories, beside the release that reranked every query. They take turns. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Benchmark, figure, percentile, printTable, timeMs, verdict } from './support/benchmark';
import { connect, type Connected } from './support/mcp';
import { indexed, readLines, semanticVariables } from './support/recall';
import { buildRelease } from './support/release';
import { LOCI } from './support/scratch';

const STRIDE = { usual: 2, quick: 20 };
const AT_MOST = 0.4;

export const benchmark: Benchmark = async ({ data, quick }) => {
  if (!data) return console.log('Skipped: pass --data FOLDER.');
  const folder = join(data, 'recall');
  const sides = [LOCI, buildRelease()].map((program) => ({ program, times: [] as number[] }));
  for (const name of readdirSync(folder).filter((each) => each.startsWith('locomo-'))) {
    const helpers: Connected[] = [];
    for (const { program } of sides) {
      const home = await indexed(join(folder, name, 'corpus.jsonl'), program);
      const helper = await connect([program, 'mcp'], semanticVariables(home), home);
      await helper.call('recall_memories', { query: 'This loads the models', limit: 10 });
      helpers.push(helper);
    }
    const queries = readLines<{ query: string }>(join(folder, name, 'queries.jsonl'));
    for (const { query } of queries.filter((_, at) => at % STRIDE[quick ? 'quick' : 'usual'] === 0))
      for (const [at, helper] of helpers.entries())
        sides[at]?.times.push(await timeMs(() => helper.call('recall_memories', { query, limit: 10 })));
    for (const helper of helpers) await helper.close();
  }
  printTable(
    [`${sides[0]?.times.length} LoCoMo questions`, 'Loci', 'The release', 'Share', 'Target'],
    [0.25, 0.5, 0.75, 0.95].map((fraction) => {
      const [own = NaN, released = NaN] = sides.map(({ times }) => percentile(times, fraction));
      const target = fraction === 0.5 ? `${AT_MOST}: ${verdict(own / released <= AT_MOST)}` : '';
      return [
        `p${100 * fraction}`,
        `${figure(own)} ms`,
        `${figure(released)} ms`,
        figure(own / released),
        target,
      ];
    }),
  );
};

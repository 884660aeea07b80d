/** Conversations beside memories: how well they are recalled, what importing them costs, and what they cost the memories. */
import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { mean } from 'd3-array';
import type { Output } from '../src/shared/operations';
import type { ImportReport } from '../src/shared/operations/transfer';
import { transcriptLine } from '../test/support/transcript';
import { type Benchmark, figure, median, printTable, timeMs, verdict } from './support/benchmark';
import { type Cost, measure } from './support/command-cost';
import { embedByCopying, runLoci } from './support/filled-store';
import { connect } from './support/mcp';
import { indexed, readLines, semanticVariables } from './support/recall';
import { LOCI, removeScratch, scratchFolder, variablesFor } from './support/scratch';
import { seededRandom, words } from './support/synthetic';

const TOP = 10;
const SESSION_TURNS = 100;

interface Turn {
  id: string;
  content: string;
  created_at: string;
  session: string;
}
interface Query {
  query: string;
  relevant: string[];
}
type Answer = Output<'recall_memories'>;

const line = (sessionId: string, type: string, content: unknown, timestamp: string): string =>
  transcriptLine({ type, sessionId, timestamp, cwd: '/project', message: { content } });

async function recallAtTop(
  home: string,
  queries: readonly Query[],
  idsOf: (answer: Answer) => unknown[],
): Promise<number[]> {
  const helper = await connect([LOCI, 'mcp'], semanticVariables(home), home);
  const scores: number[] = [];
  for (const { query, relevant } of queries) {
    const found = idsOf((await helper.call('recall_memories', { query, limit: TOP })) as Answer);
    scores.push(relevant.filter((id) => found.includes(id)).length / relevant.length);
  }
  await helper.close();
  return scores;
}

const memoryIds = ({ memories }: Answer): string[] => memories.map(({ id }) => id);

async function compareLoCoMo(folder: string, stride: number): Promise<void> {
  const [asMemories, asTalk]: [number[], number[]] = [[], []];
  for (const name of readdirSync(folder).filter((each) => each.startsWith('locomo-'))) {
    const corpus = join(folder, name, 'corpus.jsonl');
    const turns = readLines<Turn>(corpus);
    const queries = readLines<Query>(join(folder, name, 'queries.jsonl')).filter(
      (_, at) => at % stride === 0,
    );
    const transcript = join(scratchFolder(), 'transcript.jsonl');
    writeFileSync(
      transcript,
      turns
        .map(({ session, content, created_at }, at) =>
          line(session, at % 2 ? 'assistant' : 'user', content, created_at),
        )
        .join(''),
    );
    const idAt = new Map(turns.map(({ id, created_at }) => [created_at, id]));
    asMemories.push(...(await recallAtTop(await indexed(corpus), queries, memoryIds)));
    asTalk.push(
      ...(await recallAtTop(await indexed(transcript), queries, ({ passages = [] }) =>
        passages.map(({ at }) => idAt.get(at)),
      )),
    );
  }
  const [memories, talk] = [mean(asMemories) ?? NaN, mean(asTalk) ?? NaN];
  printTable(
    ['LoCoMo recall@10', 'As memories', 'As conversations', 'Within 0.02'],
    [[`${asTalk.length} questions`, memories.toFixed(3), talk.toFixed(3), verdict(memories - talk <= 0.02)]],
  );
}

/** Sessions of 100 messages, each followed by this much tool output. Returns their folder. */
function writeTranscripts(messages: number, outputLength: number, text: (index: number) => string): string {
  const folder = join(scratchFolder(), 'transcripts');
  mkdirSync(folder);
  const output = [{ type: 'tool_result', content: 'x '.repeat(outputLength / 2) }];
  for (let first = 0; first < messages; first += SESSION_TURNS) {
    const session = randomUUID();
    const lines = Array.from({ length: SESSION_TURNS }, (_, turn) => {
      const at = new Date(Date.UTC(2024, 0) + (first + turn) * 60_000).toISOString();
      return (
        line(session, turn % 2 ? 'assistant' : 'user', text(first + turn), at) +
        (outputLength ? line(session, 'user', output, at) : '')
      );
    });
    appendFileSync(join(folder, `${session}.jsonl`), lines.join(''));
  }
  return folder;
}

/** A fifth of each file is what was said, which is several times the share in real transcripts. */
async function importCost(megabytes: number): Promise<Cost & { longestWaitMs: number }> {
  const random = seededRandom(megabytes);
  const messages = megabytes * 400;
  const folder = writeTranscripts(messages, 1_600, () => words(random, 80));
  const home = scratchFolder();
  const helper = await connect([LOCI, 'mcp'], variablesFor(home), home);
  const importing = measure<ImportReport>(
    home,
    ['import', folder],
    ({ passages }) => passages.added === messages,
  );
  const waits: number[] = [];
  do {
    waits.push(await timeMs(() => helper.call('store_memory', { content: words(random, 10) })));
    waits.push(await timeMs(() => helper.call('recall_memories', { query: words(random, 3) })));
  } while (!(await Promise.race([importing, sleep(1_000)])));
  await helper.close();
  removeScratch();
  return { ...(await importing), longestWaitMs: Math.max(...waits) };
}

async function measureImports(megabytes: number): Promise<void> {
  const [small, large] = [await importCost(megabytes / 10), await importCost(megabytes)];
  const ratio = large.seconds / small.seconds;
  printTable(
    [
      'Transcripts',
      'Import',
      'Peak memory: under 300 MB',
      'Longest call to a helper meanwhile',
      'Time: at most 12×',
    ],
    [small, large].map((cost) => [
      `${cost === small ? megabytes / 10 : megabytes} MB`,
      `${figure(cost.seconds)} s`,
      `${figure(cost.peakMb)} MB: ${verdict(cost.peakMb < 300)}`,
      `${figure(cost.longestWaitMs)} ms`,
      cost === small ? '' : `${figure(ratio)}×: ${verdict(ratio <= 12)}`,
    ]),
  );
}

/** One dialogue's memories, alone and beside passages from the others. */
async function measureCrowding(folder: string, passages: number): Promise<void> {
  const [own = '', ...others] = readdirSync(folder).filter((name) => name.startsWith('locomo-'));
  const texts = others.flatMap((name) => readLines<Turn>(join(folder, name, 'corpus.jsonl')));
  const queries = readLines<Query>(join(folder, own, 'queries.jsonl')).filter((_, at) => at % 3 === 0);
  const corpus = join(folder, own, 'corpus.jsonl');
  const homes = [await indexed(corpus), await indexed(corpus)] as const;
  await runLoci(
    homes[1],
    'import',
    writeTranscripts(passages, 0, (index) => texts[index % texts.length]?.content ?? ''),
  );
  await embedByCopying(homes[1]);
  const rows: string[][] = [];
  for (const [name, variables] of [
    ['As shipped', semanticVariables],
    ['No model', variablesFor],
  ] as const) {
    const sides = await Promise.all(
      homes.map(async (home) => ({
        helper: await connect([LOCI, 'mcp'], variables(home), home),
        times: [] as number[],
        answers: [] as string[],
      })),
    );
    for (const { query } of queries)
      for (const { helper, times, answers } of sides)
        times.push(
          await timeMs(async () =>
            answers.push(memoryIds((await helper.call('recall_memories', { query })) as Answer).join()),
          ),
        );
    const [alone, beside] = sides as [(typeof sides)[0], (typeof sides)[0]];
    const ratio = median(beside.times) / median(alone.times);
    const same = alone.answers.filter((answer, at) => answer === beside.answers[at]).length;
    rows.push([
      name,
      `${figure(median(alone.times))} ms`,
      `${figure(median(beside.times))} ms`,
      `${figure(ratio)}×: ${verdict(ratio <= 2)}`,
      `${same} of ${queries.length}`,
    ]);
    await Promise.all(sides.map(({ helper }) => helper.close()));
  }
  printTable(
    [
      'Recall, p50',
      'Memories alone',
      `With ${passages.toLocaleString('en')} passages`,
      'At most 2×',
      'The same memories',
    ],
    rows,
  );
}

export const benchmark: Benchmark = async ({ data, quick }) => {
  await measureImports(quick ? 50 : 500);
  if (!data) return console.log('Recall was skipped: pass --data FOLDER.');
  await measureCrowding(join(data, 'recall'), quick ? 50_000 : 500_000);
  await compareLoCoMo(join(data, 'recall'), quick ? 7 : 1);
};

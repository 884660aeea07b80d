import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { group } from 'd3-array';
import { estimateMean } from '../src/core/features/learning/statistics';
import { sum } from '../src/shared/sum';
import { timeRecalls } from './learning/overhead';
import { simulateRanking, type Ranks } from './learning/ranking';
import { simulateToolChoice, type ToolChoice } from './learning/tool-choice';
import { Dice } from './learning/world';
import { figure, median, printTable, verdict, type Benchmark } from './support/benchmark';

const HEADER = ['Measure', 'Baseline', 'Learned', 'Change', 'Target', 'Verdict'];

interface Pair {
  baseline: number;
  learned: number;
}

const average = (values: readonly number[]): number => sum(values) / values.length;
const change = (share: number): string => `${share < 0 ? '' : '+'}${(share * 100).toFixed(1)}%`;

/** Each pair is one user or one query, measured in both arms. The interval is that of their differences. */
function compare(name: string, pairs: Pair[], target: string, isMet: (gain: number) => boolean): string[] {
  const baseline = average(pairs.map((pair) => pair.baseline));
  const { mean, low, high } = estimateMean(pairs.map((pair) => (pair.learned - pair.baseline) / baseline));
  const learned = average(pairs.map((pair) => pair.learned));
  const shown = `${change(mean)} (${change(low)} to ${change(high)})`;
  return [name, baseline.toFixed(3), learned.toFixed(3), shown, target, verdict(isMet(mean))];
}

/** How far confidences are from what came of them, in bins of a tenth. */
function calibrationError(forecasts: ToolChoice['forecasts']): number {
  const bins = [...group(forecasts, ({ confidence }) => Math.floor(confidence * 10)).values()];
  const gaps = bins.map((bin) => Math.abs(sum(bin.map(({ confidence, came }) => confidence - Number(came)))));
  return sum(gaps) / forecasts.length;
}

async function toolChoice(users: number, episodes: number): Promise<void> {
  const [real, shuffled]: [ToolChoice[], ToolChoice[]] = [[], []];
  for (let seed = 1; seed <= users; seed++) {
    const run = await simulateToolChoice(seed, episodes);
    real.push(run);
    shuffled.push(await simulateToolChoice(seed, episodes, new Dice(seed).shuffle(run.pleased)));
  }
  console.log(
    `Tool choice: ${users} simulated users, after ${episodes} episodes each, on unseen wordings.\n`,
  );
  printTable(HEADER, [
    compare('Accuracy', real, 'at least +20%', (gain) => gain >= 0.2),
    compare('Accuracy, rewards shuffled', shuffled, 'no gain', (gain) => gain <= 0),
  ]);
  const error = calibrationError(real.flatMap(({ forecasts }) => forecasts));
  console.log(`Expected calibration error of the first recommendation: ${error.toFixed(3)}.\n`);
}

async function ranking(folder: string, quick: boolean): Promise<void> {
  const sets = readdirSync(folder).filter((name) => existsSync(join(folder, name, 'corpus.jsonl')));
  const recalls = quick ? 100 : 400;
  const measure = async (shuffled: boolean): Promise<(kind: keyof Ranks) => Pair[]> => {
    const runs: Record<keyof Pair, Ranks>[] = [];
    for (const [index, name] of sets.slice(quick ? -1 : 0).entries())
      runs.push(await simulateRanking(join(folder, name), index + 1, { recalls, shuffled }));
    return (kind) =>
      runs.flatMap((run) =>
        run.baseline[kind].map((baseline, index) => ({ baseline, learned: run.learned[kind][index] ?? 0 })),
      );
  };
  const [real, shuffled] = [await measure(false), await measure(true)];
  console.log(`Ranking: a simulated user for each set, after ${recalls} recalls, with LOCI_SEMANTIC=off.\n`);
  const row = (name: string, pairs: Pair[], target: string, isMet: (gain: number) => boolean): string[] =>
    compare(`MRR@10, ${name} (${pairs.length})`, pairs, target, isMet);
  printTable(HEADER, [
    row('reworded repeats', real('reworded'), 'at least +10%', (gain) => gain >= 0.1),
    row('queries never rated', real('unrated'), 'at least -1%', (gain) => gain >= -0.01),
    row('reworded repeats, rewards shuffled', shuffled('reworded'), 'no gain', (gain) => gain <= 0),
  ]);
}

async function overhead(quick: boolean): Promise<void> {
  const sizes = quick
    ? { memories: 1_000, verdicts: 50, blocks: 2 }
    : { memories: 10_000, verdicts: 500, blocks: 24 };
  const { on, off } = await timeRecalls(sizes);
  const added = on.map((tookMs, index) => tookMs - (off[index] ?? 0));
  const share = (name: string, typical: (values: readonly number[]) => number): string[] => {
    const ratio = typical(on) / typical(off) - 1;
    return [
      name,
      figure(typical(off)),
      figure(typical(on)),
      change(ratio),
      'under +5%',
      verdict(ratio < 0.05),
    ];
  };
  const worstMs = Math.max(...added);
  console.log(
    `Overhead: ${on.length} recalls over stdio, ${figure(sizes.memories)} memories, LOCI_SEMANTIC=off.\n`,
  );
  printTable(
    ['Measure', 'Off', 'On', 'Change', 'Target', 'Verdict'],
    [
      share('Median recall, ms', median),
      share('Mean recall, ms', average),
      ['Most added to one recall', '', '', `${figure(worstMs)} ms`, 'under 50 ms', verdict(worstMs < 50)],
    ],
  );
}

export const benchmark: Benchmark = async ({ data, quick }) => {
  await toolChoice(quick ? 2 : 8, quick ? 40 : 200);
  if (data) await ranking(join(data, 'recall'), quick);
  else console.log('Ranking was skipped: it needs --data.\n');
  await overhead(quick);
};

export interface BenchmarkOptions {
  /** The folder that holds `recall/` and `samples/`. A benchmark that needs it says so and skips without it. */
  data: string | undefined;
  /** Small sizes, to see that the benchmark runs. Its figures mean little. */
  quick: boolean;
  /** A folder in which stores that take minutes to make are kept for the next run. */
  keep: string | undefined;
}

/** Each `bench/NAME.bench.ts` exports one of these as `benchmark`. */
export type Benchmark = (options: BenchmarkOptions) => Promise<void>;

export async function timeMs(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function percentile(values: readonly number[], fraction: number): number {
  return (
    values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * fraction))] ?? NaN
  );
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export const figure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });

export const verdict = (met: boolean): string => (met ? 'met' : 'MISSED');

/** Prints Markdown, ready for docs/benchmarks.md. */
export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  for (const row of [header, header.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
  console.log();
}

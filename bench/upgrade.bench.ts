import { spawnSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Benchmark, figure, printTable, timeMs, verdict } from './support/benchmark';
import { buildRelease } from './support/release';
import { LOCI, scratchFolder, variablesFor } from './support/scratch';
import { syntheticMemories } from './support/synthetic';

function run(program: string, home: string, ...args: string[]): string {
  const options = { env: variablesFor(home), cwd: home, encoding: 'utf8' } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, ...args], options);
  if (status !== 0) throw new Error(stderr || stdout);
  return stdout;
}

export const benchmark: Benchmark = async ({ quick }) => {
  const count = quick ? 2_000 : 100_000;
  const [old, fresh] = [scratchFolder(), scratchFolder()];
  const source = join(old, 'source.jsonl');
  const lines = Array.from(syntheticMemories(count), ({ title, sentences }, at) =>
    JSON.stringify({ id: `memory-${at}`, title, content: sentences.join('. '), tags: [`tag-${at % 50}`] }),
  );
  writeFileSync(source, lines.join('\n'));
  const release = buildRelease();
  const sizeMb = (home: string): string => figure(statSync(join(home, 'memory.db')).size / 1e6);

  const releasedMs = await timeMs(() => run(release, old, 'import', source));
  const releasedMb = sizeMb(old);
  const importMs = await timeMs(() => run(LOCI, fresh, 'import', source));
  const upgradeMs = await timeMs(() => run(LOCI, old, 'status'));
  run(LOCI, old, 'check');

  const row = (name: string, ms: number, mb: string): string[] => [
    name,
    figure(ms / 1000),
    mb,
    figure(ms / importMs),
  ];
  printTable(
    [`${count.toLocaleString('en')} memories`, 'Seconds', 'File, MB', '× the import', 'Target: at most 1×'],
    [
      [...row('Import', importMs, sizeMb(fresh)), ''],
      [...row('Import into format 1, by its release', releasedMs, releasedMb), ''],
      [
        ...row('Upgrade from format 1, with its backup', upgradeMs, sizeMb(old)),
        verdict(upgradeMs <= importMs),
      ],
    ],
  );
};

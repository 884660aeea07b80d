import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';

/** libSQL does not give back all that its statements took, so a long run is made of several processes. */
const SEEDS_PER_PROCESS = 500;

const { values } = parseArgs({
  options: { from: { type: 'string', default: '1' }, seeds: { type: 'string', default: '10000' } },
});
const [from, seeds] = [Number(values.from), Number(values.seeds)];
if (!Number.isInteger(from) || !Number.isInteger(seeds) || seeds < 1) {
  console.error('Usage: npm run simulate -- [--from FIRST_SEED] [--seeds COUNT]');
  process.exit(2);
}

if (seeds <= SEEDS_PER_PROCESS) {
  const { simulate } = await import('./simulate');
  for (let seed = from; seed < from + seeds; seed++) {
    await simulate(seed).catch((error: unknown) => {
      console.error(
        error,
        `\nSeed ${seed} failed. Repeat it with: npm run simulate -- --from ${seed} --seeds 1`,
      );
      process.exit(1);
    });
  }
  console.log(`Seeds ${from} to ${from + seeds - 1} passed.`);
} else {
  for (let done = 0; done < seeds; done += SEEDS_PER_PROCESS) {
    const part = [
      '--from',
      String(from + done),
      '--seeds',
      String(Math.min(SEEDS_PER_PROCESS, seeds - done)),
    ];
    const { status } = spawnSync(process.execPath, [...process.execArgv, import.meta.filename, ...part], {
      stdio: 'inherit',
    });
    if (status !== 0) process.exit(1);
  }
  console.log(`All ${seeds.toLocaleString('en')} seeds passed.`);
}

import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { Benchmark } from './support/benchmark';
import { removeScratch } from './support/scratch';

const SUFFIX = '.bench.ts';
const USAGE = 'Usage: npm run bench -- [NAME…] [--data FOLDER] [--keep FOLDER] [--quick]';

const available = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { data: { type: 'string' }, keep: { type: 'string' }, quick: { type: 'boolean', default: false } },
});

if (positionals.some((name) => !available.includes(name))) {
  console.error(`${USAGE}\nNames: ${available.join(', ')}`);
  process.exit(2);
}

console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`,
);
for (const name of positionals.length ? positionals : available) {
  console.log(`\n## ${name}\n`);
  const { benchmark } = (await import(`./${name}${SUFFIX}`)) as { benchmark: Benchmark };
  try {
    await benchmark({
      data: values.data && resolve(values.data),
      keep: values.keep && resolve(values.keep),
      quick: values.quick,
    });
  } finally {
    removeScratch();
  }
}

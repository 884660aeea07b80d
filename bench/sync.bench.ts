import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { newRecoveryKey } from '../src/core/features/sync/cipher';
import { Loci } from '../src/core/loci';
import { readEnvironment } from '../src/core/platform/environment';
import type { Output, Run } from '../src/shared/operations';
import { startTursoServer } from '../test/support/turso-server';
import { figure, median, printTable, timeMs, verdict, type Benchmark } from './support/benchmark';
import { copyDown, copyUp } from './support/plain-copy';
import { LOCI, scratchFolder, variablesFor } from './support/scratch';
import { syntheticMemories } from './support/synthetic';

const SMALL = 1_000;
const EDITS = 40;
const MAX_RATIO = 3;
const MAX_MB = 300;
const MAX_EDIT_RATIO = 1.5;
const MAX_ENCRYPTED_RATIO = 1.3;
const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

type Variables = Record<string, string>;

const newDevice = (url: string): Variables => ({
  ...variablesFor(scratchFolder()),
  TURSO_DATABASE_URL: url,
  MEMORY_TURSO_AUTO_SYNC: 'false',
});

async function runLoci(
  env: Variables,
  ...args: string[]
): Promise<{ ms: number; mb: number; json: unknown }> {
  const startMs = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, LOCI, '--json', ...args], { env });
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  if (child.exitCode !== 0) throw new Error(`loci ${args[0]} failed: ${stdout}${stderr}`);
  return {
    ms: performance.now() - startMs,
    mb: Number(/(\d+)\s*$/.exec(stderr)?.[1]) / 1024,
    json: JSON.parse(stdout),
  };
}

async function filledDevice(url: string, count: number): Promise<Variables> {
  const file = join(scratchFolder(), 'memories.jsonl');
  const lines = Array.from(syntheticMemories(count), ({ title, sentences }) =>
    JSON.stringify({ title, content: sentences.join('. ') }),
  );
  writeFileSync(file, lines.join('\n'));
  const device = newDevice(url);
  await runLoci(device, 'import', file);
  return device;
}

const opened: Loci[] = [];

function open(device: Variables): Run {
  const loci = new Loci(readEnvironment(device));
  opened.push(loci);
  return loci.as({ kind: 'person', client: 'bench', session: 'bench', workspace: null });
}

/** Kills a first pull once its progress, as another process sees it, passes a third, and runs it again. */
async function pullWithKill(
  url: string,
): Promise<{ reached: number; resumed: number; memories: number; writesMs: number[] }> {
  const device = newDevice(url);
  const run = open(device);
  const child = spawn(process.execPath, [LOCI, 'sync'], { env: device, stdio: 'ignore' });
  const exited = once(child, 'exit');
  let reached = 0;
  const writesMs: number[] = [];
  for (let total = Infinity; reached < total / 3 && child.exitCode === null; await sleep(20)) {
    const { progress } = await run('get_sync_status', {});
    if (!progress?.total) continue;
    [reached, total] = [progress.done, progress.total];
    writesMs.push(await timeMs(() => run('set_sync_settings', { interval_seconds: 1 + writesMs.length })));
  }
  child.kill('SIGKILL');
  await exited;
  const { pulled } = (await runLoci(device, 'sync')).json as Output<'sync_now'>;
  return { reached, writesMs, resumed: pulled, memories: (await run('get_status', {})).memories };
}

/** One edit, sent by its device and received by another. */
async function editor(from: Variables, to: Variables): Promise<{ edit: () => Promise<void>; run: Run }> {
  const [sender, receiver] = [open(from), open(to)];
  const { memories } = await sender('list_memories', { limit: EDITS });
  await sender('sync_now', {});
  async function edit(): Promise<void> {
    await sender('update_memory', { memory_id: memories.pop()?.id ?? '', append: 'One more line.' });
    const [{ pushed }, { pulled }] = [await sender('sync_now', {}), await receiver('sync_now', {})];
    if (pushed !== 2 || pulled !== 2) throw new Error(`An edit moved ${pushed} and ${pulled} records`);
  }
  return { edit, run: sender };
}

const servers: Awaited<ReturnType<typeof startTursoServer>>[] = [];

async function emptyRemote(): Promise<string> {
  const server = await startTursoServer(scratchFolder());
  servers.push(server);
  return server.url;
}

async function measure(count: number): Promise<void> {
  const [url, smallUrl, plainUrl, sealedUrl] = [
    await emptyRemote(),
    await emptyRemote(),
    await emptyRemote(),
    await emptyRemote(),
  ];
  const [first, second] = [await filledDevice(url, count), newDevice(url)];
  const withKey = { LOCI_SYNC_KEY: newRecoveryKey() };
  const [sealedFirst, sealedSecond] = [
    { ...newDevice(sealedUrl), ...withKey },
    { ...newDevice(sealedUrl), ...withKey },
  ];
  copyFileSync(readEnvironment(first).databasePath, readEnvironment(sealedFirst).databasePath);
  const sealedPush = await runLoci(sealedFirst, 'sync');
  const push = await runLoci(first, 'sync');
  const plainPushMs = await timeMs(() => copyUp(readEnvironment(first).databasePath, plainUrl));
  const pull = await runLoci(second, 'sync');
  const sealedPull = await runLoci(sealedSecond, 'sync');
  const plainPullMs = await timeMs(() => copyDown(url, join(scratchFolder(), 'plain.db')));
  printTable(
    [
      `${count.toLocaleString('en')} memories`,
      'Records',
      'Loci (s)',
      'No merge (s)',
      `Ratio (≤ ${MAX_RATIO})`,
      `Peak MB (< ${MAX_MB})`,
    ],
    (
      [
        ['First push', push, plainPushMs],
        ['First pull', pull, plainPullMs],
      ] as const
    ).map(([name, { ms, mb, json }, plainMs]) => {
      const { pushed, pulled } = json as Output<'sync_now'>;
      const ratio = `${figure(ms / plainMs)}, ${verdict(ms / plainMs <= MAX_RATIO)}`;
      const records = (pushed + pulled).toLocaleString('en');
      return [
        name,
        records,
        figure(ms / 1000),
        figure(plainMs / 1000),
        ratio,
        `${figure(mb)}, ${verdict(mb < MAX_MB)}`,
      ];
    }),
  );

  const { reached, resumed, memories, writesMs } = await pullWithKill(url);
  const [smallFirst, smallSecond] = [await filledDevice(smallUrl, SMALL), newDevice(smallUrl)];
  for (const device of [smallFirst, smallSecond]) await runLoci(device, 'sync');
  const [large, small] = [await editor(first, second), await editor(smallFirst, smallSecond)];
  const [largeMs, smallMs]: [number[], number[]] = [[], []];
  for (let round = 0; round < EDITS; round++) {
    largeMs.push(await timeMs(large.edit));
    smallMs.push(await timeMs(small.edit));
  }
  const editRatio = median(largeMs) / median(smallMs);
  const { requests } = await large.run('sync_now', {});
  await small.run('connect_sync', { url: await emptyRemote(), encrypt: true });
  const withTwo = await small.run('sync_now', {});
  printTable(
    ['Measure', 'Result', 'Target', 'Verdict'],
    [
      [
        'A pull, killed and run again',
        `killed at ${reached.toLocaleString('en')} records, then ${resumed.toLocaleString('en')} more`,
        'goes on where it stopped',
        verdict(reached > 0 && resumed <= 2 * count - reached + 2 && memories === count),
      ],
      [
        'A local write during that pull',
        `${figure(median(writesMs))} ms, at most ${figure(Math.max(...writesMs))} ms`,
        'none',
        '',
      ],
      [
        'One edit, sent and received',
        `${figure(median(largeMs))} ms, and ${figure(median(smallMs))} ms at ${SMALL.toLocaleString('en')}: ${figure(editRatio)}×`,
        `≤ ${MAX_EDIT_RATIO}×`,
        verdict(editRatio <= MAX_EDIT_RATIO),
      ],
      ['Requests of an idle sync', String(requests), '1', verdict(requests === 1)],
      ['The same with two remotes', String(withTwo.requests), '2', verdict(withTwo.requests === 2)],
      ...(
        [
          ['push', sealedPush, push],
          ['pull', sealedPull, pull],
        ] as const
      ).map(([name, sealed, plain]) => [
        `An encrypted first ${name}`,
        `${figure(sealed.ms / 1000)} s: ${figure(sealed.ms / plain.ms)}× the plain one`,
        `≤ ${MAX_ENCRYPTED_RATIO}×`,
        verdict(sealed.ms / plain.ms <= MAX_ENCRYPTED_RATIO),
      ]),
    ],
  );
}

export const benchmark: Benchmark = async ({ quick }) => {
  try {
    await measure(quick ? 10_000 : 100_000);
  } finally {
    for (const loci of opened.splice(0)) await loci.close();
    for (const server of servers.splice(0)) await server.stop();
  }
};

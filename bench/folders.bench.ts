import { appendFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../src/core/kernel/call';
import { Loci } from '../src/core/loci';
import { readEnvironment } from '../src/core/platform/environment';
import { figure, median, printTable, timeMs, verdict, type Benchmark } from './support/benchmark';
import { connect, type Connected } from './support/mcp';
import { LOCI, scratchFolder, variablesFor } from './support/scratch';
import { syntheticMemories } from './support/synthetic';

const NOTES_PER_FOLDER = 50;
const MAX_CATCH_UP_RATIO = 3;
const MAX_RECALLED_MS = 2_000;
const TURNS = 9;
const IDLE_MS = 5_000;
const PERSON: Caller = { kind: 'person', client: 'bench', session: 'bench', workspace: null };

function makeVault(count: number): string {
  const root = scratchFolder();
  mkdirSync(join(root, '.git'));
  writeFileSync(join(root, '.gitignore'), 'build/\n*.tmp\n.DS_Store\n');
  let number = 0;
  for (const { sentences } of syntheticMemories(count)) {
    const folder = join(root, `Topic ${Math.floor(number / NOTES_PER_FOLDER)}`);
    mkdirSync(folder, { recursive: true });
    const text = `---\ntags: [t${number % 40}]\n---\n${sentences.join('\n')}\nSee [[Note ${(number * 7) % count}]].\n`;
    writeFileSync(join(folder, `Note ${number++}.md`), text);
  }
  return root;
}

function bareWalk(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) bareWalk(path);
    else statSync(path);
  }
}

/** From the save until a recall through the helper has the note first. */
async function recalledAfterMs(helper: Connected, word: string, save: () => void): Promise<number> {
  await sleep(300);
  return timeMs(async () => {
    save();
    while (!JSON.stringify(await helper.call('recall_memories', { query: word, limit: 1 })).includes('.md'))
      await sleep(10);
  });
}

/** Linux alone tells these of another process. */
function usageOf(pid: number): { cpuMs: number; readBytes: number } {
  const [user = 0, system = 0] =
    readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11, 13).map(Number) ?? [];
  return {
    cpuMs: (user + system) * 10,
    readBytes: Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))?.[1]),
  };
}

async function idleUsage({ pid }: Connected): Promise<string> {
  if (process.platform !== 'linux') return 'not measured';
  // The helper first finishes comparing its new memories.
  for (let tries = 0; ; tries++) {
    const before = usageOf(pid);
    await sleep(IDLE_MS);
    const after = usageOf(pid);
    const share = (after.cpuMs - before.cpuMs) / IDLE_MS;
    if (share < 0.1 || tries > 24)
      return `${figure(share * 100)}% of a core, ${figure((after.readBytes - before.readBytes) / 1e3)} kB read`;
  }
}

async function measure(count: number): Promise<string[]> {
  const [root, home] = [makeVault(count), scratchFolder()];
  const loci = new Loci(readEnvironment(variablesFor(home)));
  const run = loci.as(PERSON);
  const linkMs = await timeMs(() => run('link_folder', { path: root }));
  const [passes, walks]: [number[], number[]] = [[], []];
  for (let turn = 0; turn < TURNS; turn++) {
    walks.push(await timeMs(() => bareWalk(root)));
    passes.push(await timeMs(() => run('sync_folders', {})));
  }
  await loci.close();
  const ratio = median(passes) / median(walks);

  const helper = await connect([LOCI, 'mcp'], variablesFor(home), home);
  await helper.call('recall_memories', { query: 'start' });
  const idle = await idleUsage(helper);
  const [saved, added]: [number[], number[]] = [[], []];
  for (const letter of 'abcdefghi') {
    const [first, second] = [`zq${letter.repeat(3)}saved`, `xk${letter.repeat(3)}added`];
    saved.push(
      await recalledAfterMs(helper, first, () =>
        appendFileSync(join(root, 'Topic 0', 'Note 1.md'), `${first}\n`),
      ),
    );
    added.push(
      await recalledAfterMs(helper, second, () =>
        writeFileSync(join(root, 'Topic 1', `New ${letter}.md`), second),
      ),
    );
  }
  await helper.close();
  const recalled = (times: number[]): string =>
    `${figure(median(times))} ms, at most ${figure(Math.max(...times))}: ${verdict(Math.max(...times) <= MAX_RECALLED_MS)}`;
  return [
    count.toLocaleString('en'),
    `${figure(linkMs / 1000)} s`,
    `${figure(median(passes))} ms, a bare walk ${figure(median(walks))} ms: ${figure(ratio)}×, ${verdict(ratio <= MAX_CATCH_UP_RATIO)}`,
    recalled(saved),
    recalled(added),
    idle,
  ];
}

export const benchmark: Benchmark = async ({ quick }) => {
  const rows: string[][] = [];
  for (const count of quick ? [1_000] : [1_000, 10_000]) rows.push(await measure(count));
  printTable(
    [
      'Notes',
      'Linking',
      'Catching up, nothing changed',
      'A save, until recalled',
      'A new note',
      'Idle for 5 s',
    ],
    rows,
  );
};

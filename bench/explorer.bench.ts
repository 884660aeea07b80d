import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Browser, Page } from 'playwright-core';
import { build, preview } from 'vite';
import { launchBrowser } from '../e2e/support/browser';
import { readEnvironment } from '../src/core/platform/environment';
import { Loci } from '../src/core/loci';
import { startTursoServer } from '../test/support/turso-server';
import { nextFrame, openPage, panStepMs } from './explorer/frames';
import { writeGraph } from './explorer/graph';
import { figure, percentile, printTable, timeMs, verdict, type Benchmark } from './support/benchmark';
import { LOCI, scratchFolder, variablesFor } from './support/scratch';

const MAX_FIRST_FRAME_RATIO = 1.5;
const MAX_KEY_MS = 100;
const KEY_PAUSE_MS = 80;

const runCli = (home: string, args: string[], env = {}) =>
  promisify(execFile)(process.execPath, [LOCI, ...args], { env: { ...variablesFor(home), ...env } });

async function importGraph(home: string, order: number, prefix?: string) {
  const file = join(scratchFolder(), 'graph.jsonl');
  const positions = writeGraph(file, order, prefix);
  await runCli(home, ['import', file]);
  return positions;
}

/** `loci serve` on a store whose map is laid out and shown in full. */
async function serveGraph(order: number) {
  const home = scratchFolder();
  const positions = await importGraph(home, order);
  const loci = new Loci(readEnvironment(variablesFor(home)));
  const run = loci.as({ kind: 'person', client: 'app', session: 'bench', workspace: null });
  await run('save_positions', { positions });
  await run('update_map', { memory_ids: positions.map(({ id }) => id) });
  await run('set_preferences', { preferences: { 'graph.filters': { limit: 50_000 } } });
  const child = spawn(process.execPath, [LOCI, 'serve'], {
    env: variablesFor(home),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await once(createInterface(child.stdout), 'line');
  const stop = async () => {
    child.kill();
    await Promise.all([once(child, 'exit'), loci.close()]);
  };
  return { home, run, url: /http:\S+/.exec(line)?.[0] ?? '', stop };
}
type Served = Awaited<ReturnType<typeof serveGraph>>;

async function serveBarePage() {
  const folder = scratchFolder();
  const config = {
    configFile: false,
    root: join(import.meta.dirname, 'explorer/page'),
    logLevel: 'error',
    build: { outDir: folder },
  } as const;
  await build(config);
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  return { folder, url: server.resolvedUrls?.local[0] ?? '', stop: () => server.close() };
}

/** Each page gets a new browser, so that neither finds the other's shaders compiled. */
async function inBrowser<Result>(work: (browser: Browser) => Promise<Result>): Promise<Result> {
  const browser = await launchBrowser();
  return work(browser).finally(() => browser.close());
}

async function addOneMemory(page: Page, { run }: Served, order: number) {
  let reloads = 0;
  page.on('request', (request) => request.url().endsWith('/api/get_graph') && reloads++);
  await run('store_memory', { content: 'One more memory' });
  const count = `${(order + 1).toLocaleString('en')} memories`;
  const shownMs = await timeMs(() =>
    page.evaluate(`(async () => {
      while (!document.querySelector('.graph-count').textContent.startsWith('${count}'))
        await new Promise((again) => setTimeout(again, 5));
    })()`),
  );
  await pause(1_000);
  return { shownMs, reloads };
}

/** The 95th percentile of the time that the page takes to accept a key, for as long as `work` lasts. */
async function keyMsDuring(page: Page, work: () => Promise<unknown>): Promise<number> {
  const state = { isDone: false };
  const times: number[] = [];
  async function type(): Promise<void> {
    do {
      times.push(await timeMs(() => page.keyboard.press(times.length % 6 === 5 ? 'Space' : 'e')));
      await pause(KEY_PAUSE_MS);
    } while (!state.isDone);
  }
  await Promise.all([work().finally(() => (state.isDone = true)), type()]);
  return percentile(times, 0.95);
}

async function measureTyping(page: Page, { home, url }: Served, order: number): Promise<string[][]> {
  const isArranging = page.getByText('Arranging the map', { exact: true });
  const text = page.locator('.cm-content');
  const turso = await startTursoServer(scratchFolder());
  const remote = { TURSO_DATABASE_URL: turso.url, MEMORY_TURSO_AUTO_SYNC: 'false' };
  const rows: string[][] = [];
  async function measure(name: string, work: () => Promise<unknown>): Promise<void> {
    await text.focus();
    const keyMs = await keyMsDuring(page, work);
    rows.push([name, figure(keyMs), `${MAX_KEY_MS} ms`, verdict(keyMs <= MAX_KEY_MS)]);
    // The map catches up in the pause, before the next measure.
    await pause(2_000);
    await isArranging.waitFor({ state: 'detached' });
    await nextFrame(page);
  }
  try {
    const otherDevice = scratchFolder();
    await importGraph(otherDevice, order / 10, 'synced');
    await runCli(otherDevice, ['sync'], remote);
    await page.goto(`${url}#/graph?memory=m-1`);
    await text.waitFor();
    await page.getByRole('application').press('Shift+F');
    await pause(1_000);
    await nextFrame(page);

    await measure('Nothing else', () => pause(3_000));
    await page.getByRole('button', { name: 'More for the graph' }).click();
    await page.getByRole('menuitem', { name: 'Rearrange the map' }).click();
    await page.getByRole('menu').waitFor({ state: 'detached' });
    await measure('Layout', () => isArranging.waitFor({ state: 'detached' }));
    await measure('Import', () => importGraph(home, order / 5, 'imported'));
    await measure('Sync', () => runCli(home, ['sync'], remote));
    return rows;
  } finally {
    await turso.stop();
  }
}

export const benchmark: Benchmark = async ({ quick }) => {
  const orders = quick ? [3_000] : [10_000, 50_000];
  const bare = await serveBarePage();
  const [drawing, updates]: [string[][], string[][]] = [[], []];
  let typing: string[][] = [];

  for (const order of orders) {
    const served = await serveGraph(order);
    const size = order.toLocaleString('en');
    writeFileSync(
      join(bare.folder, 'graph.json'),
      JSON.stringify(await served.run('get_graph', { limit: 50_000 })),
    );
    const ours = await inBrowser(async (browser) => {
      const { page, firstFrameMs } = await openPage(browser, served.url);
      const canvas = page.locator('canvas[data-camera]');
      const { x = 0, y = 0, width, height } = (await canvas.boundingBox()) ?? {};
      const scale = (await canvas.getAttribute('data-camera'))?.split(' ')[2];
      const { shownMs, reloads } = await addOneMemory(page, served, order);
      updates.push([size, figure(shownMs), String(reloads), verdict(reloads === 0)]);
      const panMs = await panStepMs(page, { x: x + 20, y: y + 100 });
      await page.mouse.up();
      if (order === orders[0]) typing = await measureTyping(page, served, order);
      return { firstFrameMs, panMs, query: `?width=${width}&height=${height}&scale=${scale}` };
    }).finally(served.stop);
    const theirs = await inBrowser(async (browser) => {
      const { page, firstFrameMs } = await openPage(browser, bare.url + ours.query);
      return { firstFrameMs, panMs: await panStepMs(page, { x: 20, y: 100 }) };
    });
    const row = (name: string, key: keyof typeof theirs, most: number): string[] => {
      const ratio = ours[key] / theirs[key];
      return [
        size,
        name,
        figure(ours[key]),
        figure(theirs[key]),
        `${figure(ratio)}×`,
        `${most}×`,
        verdict(ratio <= most),
      ];
    };
    drawing.push(
      row('First frame', 'firstFrameMs', MAX_FIRST_FRAME_RATIO),
      row('A step of a pan', 'panMs', 1),
    );
  }
  await bare.stop();

  printTable(['Nodes', 'Measure', 'Loci (ms)', 'Bare Sigma (ms)', 'Ratio', 'At most', 'Verdict'], drawing);
  printTable(['Nodes', 'One new memory counted after (ms)', 'Reloads', 'Verdict'], updates);
  printTable(
    [
      `Typing beside ${orders[0]?.toLocaleString('en')} nodes, during`,
      'A key, p95 (ms)',
      'At most',
      'Verdict',
    ],
    typing,
  );
};

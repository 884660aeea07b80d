import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import type { Run } from '../../src/shared/operations';
import { openApp } from '../support/app';

/** Notes what reaches the two canvases: the texts of the last 2D frame, and how many frames there were. */
const SPY = `{
  window.drawn = { texts: [], places: {}, frames: 0 };
  const after = (prototype, name, note) => {
    const original = prototype[name];
    prototype[name] = function (...args) { note(...args); return original.apply(this, args); };
  };
  after(CanvasRenderingContext2D.prototype, 'clearRect', () => { drawn.texts = []; drawn.frames++; });
  after(CanvasRenderingContext2D.prototype, 'fillText', (text, x, y) => { drawn.texts.push(text); drawn.places[text] = { x, y }; });
  after(WebGL2RenderingContext.prototype, 'clear', () => drawn.frames++);
}`;

export const spyOnCanvas = (page: Page) => page.addInitScript(SPY);

/** Reads and works the map as a person does, finding nodes by title. */
export function mapOf(page: Page, run: Run) {
  const canvas = page.getByRole('application', { name: 'Map of memories' });
  const camera = async () => (await page.locator('canvas[data-camera]').getAttribute('data-camera'))!;
  const nodes = async () => (await run('get_graph', { statuses: ['active', 'promoted', 'archived'] })).nodes;
  const node = async (title: string) => (await nodes()).find((held) => held.title === title)!;
  const nextFrames = (count = 2) =>
    page.evaluate(
      `(async () => { for (let n = 0; n < ${count}; n++) await new Promise(requestAnimationFrame); })()`,
    );

  /** Where a point of the map is in the window. */
  async function pointOf(place: { x: number; y: number }) {
    await nextFrames();
    const [x, y, scale] = (await camera()).split(' ').map(Number);
    const box = (await canvas.boundingBox())!;
    return {
      x: box.x + box.width / 2 + (place.x - x) * scale,
      y: box.y + box.height / 2 + (place.y - y) * scale,
    };
  }
  type Place = string | { x: number; y: number };
  const find = async (place: Place) =>
    pointOf(typeof place === 'string' ? (await node(place)).position! : place);
  async function holding(key: string | undefined, work: () => Promise<unknown>) {
    if (key) await page.keyboard.down(key);
    await work();
    if (key) await page.keyboard.up(key);
  }
  const count = () => page.locator('header').getByRole('status').first().innerText();

  return {
    canvas,
    camera,
    nodes,
    node,
    find,
    nextFrames,
    texts: () => page.evaluate<string[]>('drawn.texts'),
    frames: () => page.evaluate<number>('drawn.frames'),
    expectCount: (text: string) => expect.poll(count).toBe(text),
    choose: (name: string | RegExp) => page.getByRole('menuitem', { name }).click(),
    async clickText(text: string) {
      const position = (await page.evaluate<Record<string, { x: number; y: number }>>('drawn.places'))[text];
      await canvas.click({ position });
    },
    async hover(place: Place) {
      const { x, y } = await find(place);
      await page.mouse.move(x, y);
    },
    async click(place: Place, { key, button }: { key?: string; button?: 'right' } = {}) {
      const { x, y } = await find(place);
      await holding(key, () => page.mouse.click(x, y, { button }));
    },
    async drag(from: Place, to: Place, key?: string) {
      const [start, end] = [await find(from), await find(to)];
      await holding(key, async () => {
        await page.mouse.move(start.x, start.y);
        await page.mouse.down();
        await page.mouse.move(end.x, end.y, { steps: 2 });
        await page.mouse.up();
      });
    },
  };
}

const MEMORIES = [
  ['Slow checkout', -200, -100, { type: 'problem', tags: ['shop'] }],
  ['Connection pool', 100, -100, { type: 'solution', tags: ['shop'], status: 'promoted' }],
  ['Postgres', 100, 100, { type: 'technology' }],
  ['Nightly backup', -200, 100, { type: 'workflow' }],
  ['Loose idea', 300, 0, {}],
  ['Old cache', -300, 0, { status: 'archived' }],
] as const;

const LINKS = [
  [1, 'SOLVES', 0],
  [0, 'CAUSES', 1],
  [1, 'REQUIRES', 2],
  [3, 'APPLIES_TO', 2],
  [5, 'RELATED_TO', 0],
] as const;

async function seed(run: Run) {
  const positions = [];
  for (const [title, x, y, fields] of MEMORIES) {
    const { memory } = await run('store_memory', {
      title,
      content: `About ${title}.`,
      ...(fields as object),
    });
    positions.push({ id: memory.id, x, y, pinned: false });
  }
  for (const [from, relationship_type, to] of LINKS)
    await run('create_relationship', {
      from_memory_id: positions[from].id,
      to_memory_id: positions[to].id,
      relationship_type,
    });
  await run('save_positions', { positions });
  await run('update_map', {});
}

/** The graph screen on six memories at known places. One is archived, and so not in view. */
export async function openMap(prepare?: (page: Page) => Promise<unknown>, expectedErrors?: RegExp) {
  const app = await openApp({
    expectedErrors,
    seed,
    prepare: async (page) => Promise.all([spyOnCanvas(page), prepare?.(page)]),
  });
  const map = mapOf(app.page, app.run);
  await map.expectCount('5 of 6 memories');
  if (!prepare) await expect.poll(map.texts).toContain('Postgres');
  return { ...app, map, panel: app.page.getByRole('complementary', { name: 'Memory' }) };
}

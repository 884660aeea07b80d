/** Times frames to the end of their drawing, alike for any page that draws with WebGL 2. */
import type { Browser, Page } from 'playwright-core';
import { timeMs } from '../support/benchmark';

const PAN_STEPS = 4;
const PAN_STEP_PX = 25;

/** WebGL calls return before anything is drawn. Reading a pixel waits until all of it is. */
const PROBE = `{
  const { prototype } = WebGL2RenderingContext;
  const draw = prototype.drawArraysInstanced;
  let gl, found;
  window.finishDrawing = () => gl?.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  window.firstFrameMs = new Promise((drawn) => {
    prototype.drawArraysInstanced = function (...args) {
      gl = this;
      if (args[3] > 100 && !found) found = Promise.resolve().then(() => (finishDrawing(), drawn(performance.now())));
      return draw.apply(this, args);
    };
  });
}`;

export async function openPage(browser: Browser, url: string): Promise<{ page: Page; firstFrameMs: number }> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(240_000);
  await page.addInitScript(PROBE);
  await page.goto(url);
  return { page, firstFrameMs: await page.evaluate<number>('firstFrameMs') };
}

export const nextFrame = (page: Page): Promise<unknown> =>
  page.evaluate(
    'new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(finishDrawing()))))',
  );

/** The mean time of a step of a drag that starts beside the graph. */
export async function panStepMs(page: Page, from: { x: number; y: number }): Promise<number> {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await nextFrame(page);
  const totalMs = await timeMs(async () => {
    for (let step = 1; step <= PAN_STEPS; step++) {
      await page.mouse.move(from.x + step * PAN_STEP_PX, from.y);
      await nextFrame(page);
    }
  });
  return totalMs / PAN_STEPS;
}

import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { AxeResults } from 'axe-core';
import type { Browser, Frame, Page } from 'playwright-core';
import { afterAll, beforeEach, expect, onTestFinished } from 'vitest';
import { fromOutcome } from '../../src/shared/errors';
import type { Run } from '../../src/shared/operations';
import { tempFolder } from '../../test/support/home';
import { startServe } from '../../test/support/processes';
import { findBrowser, launchBrowser, NO_BROWSER } from './browser';

const AXE_SOURCE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());
// In CI a missing browser fails the test, when it is launched.
beforeEach(({ skip }) => skip(!process.env.CI && !findBrowser(), NO_BROWSER));

/** Calls the server as the page does. */
function runOver(url: string): Run {
  const { origin, searchParams } = new URL(url);
  return (async (name, input) => {
    const response = await fetch(`${origin}/api/${name}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${searchParams.get('token')}`, 'Content-Type': 'application/json' },
      body: JSON.stringify(input),
    });
    return fromOutcome(await response.json());
  }) as Run;
}

interface Options<Seeded> {
  home?: string;
  env?: Record<string, string>;
  /** For `loci serve`. */
  args?: string[];
  /** What follows `#/`, or a function that makes it from what `seed` returned. */
  path?: string | ((seeded: Seeded) => string);
  /** Fills the store before the page opens. */
  seed?: (run: Run) => Promise<Seeded>;
  /** Runs on the blank page, for init scripts and routes. */
  prepare?: (page: Page) => Promise<unknown>;
  viewport?: { width: number; height: number };
  timezoneId?: string;
  /** Console errors that the test causes on purpose. Any other fails it. */
  expectedErrors?: RegExp;
}

/** A blank page. A console error that the test does not expect fails it. */
export async function openPage(
  options: Pick<Options<unknown>, 'viewport' | 'timezoneId' | 'expectedErrors'> = {},
) {
  const { viewport = { width: 1280, height: 800 }, timezoneId } = options;
  const launched = await (browser ??= launchBrowser());
  const context = await launched.newContext({
    viewport,
    reducedMotion: 'reduce',
    locale: 'en-GB',
    timezoneId,
  });
  context.setDefaultTimeout(30_000);
  const errors: string[] = [];
  context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  context.on('weberror', (error) => errors.push(String(error.error().stack)));
  onTestFinished(async () => {
    const unexpected = errors.filter((error) => !options.expectedErrors?.test(error));
    await context.close();
    expect(unexpected, 'console errors').toEqual([]);
  });
  return context.newPage();
}

/** A real `loci serve` on a real file, open in Chromium. */
export async function openApp<Seeded = undefined>(options: Options<Seeded> = {}) {
  const { home = tempFolder(), env, path = '' } = options;
  const [{ url, stop }] = await Promise.all([
    startServe(home, { env, args: options.args }),
    (browser ??= launchBrowser()),
  ]);
  const run = runOver(url);
  const seeded = (await options.seed?.(run)) as Seeded;

  const page = await openPage(options);
  await options.prepare?.(page);
  const goTo = (to: string) => page.goto(`${url}#/${to}`);
  await goTo(typeof path === 'string' ? path : path(seeded));
  await page.locator('#root > *').first().waitFor({ state: 'attached' });
  return { page, run, home, url, seeded, goTo, stopServer: stop };
}

async function inBothThemes(page: Page, look: (theme: 'dark' | 'light') => Promise<unknown>) {
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.evaluate(
      'document.fonts.ready.then(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))))',
    );
    await look(colorScheme);
  }
}

/** Fails on a serious or critical axe violation in what the page shows now, in either theme. */
export async function expectAccessible(page: Page, within: Page | Frame = page) {
  if (!(await within.evaluate('"axe" in window'))) await within.evaluate(AXE_SOURCE);
  await inBothThemes(page, async (theme) => {
    const rules = theme === 'dark' ? ", runOnly: ['color-contrast']" : '';
    const violations = await within.evaluate<AxeResults['violations']>(
      `axe.run({ resultTypes: ['violations']${rules} }).then((results) => results.violations)`,
    );
    const serious = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`),
      );
    expect(serious, `axe, ${theme} theme`).toEqual([]);
  });
}

/** Saves `<name>-light.png` and `<name>-dark.png` in the folder that LOCI_SCREENSHOTS names, if it is set. */
export async function screenshot(page: Page, name: string) {
  const folder = process.env.LOCI_SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await inBothThemes(page, (theme) => page.screenshot({ path: join(folder, `${name}-${theme}.png`) }));
}

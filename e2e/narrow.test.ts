import { expect, test } from 'vitest';
import { manualClock } from '../test/support/clock';
import { openCore } from '../test/support/core';
import { startHelper } from '../test/support/processes';
import { openApp, screenshot } from './support/app';

/** Runs in the page: what lies over its neighbour in a row, is squeezed to a sliver, or runs off the side. */
function findFaults() {
  const screen = document.querySelector('.screen')!;
  const faults = [];
  for (const row of screen.querySelectorAll('.row, .bar, .bar-actions')) {
    const boxes = [...row.children]
      .filter((child) => !child.matches('.visually-hidden'))
      .map((child) => child.getBoundingClientRect());
    const overlap = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    if (boxes.some((a, at) => boxes.slice(at + 1).some((b) => overlap(a, b))))
      faults.push(`overlap: ${row.textContent}`);
  }
  for (const part of screen.querySelectorAll(
    '[type=search], .activity-headline, .review-excerpt, .review-pair + .row > .grow',
  ))
    if (part.clientWidth < 120) faults.push(`squeezed: ${part.outerHTML}`);
  for (const part of screen.querySelectorAll('.page, .page-scroll, .bar, .card:not(.table)'))
    if (part.scrollWidth > part.clientWidth + 1) faults.push(`too wide: ${part.textContent}`);
  return faults;
}

test('rows keep apart and search boxes stay usable in a narrow window, and beside the panel', async () => {
  const { home, add } = openCore(manualClock(new Date(Date.now() - 400 * 86_400_000).toISOString()));
  const { id } = await add('Checkout times out when the Redis connection pool is exhausted.', {
    type: 'problem',
  });
  await add('Raising the Redis connection pool to fifty ended the checkout timeouts.', { type: 'solution' });
  const claude = await startHelper(home, { name: 'claude-code' });
  await claude.call('store_memory', {
    content: 'Always run the race detector before committing.',
    type: 'directive',
  });
  await claude.call('recall_memories', { query: 'why does the race detector run before committing?' });
  const { page, goTo } = await openApp({ home, path: 'list' });
  const screens = {
    list: '.list-title',
    activity: '.activity-entry',
    'review/fading': '.review-row',
    'review/links': '.review-pair',
    today: '.today-row',
  };
  for (const [width, query] of [
    [360, ''],
    [870, `?memory=${id}`],
  ] as const) {
    await page.setViewportSize({ width, height: 700 });
    for (const [path, ready] of Object.entries(screens)) {
      await goTo(path + query);
      await page.locator(ready).first().waitFor();
      expect(await page.evaluate(findFaults), `${path} at ${width}`).toEqual([]);
      await screenshot(page, `narrow-${path.replace('/', '-')}-${width}`);
    }
  }
});

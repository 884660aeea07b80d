import { expect, test } from 'vitest';
import { openLearning, recalled, times } from '../test/learning/support';
import { startHelper } from '../test/support/processes';
import { expectAccessible, openApp, screenshot } from './support/app';

const DAY_MS = 86_400_000;

const NOTES = [
  'Invoices are rounded half up in the billing worker',
  'The billing worker retries three times, then pages the on-call',
  'Invoices go out on the first working day',
  'Billing exports use semicolons for the accountant',
  '<img src=x onerror=alert(1)> billing note',
];

test('the feed shows what clients do as they do it, to be rated and undone', async () => {
  const { page, home, run } = await openApp({ path: 'activity' });
  await page.getByText('No activity yet').waitFor();
  const { call } = await startHelper(home, { name: 'claude-code' });
  for (const content of NOTES) await call('store_memory', { content });
  await call('get_memory', { memory_id: 'guess' });
  await call('recall_memories', { query: 'zeppelin hangar' });
  await call('recall_memories', { query: 'how does billing round invoices?' });
  await call('give_feedback', { rating: 4, comment: 'The first one settled it.' });

  const entries = page.locator('.activity-entry');
  await entries.first().getByText('The first one settled it.').waitFor();
  const thumb = entries
    .first()
    .getByRole('group', { name: `Rate ${NOTES[0]}` })
    .getByRole('button', { name: 'Not helpful' });
  await thumb.click();
  await expect.poll(() => thumb.getAttribute('aria-pressed')).toBe('true');
  await entries.nth(2).getByRole('button', { name: 'Details' }).click();
  await page.getByText('memory_id: "guess"').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'activity');
  await thumb.press('Enter');
  await expect.poll(async () => (await run('list_activity', {})).calls[0]!.memories[0]!.rating).toBe(null);

  await page.getByRole('radio', { name: 'Writes' }).click();
  await expect.poll(() => entries.count()).toBe(NOTES.length);
  await entries.first().getByRole('button', { name: 'Undo' }).click();
  await entries.first().getByText('In the trash').waitFor();
  await entries.nth(1).getByRole('button', { name: 'Undo' }).press('Enter');
  await entries.nth(1).getByText('Undone').waitFor();
  expect((await run('list_memories', {})).total).toBe(NOTES.length - 2);
  await entries.last().getByRole('button', { name: NOTES[0] }).click();
  await expect.poll(() => page.url()).toContain('memory=');
});

test('insights show the evidence, and the settings switch learning off and reset it', async () => {
  let nowMs = Date.now() - 12 * DAY_MS;
  const earlier = openLearning({ nowMs: () => nowMs });
  await earlier.run('set_learning_settings', { rollout_percent: 50 });
  for (const content of NOTES) await earlier.add(content);
  await times(36, async (round) => {
    nowMs += DAY_MS / 3.01;
    const call = earlier.session({
      session: `session ${round}`,
      client: round % 3 ? 'claude-code' : 'cursor',
    });
    const { learned } = await call('recommend_tools', { query: 'look up billing' });
    const [memory_id] = await recalled(call, round % 7 === 2 && round < 24 ? 'zeppelin' : 'billing invoices');
    await call('give_feedback', { rating: learned ? 5 : 2 + (round % 2) });
    if (round % 4) await call('get_memory', { memory_id });
    if (round % 5 === 0) await call('store_memory', { content: `Note ${round}` });
  });
  await earlier.loci.close();

  const { page, run } = await openApp({ home: earlier.home, path: 'insights' });
  await page
    .getByRole('table', { name: 'Tools' })
    .getByRole('row', { name: /^get_memory recall_memories 27/ })
    .waitFor();
  await page
    .getByRole('table', { name: 'The two arms' })
    .getByRole('row', { name: /^Baseline .* to / })
    .waitFor();
  expect(await page.getByRole('figure', { name: 'Success' }).getByRole('listitem').count()).toBeGreaterThan(
    10,
  );
  await expectAccessible(page);
  await screenshot(page, 'insights');
  await page.getByRole('table', { name: 'Recent episodes' }).getByRole('row').nth(3).scrollIntoViewIfNeeded();
  await screenshot(page, 'insights-end');

  await page.getByRole('button', { name: 'Rollout: 50%' }).click();
  await page.getByLabel('Keep calls for').selectOption('30');
  await page.getByRole('switch', { name: 'Learn from use' }).press('Space');
  await expect
    .poll(() => run('get_learning_settings', {}))
    .toMatchObject({ enabled: false, retention_days: 30 });
  await expectAccessible(page);
  await screenshot(page, 'learning-settings');
  await page.getByRole('button', { name: 'Reset learning' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Reset' }).press('Enter');
  await page.getByRole('link', { name: 'Activity' }).click();
  await page.getByRole('link', { name: 'Insights' }).click();
  await page.getByText('Learning is off').waitFor();
  await page.getByRole('heading', { name: 'Too little data' }).waitFor();
});

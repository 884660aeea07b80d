import { expect, test } from 'vitest';
import { askAll, liveTheStory } from './story';

test('with no model, the questions of four weeks in a repository get short and true answers', async () => {
  const { faults, medianLength } = await askAll(await liveTheStory(), false);
  expect(faults.join('\n')).toBe('');
  expect(medianLength).toBeLessThan(1_500);
});

test('its briefing has the rules first, and nothing that is outdated, done or said twice', async () => {
  const { tool } = await liveTheStory();
  const { text } = await tool('get_briefing', { max_tokens: 10_000 });
  expect(text.match(/^## .*/gm)).toEqual([
    '## Rules and preferences',
    '## Where work stopped',
    '## Open',
    '## Coming up',
    '## Also known',
  ]);
  expect(text).toMatch(
    /Never push to main[^]*Where work stopped\n<memory>\n- Halfway[^]*flaky[^]*2026-04-01: The customer demo/,
  );
  // An id may spell any number.
  expect(text.replace(/[\da-f-]{36}/g, '')).not.toMatch(
    /8080|Upgrade React|Copywrite|Code freeze|proxy timeout|Kafka|legacy importer|Invoices are rounded/,
  );

  const short = await tool('get_briefing', { max_tokens: 300 });
  expect(short.estimated_tokens).toBeLessThanOrEqual(300);
  expect(short.text).toMatch(/Never push to main[^]*Left out: .*others \d+/);
});

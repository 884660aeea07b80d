import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Database } from '../../src/core/platform/db/database';
import { baseReward } from '../../src/core/features/learning/reward';
import { PROFILES } from '../../src/mcp/profiles';
import { manualClock } from '../support/clock';
import { openLearning, recalled, times } from './support';

const TOKEN = `ghp_${'a1B2'.repeat(9)}`;

const filesHold = (home: string, text: string) =>
  readdirSync(home)
    .filter((name) => name.startsWith('memory.db'))
    .some((name) => readFileSync(join(home, name)).includes(text));

describe('the log', () => {
  test('holds each call with its client, arguments, outcome and memories', async () => {
    const { session, activity } = openLearning();
    const call = session({ client: 'cursor' });
    const { memory } = await call('store_memory', { content: 'The kiln fires on Fridays', type: 'decision' });
    await call('recall_memories', { query: 'kiln', limit: 5 });
    await call('recall_memories', { query: 'zeppelin' });
    await call('get_memory', { memory_id: 'nothing' });
    expect((await activity()).reverse()).toMatchObject([
      {
        client: 'cursor',
        tool_name: 'store_memory',
        arguments: { content: '[25 characters]', type: 'decision' },
        memories: [{ id: memory.id, role: 'stored' }],
      },
      { outcome: 'success', query: 'kiln', arguments: { limit: 5 }, memories: [{ role: 'recalled' }] },
      { outcome: 'empty', query: 'zeppelin' },
      { outcome: 'failure', error: 'MEMORY_NOT_FOUND' },
    ]);
  });

  test("names a peer's tools as its profile does", async () => {
    const { session, activity } = openLearning();
    const call = session({}, (await PROFILES.official()).profile.tools);
    await call('create_entities', {
      entities: [{ name: 'Loom', entityType: 'tool', observations: ['weaves'] }],
    });
    await call('search_nodes', { query: 'weaves' });
    const logged = await activity();
    expect(logged).toMatchObject([
      { tool_name: 'search_nodes', kind: 'recall', memories: [{ title: 'Loom' }] },
      { tool_name: 'create_entities', kind: 'write', undo: 'possible' },
    ]);
    expect(JSON.stringify(logged[1]!.arguments)).not.toContain('weaves');
  });

  test('masks credentials wherever they are sent, even with masking off for memories', async () => {
    const { session, activity, home } = openLearning({ variables: { LOCI_MASK_CREDENTIALS: 'off' } });
    const call = session();
    await call('recall_memories', {
      query: `${'x '.repeat(140)}${TOKEN}`,
      [TOKEN]: 1,
      password: 'hunter2Hunter99',
    });
    await call('give_feedback', { rating: 2, comment: `used ${TOKEN}` });
    await call('recommend_tools', { query: `save ${TOKEN}` });
    expect((await activity()).map(({ comment }) => comment)).toContain('used [masked GitHub token]');
    expect([filesHold(home, 'ghp_a1B2'), filesHold(home, 'hunter2')]).toEqual([false, false]);
  });

  test('gives up what may quote a memory that is deleted permanently, and keeps the rest', async () => {
    const { session, activity, insights, run, add, home } = openLearning();
    await add('Invoices round half up');
    await session()('recall_memories', { query: 'invoices' });
    await session()('recall_memories', { query: 'quokkapin before it exists' });
    const call = session();
    const { memory } = await call('store_memory', { content: 'The quokkapin is 4471', tags: ['quokkapin'] });
    await call('recommend_tools', { query: 'look up the quokkapin' });
    await call('recall_memories', { query: 'quokkapin' });
    await call('give_feedback', { rating: 5, memory_id: memory.id, comment: 'the quokkapin, yes' });
    expect(filesHold(home, 'the quokkapin, yes')).toBe(true);

    await run('erase_memories', { memory_ids: [memory.id] });
    expect((await activity()).map(({ query }) => query)).toEqual([null, null, null, 'invoices']);
    expect((await insights()).ranking.verdicts).toBe(0);
    expect(filesHold(home, 'quokkapin')).toBe(false);
  });

  test('does not write the words of a memory that was deleted while its call waited', async () => {
    const { session, activity, run, add, home } = openLearning();
    const { id } = await add('The quokkapin is 4471');
    await session()('recall_memories', { query: 'quokkapin' });
    await run('erase_memories', { memory_ids: [id] });
    expect(await activity()).toMatchObject([{ query: null, arguments: null }]);
    expect(filesHold(home, 'quokkapin')).toBe(false);
  });

  test('drops calls past their retention, and keeps what they taught', async () => {
    const clock = manualClock();
    const { session, run, add, loci, insights } = openLearning(clock);
    const { id } = await add('The kiln fires on Fridays');
    await run('set_learning_settings', { retention_days: 7 });
    const call = session();
    await recalled(call, 'kiln');
    await call('give_feedback', { rating: 5, memory_id: id });
    clock.passDays(8);
    await recalled(session(), 'fridays');
    expect((await insights()).ranking.verdicts).toBe(1);
    expect(loci.store.db.column('SELECT query FROM calls')).toEqual(['fridays']);
  });
});

describe('learning never fails a call', () => {
  test('while another process holds the write lock, and it catches up afterwards', async () => {
    const { session, add, activity, loci } = openLearning();
    await add('The kiln fires on Fridays');
    const other = new Database(loci.store.db.path);
    other.exec('BEGIN IMMEDIATE');
    const call = session();
    await times(40, async () => expect(await recalled(call, 'kiln')).toHaveLength(1));
    expect((await call('recommend_tools', { query: 'find the kiln' })).isError).toBe(false);
    expect(await activity()).toEqual([]);
    other.exec('ROLLBACK');
    other.close();
    await expect.poll(() => loci.store.db.value('SELECT count(*) FROM calls'), { timeout: 20_000 }).toBe(41);
    expect(loci.store.db.get('SELECT * FROM pragma_synchronous, pragma_busy_timeout')).toEqual({
      synchronous: 2,
      timeout: 15_000,
    });
  });

  test('when its own tables are broken', async () => {
    const { session, add, loci } = openLearning();
    await add('The kiln fires on Fridays');
    loci.store.db.exec('DROP TABLE policy; ALTER TABLE verdicts DROP COLUMN lean');
    expect(await recalled(session(), 'kiln')).toHaveLength(1);
    expect((await session()('get_memory', { memory_id: 'x' })).error.code).toBe('MEMORY_NOT_FOUND');
  });
});

describe('rewards', () => {
  test('follow the formula', () => {
    expect(baseReward('success', 2_000, undefined)).toBeCloseTo(9.8);
    expect(baseReward('success', 790, 1_000)).toBeCloseTo(11.921);
    expect(baseReward('success', 800, 1_000)).toBeCloseTo(9.92);
    expect(baseReward('failure', 0, undefined)).toBe(-5);
    expect(baseReward('empty', 0, undefined)).toBe(10);
  });

  test('a late rating leaves the value as an early one would have, and counts no call twice', async () => {
    async function valueAfter(rateAt: number) {
      const { client, run, activity, insights } = openLearning({ variables: { RL_DISCOUNT_FACTOR: '0' } });
      const own = client();
      const report = {
        effect: 'reads',
        arguments: {},
        duration_ms: 0,
        outcome: 'success',
        memories: [] as [],
      } as const;
      await times(15, async (round) => {
        await own('record_call', { ...report, tool_name: 'get_briefing' });
        if (round !== rateAt) return;
        const { call_id } = (await activity()).at(-3)!;
        for (const rating of [5, 2, 1]) await run('rate_call', { call_id, rating });
      });
      return (await insights()).tools[0]!;
    }
    const [early, late] = [await valueAfter(2), await valueAfter(14)];
    expect(late).toMatchObject({ calls: 15, visits: 15, ratings: 1, mean_rating: 1 });
    // Ten visits average their rewards, and five more each keep nine tenths.
    expect(early.q_value).toBeCloseTo(-1 - (4 / 10) * 0.9 ** 5, 9);
    expect(late.q_value).toBeCloseTo(early.q_value!, 9);
  });

  test('a tool is worth more when good steps follow it', async () => {
    async function valueWith(discount: string) {
      const { session, add, insights } = openLearning({ variables: { RL_DISCOUNT_FACTOR: discount } });
      await add('The kiln fires on Fridays');
      await times(12, async () => {
        const call = session();
        await call('get_briefing');
        await recalled(call, 'kiln');
        await call('give_feedback', { rating: 5 });
        await recalled(session(), 'zeppelin');
      });
      return (await insights()).tools.find(({ tool_name }) => tool_name === 'get_briefing')!.q_value!;
    }
    expect(await valueWith('0.9')).toBeGreaterThan(-0.5);
    expect(await valueWith('0')).toBe(-1);
  });

  test('use after a recall says that it helped, and asking again in other words that it did not', async () => {
    const { session, add, loci, activity } = openLearning();
    const { id } = await add('The kiln fires on Fridays at noon');
    const call = session();
    await recalled(call, 'kiln firing day');
    await recalled(call, 'kiln firing time');
    await call('get_memory', { memory_id: id });
    await recalled(call, 'noon');
    await recalled(call, 'noon');
    await activity();
    expect(loci.store.db.column('SELECT implied_rating FROM calls')).toEqual([2, 4, null, null, null]);
  });
});

describe('give_feedback', () => {
  test("rates its own session's latest answer, unless told which", async () => {
    const { session, add, activity } = openLearning();
    await add('The kiln fires on Fridays');
    const call = session();
    await recalled(call, 'kiln');
    await call('get_briefing');
    await session()('get_recent_activity');
    await call('recommend_tools', { query: 'what now' });
    expect(await call('give_feedback', { rating: 4 })).toMatchObject({
      recorded: true,
      tool_name: 'get_briefing',
    });
    await call('give_feedback', { rating: '1', tool_name: 'recall_memories', comment: 'Stale' });
    expect(await activity()).toMatchObject([
      { rating: null },
      { rating: 4 },
      { rating: 1, comment: 'Stale' },
    ]);
  });

  test('says what is wrong with a rating that it cannot use', async () => {
    const call = openLearning().session();
    expect((await call('give_feedback', { rating: 5 })).text).toContain('no answer to rate yet');
    expect((await call('give_feedback', { rating: 6 })).text).toContain('`rating` must be at most 5');
    expect((await call('give_feedback', { rating: 5, memory_id: 'x' })).error.code).toBe('MEMORY_NOT_FOUND');
  });

  test('a helpful rating is one use of the memory', async () => {
    const { session, add, run } = openLearning();
    const { id } = await add('The kiln fires on Fridays');
    const call = session();
    await recalled(call, 'kiln');
    await times(3, () => call('give_feedback', { rating: 5, memory_id: id }));
    expect((await run('get_memory', { memory_id: id, count_use: false })).memory.use_count).toBe(2);
  });
});

describe('settings', () => {
  test('off learns nothing but still fills Activity, and the variables override what is saved', async () => {
    const variables = { RL_ENABLED: 'false', RL_LEARNING_RATE: '0.3', RL_DISCOUNT_FACTOR: 'lots' };
    const { session, activity, run } = openLearning({ variables });
    const call = session();
    await call('get_briefing');
    expect(await call('give_feedback', { rating: 5 })).toMatchObject({ recorded: false, isError: false });
    expect((await call('recommend_tools', { query: 'save this' })).recommendations[0].tool_name).toBe(
      'store_memory',
    );
    expect(await activity()).toMatchObject([{ tool_name: 'get_briefing' }]);
    expect(await run('set_learning_settings', { enabled: true, learning_rate: 0.5 })).toMatchObject({
      enabled: false,
      learning_rate: 0.3,
      discount_factor: 0.9,
      overridden: { enabled: 'RL_ENABLED' },
    });
  });
});

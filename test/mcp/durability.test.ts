import { expect, test } from 'vitest';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { startHelper, startServe } from '../support/processes';

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

async function storedIds(home) {
  const { run, loci } = openCore({ home });
  expect(loci.store.db.value('PRAGMA integrity_check')).toBe('ok');
  const ids = [];
  for (let total = 1; ids.length < total;) {
    const page = await run('list_memories', { limit: 1000, offset: ids.length });
    ids.push(...page.memories.map(({ id }) => id));
    total = page.total;
  }
  return ids;
}

test('eight helpers writing at once to one new file keep every write', async () => {
  const home = tempFolder();
  const helpers = await times(8, () => startHelper(home));
  const answers = await times(8, (writer) =>
    times(40, (index) => helpers[writer].call('store_memory', { content: `Kiln ${writer}-${index}` })),
  );
  expect(answers.flat().filter(({ isError }) => isError)).toEqual([]);
  await times(8, (writer) => helpers[writer].client.close());
  expect((await storedIds(home)).sort()).toEqual(
    answers
      .flat()
      .map(({ memory }) => memory.id)
      .sort(),
  );
});

test('helpers that append to one memory at once keep every line', async () => {
  const home = tempFolder();
  const helpers = await times(3, () => startHelper(home));
  const memory_id = (await helpers[0].call('store_memory', { content: 'Log' })).memory.id;
  await times(3, (writer) =>
    times(10, (index) => helpers[writer].call('update_memory', { memory_id, append: `${writer}-${index}` })),
  );
  expect(new Set((await helpers[0].call('get_memory', { memory_id })).memory.content.split('\n')).size).toBe(
    31,
  );
});

test('a helper killed in mid-write keeps every write that it acknowledged', async () => {
  const home = tempFolder();
  const acknowledged = [];
  for (const killAfter of [1, 7, 30]) {
    const { call, pid } = await startHelper(home);
    let answered = 0;
    await times(200, async (index) => {
      const answer = await call('store_memory', {
        content: `${killAfter}-${index} ${'clay '.repeat(2_000)}`,
      }).catch(() => null);
      if (!answer) return;
      acknowledged.push(answer.memory.id);
      if (++answered === killAfter) process.kill(pid, 'SIGKILL');
    });
    expect(answered).toBeLessThan(200);
  }
  expect(await storedIds(home)).toEqual(expect.arrayContaining(acknowledged));
});

test('with the app open, what one helper stores another recalls', async () => {
  const home = tempFolder();
  const [, first, second] = await Promise.all([startServe(home), startHelper(home), startHelper(home)]);
  const { memory } = await first.call('store_memory', { content: 'Gate code changes in May' });
  expect((await second.call('recall_memories', { query: 'gate code' })).memories).toMatchObject([
    { id: memory.id },
  ]);
});

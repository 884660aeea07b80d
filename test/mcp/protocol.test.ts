import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { connectOverHttp } from '../support/http';
import { startHelper, startServe } from '../support/processes';

const LATEST = '2026-07-28';
const [INVALID_PARAMS, INTERNAL_ERROR] = [-32602, -32603];

describe.each([undefined, LATEST])('under revision %s', (protocol) => {
  test('a fault of the request is -32602, one of Loci is -32603, and a tool’s failure is an answer', async () => {
    const home = tempFolder();
    const { client, call } = await startHelper(home, { protocol });
    await expect(call('forget_everything')).rejects.toMatchObject({
      code: INVALID_PARAMS,
      message: expect.stringContaining('store_memory'),
    });
    expect(await call('get_memory', { memory_id: 'none' })).toMatchObject({ isError: true });
    for (const uri of [
      'memory://none',
      'memory://graph/none',
      'memory://graph/100%',
      'memory://relationships?limit=x',
    ])
      await expect(client.readResource({ uri }), uri).rejects.toMatchObject({ code: INVALID_PARAMS });

    const damaged = tempFolder();
    writeFileSync(join(damaged, 'memory.db'), 'not a database'.repeat(500));
    const broken = await startHelper(damaged, { protocol });
    await expect(broken.client.readResource({ uri: 'memory://relationships' })).rejects.toMatchObject({
      code: INTERNAL_ERROR,
      data: { code: 'STORAGE_CORRUPTION' },
    });
    await expect(broken.call('forget_everything')).rejects.toMatchObject({ code: INVALID_PARAMS });
  });
});

test('clients that share a key and have no session do not share what they have read', async () => {
  const TEXT = 'Deploy on Fridays\nUse the blue cluster\nAsk before a rollback';
  const { home, run, add } = openCore();
  const { key } = await run('create_key', { name: 'agents' });
  const url = new URL('/mcp', (await startServe(home)).url).href;
  const connect = (name: string) =>
    connectOverHttp(url, key, { versionNegotiation: { mode: { pin: LATEST } } }, name);
  const [ann, bo, twin] = [await connect('ann'), await connect('bo'), await connect('ann')];
  let count = 0;
  async function start() {
    const { id: memory_id } = await add(TEXT, { title: `Deploys ${++count}`, tags: ['ops'] });
    return {
      read: (by) => by.call('get_memory', { memory_id }),
      write: (by, change) => by.call('update_memory', { memory_id, ...change }),
      edit: (change) => run('update_memory', { memory_id, ...change }),
      now: async () => (await run('get_memory', { memory_id })).memory,
    };
  }

  for (const other of [bo, twin]) {
    const { read, write, edit, now } = await start();
    await read(ann);
    await edit({ append: 'By the person', add_tags: ['mine'] });
    await read(other);
    await write(ann, { content: TEXT.replace('blue', 'green'), tags: ['ops', 'new'] });
    await write(other, { content: `${TEXT.replace('Fridays', 'Mondays')}\nBy the person` });
    expect(await now()).toMatchObject({
      content: `${TEXT.replace('Fridays', 'Mondays').replace('blue', 'green')}\nBy the person`,
      tags: expect.arrayContaining(['ops', 'new', 'mine']),
      conflicted: false,
    });

    const both = await start();
    for (const by of [ann, other]) await both.read(by);
    await both.write(ann, { content: `First\n${TEXT}` });
    await both.write(other, { content: `${TEXT}\nLast` });
    expect((await both.now()).content).toBe(`First\n${TEXT}\nLast`);
  }

  const alone = await start();
  for (const content of [`${TEXT}\nFor now`, TEXT.replace('blue', 'green'), TEXT.replace('blue', 'red')]) {
    await alone.read(ann);
    await alone.write(ann, { content });
    expect(await alone.now()).toMatchObject({ content, conflicted: false });
  }
});

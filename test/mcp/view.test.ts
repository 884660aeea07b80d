import { expect, test } from 'vitest';
import { openCore } from '../support/core';
import { connectOverHttp } from '../support/http';
import { startHelper, startServe } from '../support/processes';
import { VIEW_CAPABILITIES as capabilities } from '../support/views';

test('only a client with the extension hears of the view, and its model gets the same tools and answers', async () => {
  const { home, add } = openCore();
  await add('Herons nest in March');
  const [plain, host] = await Promise.all([startHelper(home), startHelper(home, { capabilities })]);
  expect(JSON.stringify([plain.tools, await plain.client.listResources()])).not.toMatch(/ui:\/\/|view_/);
  await expect(plain.call('view_read', { operation: 'list_memories', input: {} })).rejects.toThrow(
    'no tool named',
  );

  const forModel = host.tools.filter(({ _meta }) => !_meta?.ui?.visibility);
  expect(forModel.map(({ _meta, ...tool }) => tool)).toEqual(plain.tools.map(({ _meta, ...tool }) => tool));
  const asked = { query: 'heron' };
  expect((await host.call('recall_memories', asked)).text).toBe(
    (await plain.call('recall_memories', asked)).text,
  );
  const uri = host.tools.find(({ name }) => name === 'recall_memories')._meta.ui.resourceUri;
  await expect(plain.client.readResource({ uri })).rejects.toThrow('no such resource');
  expect((await host.client.readResource({ uri })).contents).toMatchObject([
    { uri, mimeType: 'text/html;profile=mcp-app' },
  ]);
});

test.each([
  ['an older client', {}],
  ['a client of the latest protocol', { versionNegotiation: { mode: { pin: '2026-07-28' } } }],
])('over HTTP, the view of %s has its key’s scope and rights, and no more', async (_who, options) => {
  const { home, run, add } = openCore();
  const [own, other] = [
    await add('Ours', { workspace: 'shop' }),
    await add('Theirs', { workspace: 'payroll' }),
  ];
  const { key } = await run('create_key', { name: 'Agent', workspace: 'shop', read_only: true });
  const { url } = await startServe(home);
  const { client, call } = await connectOverHttp(new URL('/mcp', url).href, key, {
    ...options,
    capabilities,
  });
  const names = (await client.listTools()).tools.map(({ name }) => name);
  expect(names.filter((name) => name.startsWith('view_'))).toEqual(['view_read']);

  const input = { memory_ids: [own.id, other.id], scope: 'all' };
  for (const operation of ['list_memories', 'read_memories'])
    expect(await call('view_read', { operation, input })).toMatchObject({
      read_only: true,
      value: { memories: [{ id: own.id }] },
    });
  const refusal = async (tool: string, operation: string) =>
    (await call(tool, { operation, input: { memory_id: own.id, content: 'Changed' } })).error.code;
  expect(await refusal('view_write', 'update_memory')).toBe('FORBIDDEN');
  expect(await refusal('view_read', 'update_memory')).toBe('VALIDATION_FAILED');
  expect(await refusal('view_write', 'erase_memories')).toBe('VALIDATION_FAILED');
});

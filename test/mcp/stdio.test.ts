import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAX_REQUEST_BYTES } from '../../src/shared/limits';
import { tempFolder } from '../support/home';
import { runCli, startHelper } from '../support/processes';

const OPENING = [
  {
    id: 0,
    method: 'initialize',
    params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'raw', version: '1' } },
  },
  { method: 'notifications/initialized' },
];
const store = (id, content) => ({
  id,
  method: 'tools/call',
  params: { name: 'store_memory', arguments: { content } },
});
const toLine = (message) =>
  typeof message === 'string' ? message : JSON.stringify({ jsonrpc: '2.0', ...message });

/** Writes all the messages and closes the pipe. The helper must answer them, then exit by itself. */
async function converse(messages, env = {}) {
  const input = `${[...OPENING, ...messages].map(toLine).join('\n')}\n`;
  const { status, stdout, stderr } = await runCli(tempFolder(), ['mcp'], { input, env });
  const answers = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  return { status, stderr, answers, answer: (id) => answers.find((each) => each.id === id) };
}

test('with verbose logging, stdout holds only protocol and the log no memory text', async () => {
  const { status, stderr, answers, answer } = await converse(
    [store(1, 'Gate code 4711'), 'not json 4711', store(2, { bad: '4711' })],
    { LOCI_LOG: 'debug' },
  );
  expect(status).toBe(0);
  expect(answers.map(({ jsonrpc }) => jsonrpc)).toEqual(['2.0', '2.0', '2.0']);
  expect([answer(1).result.isError, answer(2).result.isError]).toEqual([undefined, true]);
  expect(stderr).toContain('store_memory');
  expect(stderr).not.toContain('4711');
});

test('an oversized request is refused, and the next one is served', async () => {
  const huge = store('big', 'x'.repeat(MAX_REQUEST_BYTES));
  const idLast = JSON.stringify({ method: huge.method, params: huge.params, jsonrpc: '2.0', id: 7 });
  const { answer } = await converse([huge, idLast, store(8, 'small')]);
  for (const id of ['big', 7]) expect(answer(id).error.message).toContain('16 MB');
  expect(answer(8).result.structuredContent.memory.content).toBe('small');
});

test('a store that cannot be opened is an answer with a remedy, not a crash', async () => {
  const home = tempFolder();
  writeFileSync(join(home, 'file'), '');
  const { call } = await startHelper(home, { env: { LOCI_HOME: join(home, 'file') } });
  expect(await call('store_memory', { content: 'x' })).toMatchObject({
    isError: true,
    text: expect.stringContaining('LOCI_HOME'),
  });
});

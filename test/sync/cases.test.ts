import { expect, test } from 'vitest';
import { expectAgreement, openDevice } from '../support/devices';
import { startRemote } from '../support/remote';
test('first', async () => {
  const remote = await startRemote({ token: 't' });
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  const m = await a.add('hello');
  await b.add('x'.repeat(10000));
  await expectAgreement(a, b);
  expect((await b.get(m.id)).content).toBe('hello');
  expect((await a.sync()).requests).toBe(1);
  expect((await remote.sql('select content from loci_memories')).flat()).toContain('hello');
});

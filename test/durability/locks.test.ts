// `npm run test:windows` runs these too: there a file that is being removed cannot be opened, and freed memory is gone.
import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { sqliteUri } from '../../src/core/platform/db/attached';
import { tempFolder } from '../support/home';

const TAKER = new URL('lock-taker.ts', import.meta.url).href;

test('threads that take one lock in turn never share it, crash, or take each other for a repair', async () => {
  const [threads, rounds] = [3, 200];
  const counts = new Int32Array(new SharedArrayBuffer(8));
  const workerData = { file: join(tempFolder(), 'memory.db'), rounds, counts };
  const script = `import('tsx/esm/api').then(({ tsImport }) => tsImport('${TAKER}', '${TAKER}'))`;
  await Promise.all(
    Array.from({ length: threads }, () => once(new Worker(script, { eval: true, workerData }), 'exit')),
  );
  expect([...counts]).toEqual([0, threads * rounds]);
});

test.each([
  ['file:///C:/My%20notes/a.db', 'file:///C:/My%20notes/a.db?mode=ro'],
  ['file://server/share/a.db', 'file:////server/share/a.db?mode=ro'],
])('%s is named to SQLite with no host', (url, uri) => {
  expect(sqliteUri(new URL(url), 'mode=ro')).toBe(uri);
});

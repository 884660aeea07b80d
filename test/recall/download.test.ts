import { spawnSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { downloadFile } from '../../src/core/search/models/download';
import { tryLock } from '../../src/core/platform/file-lock';
import { tempFolder, variablesFor } from '../support/home';
import { LOCI, runCli, runJson, startHelper } from '../support/processes';
import { startHub } from './hub';

const BYTES = randomBytes(200_000);
const FILE = {
  name: 'weights',
  bytes: BYTES.length,
  sha256: createHash('sha256').update(BYTES).digest('hex'),
};

describe('a model file', () => {
  test('is fetched once, through a redirect', async () => {
    const hub = await startHub(({ url }, response) =>
      url === '/stored' ? response.end(BYTES) : response.writeHead(302, { location: '/stored' }).end(),
    );
    const folder = tempFolder();
    await downloadFile(hub, FILE, folder);
    expect(readFileSync(await downloadFile(hub, FILE, folder)).equals(BYTES)).toBe(true);
    expect(hub.requests.map(({ url }) => url)).toEqual(['/weights', '/stored']);
  });

  test('goes on from where a lost connection left it', async () => {
    const hub = await startHub(({ headers }, response) => {
      if (headers.range)
        return response.writeHead(206).end(BYTES.subarray(Number(/\d+/.exec(headers.range))));
      response.writeHead(200, { 'content-length': BYTES.length, connection: 'close' });
      return response.end(BYTES.subarray(0, 150_000));
    });
    const folder = tempFolder();
    await expect(downloadFile(hub, FILE, folder)).rejects.toThrow('the connection was lost');
    const held = readFileSync(join(folder, 'weights.part')).length;
    expect(readFileSync(await downloadFile(hub, FILE, folder)).equals(BYTES)).toBe(true);
    expect(hub.requests[1]?.range).toBe(held ? `bytes=${held}-` : undefined);
  });

  test.each([
    ['ignores the range', 200],
    ['honours the range', 206],
  ])('starts afresh from a damaged part, when the hub %s', async (_, status) => {
    const hub = await startHub(({ headers }, response) =>
      headers.range && status === 206 ? response.writeHead(206).end(BYTES.subarray(7)) : response.end(BYTES),
    );
    const folder = tempFolder();
    writeFileSync(join(folder, 'weights.part'), 'damaged');
    expect(readFileSync(await downloadFile(hub, FILE, folder)).equals(BYTES)).toBe(true);
  });

  test.each([
    ['a sign-in page', Buffer.from('<html>Sign in</html>')],
    ['other bytes, and more of them', randomBytes(900_000)],
  ])('is not kept when the hub sends %s', async (_, body) => {
    const hub = await startHub((_request, response) => response.end(body));
    const folder = tempFolder();
    await expect(downloadFile(hub, FILE, folder)).rejects.toThrow('checksum');
    expect(readdirSync(folder)).toEqual([]);
  });
});

test('a lock has one holder at a time', () => {
  const path = join(tempFolder(), 'lock');
  const lock = tryLock(path);
  expect(tryLock(path)).toBeUndefined();
  lock!.release();
  tryLock(path)!.release();
});

test('when the hub refuses, `loci index` fails with the cause, status says so, and recall goes by words', async () => {
  const hub = await startHub((_, response) => response.writeHead(503).end());
  const [home, env] = [tempFolder(), { LOCI_SEMANTIC: 'on', HF_ENDPOINT: hub.url }];
  await runCli(home, ['add', 'Gate code changes in May'], { env });
  expect((await runJson(home, ['recall', 'gate'], { env })).memories).toHaveLength(1);
  expect(hub.requests).toEqual([]);
  expect(await runCli(home, ['index'], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('answered 503'),
  });
  expect((await runCli(home, ['status'], { env })).stdout).toMatch(
    /Recall is full-text only.*answered 503.*HF_ENDPOINT/,
  );
});

test('with LOCI_SEMANTIC=off or no model chosen, nothing is fetched', async () => {
  const hub = await startHub((_, response) => response.end());
  const home = tempFolder();
  await runCli(home, ['add', 'Gate code']);
  expect(await runJson(home, ['index'], { env: { HF_ENDPOINT: hub.url } })).toMatchObject({
    state: 'off',
    switched_off: true,
  });
  const env = { LOCI_SEMANTIC: 'on', HF_ENDPOINT: hub.url };
  expect(await runJson(home, ['index', '--model', 'none'], { env })).toMatchObject({
    state: 'off',
    switched_off: false,
  });
  expect(hub.requests).toEqual([]);
});

test('while one of two helpers downloads, both store and recall, and status shows the progress', async () => {
  const hub = await startHub((_, response) => response.write(BYTES));
  const [home, env] = [tempFolder(), { LOCI_SEMANTIC: 'on', HF_ENDPOINT: hub.url }];
  const [one, other] = await Promise.all([startHelper(home, { env }), startHelper(home, { env })]);
  await one.call('store_memory', { content: 'Gate code changes in May' });
  await expect
    .poll(async () => (await runJson(home, ['status'], { env })).search, { timeout: 60_000, interval: 1_000 })
    .toMatchObject({ state: 'downloading', mode: 'full_text', download: { done_bytes: BYTES.length } });
  await other.call('store_memory', { content: 'The gate sticks' });
  expect((await one.call('recall_memories', { query: 'gate' })).memories).toHaveLength(2);
  expect(hub.requests).toHaveLength(1);
});

test('where the runtime cannot be loaded, nothing is fetched, and status says why', async () => {
  const hub = await startHub((_, response) => response.end());
  const [home, copy] = [tempFolder(), tempFolder()];
  cpSync(dirname(LOCI), join(copy, 'out/cli'), { recursive: true });
  writeFileSync(join(copy, 'package.json'), '{"type":"module"}');
  mkdirSync(join(copy, 'node_modules/onnxruntime-node'), { recursive: true });
  writeFileSync(
    join(copy, 'node_modules/onnxruntime-node/index.js'),
    'throw new Error("No binary for this system")',
  );
  symlinkSync(resolve('node_modules/libsql'), join(copy, 'node_modules/libsql'), 'junction');
  const env = variablesFor(home, { LOCI_SEMANTIC: 'on', HF_ENDPOINT: hub.url });
  const loci = (...args: string[]) =>
    JSON.parse(
      spawnSync(process.execPath, [join(copy, 'out/cli/loci.js'), '--json', ...args], {
        env,
        cwd: home,
      }).stdout.toString(),
    );

  loci('add', 'Gate code');
  expect(loci('index').error.message).toContain('onnxruntime-node');
  expect(loci('status').search).toMatchObject({
    state: 'failed',
    mode: 'full_text',
    summary: expect.stringContaining('onnxruntime-node'),
  });
  expect(loci('recall', 'gate').memories).toHaveLength(1);
  expect(hub.requests).toEqual([]);
});

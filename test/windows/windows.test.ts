// What only Windows shows. These run there with `npm test`, and under Wine with `npm run test:windows`.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, existsSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { addVisualCppRuntime } from '../../scripts/windows-runtime.mjs';
import { askKeychain } from '../../src/core/platform/keychain';
import { tryLock } from '../../src/core/platform/file-lock';
import { writeAtomically } from '../../src/core/platform/write-atomically';
import { Host } from '../../src/core/host/host';
import { openCore, PERSON } from '../support/core';
import { tempFolder, variablesFor } from '../support/home';
import { runCli, runJson, startHelper } from '../support/processes';
import { startRemote } from '../support/remote';

beforeEach(({ skip }) => skip(process.platform !== 'win32', 'This needs Windows: `npm run test:windows`.'));

test.for(['the command', 'the app'])(
  'a restore by %s onto a damaged store applies the backup, while a helper has it open',
  async (by) => {
    const { loci, home, run, add } = openCore();
    const { id } = await add('Herons nest in March');
    const backup = join(tempFolder(), 'backup.db');
    await run('create_backup', { file: backup });
    await run('update_memory', { memory_id: id, content: 'Spoilt' });
    const page = loci.store.db.value<number>(
      "SELECT rootpage FROM sqlite_schema WHERE name = 'relationships'",
    )!;
    await loci.close();
    const helper = await startHelper(home);
    expect((await helper.call('get_memory', { memory_id: id })).memory.content).toBe('Spoilt');
    const file = openSync(join(home, 'memory.db'), 'r+');
    writeSync(file, Buffer.alloc(4096, 0xee), 0, 4096, (page - 1) * 4096);
    closeSync(file);

    const host = by === 'the app' ? new Host(variablesFor(home)) : undefined;
    onTestFinished(() => host?.close());
    const restoring =
      host?.as(PERSON)('restore_backup', { file: backup }) ?? runJson(home, ['restore', backup]);
    expect(await restoring).toMatchObject({ damaged: true });
    expect((await helper.call('get_memory', { memory_id: id })).memory.content).toBe('Herons nest in March');
    expect(readdirSync(home).filter((name) => name.includes('repair'))).toEqual([]);
  },
);

/** Another thread holds the file and shares it with nobody, as a virus scanner may, for longer than SQLite waits. */
async function holdForAMoment(file: string) {
  const script = `const fs = require('fs'), { parentPort, workerData } = require('worker_threads');
    const held = fs.openSync(workerData, 0x10000000);
    parentPort.postMessage('held');
    setTimeout(() => fs.closeSync(held), 1800);`;
  await once(new Worker(script, { eval: true, workerData: file }), 'message');
}

test('a file that a scanner holds for a moment is waited for', async () => {
  const { loci, home, add } = openCore();
  await add('Herons nest in March');
  await loci.close();
  await holdForAMoment(join(home, 'memory.db'));
  expect(await add('Herons eat fish')).toMatchObject({ content: 'Herons eat fish' });

  const file = join(home, 'other');
  writeAtomically(file, 'old');
  await holdForAMoment(file);
  writeAtomically(file, '');
  expect(readFileSync(file, 'utf8')).toBe('');

  await holdForAMoment(file);
  tryLock(file)!.release();
  expect(existsSync(file)).toBe(false);
});

test('a store syncs, and a remote-only command reads it and leaves nothing behind', async () => {
  const TURSO_DATABASE_URL = process.env.LOCI_TEST_REMOTE ?? (await startRemote()).url;
  const TMPDIR = tempFolder();
  // Wine 8 fails a connection that asks for TCP keep-alive.
  const NODE_OPTIONS =
    '--import=data:text/javascript,(await(import(`net`))).Socket.prototype.setKeepAlive=function(){return(this)}';
  const { home, add } = openCore();
  await add('Herons nest in March');
  expect(await runJson(home, ['sync'], { env: { TURSO_DATABASE_URL, NODE_OPTIONS } })).not.toHaveProperty(
    'error',
  );
  const env = { TURSO_DATABASE_URL, NODE_OPTIONS, LOCI_REMOTE_ONLY: 'true', TMPDIR };
  expect(await runCli(tempFolder(), ['recall', 'herons'], { env })).toEqual({
    status: 0,
    stdout: expect.stringContaining('Herons nest in March'),
    stderr: '',
  });
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test('a store in AppData moves once nobody has it open, also when two start together', async () => {
  const user = tempFolder();
  const env = { LOCI_HOME: '', APPDATA: join(user, 'Roaming'), LOCALAPPDATA: join(user, 'Local') };
  const older = openCore({ home: join(env.APPDATA, 'Loci') });
  await older.add('Herons nest in March');
  const helper = await startHelper(user, { env });
  const recall = () => helper.call('recall_memories', { query: 'herons' });
  expect((await recall()).error).toMatchObject({
    code: 'STORAGE_LOCKED',
    message: expect.stringContaining('older Loci'),
  });
  await older.add('Herons eat fish');
  await older.loci.close();

  const [recalled, status] = await Promise.all([recall(), runJson(user, ['status'], { env })]);
  expect([recalled.memories.length, status.memories]).toEqual([2, 2]);
  expect([older.home, join(user, '.loci/memory.db')].map(existsSync)).toEqual([false, true]);
});

test('the Credential Manager keeps a token', async () => {
  const entry = { service: 'Loci test', account: crypto.randomUUID() };
  const ask = (action, value?) => askKeychain(openCore().loci.environment, { ...entry, action, value });
  expect([await ask('write', 'zebrafinch'), await ask('delete'), await ask('read')]).toEqual([
    'zebrafinch',
    null,
    null,
  ]);
});

test('without the Visual C++ runtime Loci says so, and as it is packed it needs none', async ({ skip }) => {
  const wine = process.env.LOCI_TEST_WINE;
  skip(!wine, 'Only Wine can hide its runtime.');
  const root = tempFolder();
  const modules = [
    'libsql',
    '@libsql/win32-x64-msvc',
    '@neon-rs/load',
    'detect-libc',
    'onnxruntime-common/package.json',
    'onnxruntime-common/dist/cjs',
  ];
  const onnx = [
    'package.json',
    'dist',
    'bin/napi-v6/win32/x64/onnxruntime.dll',
    'bin/napi-v6/win32/x64/onnxruntime_binding.node',
  ];
  const packed = [...modules, ...onnx.map((path) => `onnxruntime-node/${path}`)].map(
    (path) => `node_modules/${path}`,
  );
  for (const path of ['package.json', 'out/cli', ...packed])
    cpSync(path, join(root, path), { recursive: true });
  const runBare = (script: string, ...args: string[]) =>
    promisify(execFile)('C:\\node\\Bare.exe', [join(root, 'out/cli', script), ...args], {
      env: variablesFor(root, { ORT_DISABLE_TELEMETRY: '1' }),
    }).then(
      ({ stdout }) => stdout,
      ({ stdout }) => `Failed: ${stdout}`,
    );
  expect(await runBare('loci.js', 'status', '--json')).toMatch(/^Failed: .*index\.node.*Visual C\+\+/);
  expect(await runBare('load-module.js', 'onnxruntime-node')).toMatch(/^Failed: .*ERR_DLOPEN_FAILED/);
  addVisualCppRuntime(join(root, 'node_modules'), `Z:${wine}/conda`);
  expect(JSON.parse(await runBare('loci.js', 'status', '--json'))).toMatchObject({ memories: 0 });
  expect(await runBare('load-module.js', 'onnxruntime-node')).toBe('');
});

test('a client is connected, and its hook’s script gives the briefing', async () => {
  const { home, add } = openCore({ home: join(tempFolder(), 'Ann & co') });
  await add('Herons nest in March', { pinned: true });
  expect((await runCli(home, ['connect', 'claude-code'])).stderr).toBe('');
  const { command } = JSON.parse(readFileSync(join(home, '.claude/settings.json'), 'utf8')).hooks
    .SessionStart[0].hooks[0];
  // Wine has no PowerShell, whose part is only to start the script.
  async function brief() {
    const running = promisify(execFile)(command.replace(/^& '(.*)'/, '"$1"'), { shell: true, cwd: home });
    running.child.stdin!.end(
      JSON.stringify({ session_id: crypto.randomUUID(), hook_event_name: 'SessionStart' }),
    );
    return (await running).stdout;
  }
  // On a busy machine a hook gives up in silence.
  await expect.poll(brief, { timeout: 60_000 }).toContain('Herons nest in March');
});

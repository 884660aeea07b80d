import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCore } from '../support/core';
import { variablesFor } from '../support/home';
import { LOCI, runCli, runJson } from '../support/processes';
import { entity, jsonLines, relation, writeTree } from './support';

test('import, export and undo from the command line', async () => {
  const home = writeTree({
    'memory.json': `${jsonLines(entity('Loom', 'Weaves'), entity('Mill'), relation('Mill', 'Loom'))}{"type":"ent`,
  });
  const dryRun = await runCli(home, ['import', 'memory.json', '--dry-run']);
  expect(dryRun.stdout).toMatch(/2 added[^]*Line 4: Left out[^]*Nothing was changed/);
  expect(await runJson(home, ['import', 'memory.json'])).toMatchObject({
    format: 'official',
    memories: { added: 2, updated: 0, unchanged: 0 },
    relationships: { added: 1, unchanged: 0 },
    problems: [{ line: 4 }],
  });
  const long = 'long '.repeat(220_000);
  await runCli(home, ['import', '-'], { input: jsonLines({ id: 'piped', content: long }) });
  const exported = await runJson(home, ['export', '--format', 'json']);
  expect(exported.memories.at(-1).content).toBe(long);
  expect(exported.relationships).toMatchObject([{ type: 'uses' }]);
  expect(readdirSync(join(home, 'transfers'))).toEqual([]);

  expect((await runCli(home, ['imports'])).stdout).toMatch(/memory\.json[^]*Nothing new to import/);
  expect(await runJson(home, ['imports', 'undo'])).toMatchObject({ trashed: 1 });
  expect(await runJson(home, ['export', '-o', 'graph.gexf'])).toMatchObject({ format: 'gexf', memories: 2 });
  expect((await runJson(home, ['export', '--format', 'dot'])).text).toMatch(/^digraph/);
  const missing = await runCli(home, ['--json', 'import', 'none.json']);
  expect([missing.status, JSON.parse(missing.stdout).error.code]).toEqual([1, 'STORAGE_NOT_FOUND']);
});

test('an import that is killed is finished by running it again', async () => {
  const size = 3_000;
  const names = Array.from({ length: size }, (_, at) => `Note ${at}`);
  // Links are committed after the memories, so there is a moment to kill it in on any machine.
  const links = names.map((name, at) => relation(name, names.at(at - 1)!));
  const home = writeTree({ big: jsonLines(...names.map((name) => entity(name, 'Text')), ...links) });
  const { run } = openCore({ home });
  const written = async () => (await run('list_imports', {})).imports[0]?.added ?? 0;
  await written();
  const child = spawn(process.execPath, [LOCI, 'import', 'big'], { env: variablesFor(home), cwd: home });
  const exited = once(child, 'exit');
  await expect.poll(written, { interval: 5, timeout: 60_000 }).toBeGreaterThan(0);
  child.kill('SIGKILL');
  await exited;
  const kept = await written();
  expect((await run('import_memories', { path: join(home, 'big') })).memories).toEqual({
    added: size - kept,
    updated: 0,
    unchanged: kept,
  });
  expect(await run('get_status', {})).toMatchObject({ memories: size, relationships: size });
});

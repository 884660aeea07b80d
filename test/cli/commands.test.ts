import { execFileSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/home';
import { LOCI, runCli, runJson } from '../support/processes';

test.skipIf(process.platform === 'win32')('a build can be run by its path, as `npm link` runs it', () => {
  expect(execFileSync(LOCI, ['--version'], { encoding: 'utf8' })).toMatch(/^\d+\.\d+/);
});

test('a person adds, links, recalls and shows memories', async () => {
  const home = tempFolder();
  const { memory: problem } = await runJson(home, [
    'add',
    'Pots',
    'crack',
    '--type',
    'problem',
    '--tag',
    'kiln,clay',
  ]);
  const added = await runCli(home, ['add', '--title', 'Slow cooling'], {
    input: 'Cool \u001B[2Jovernight\n',
  });
  const fix = /Stored: (\S+)/.exec(added.stdout)![1];
  expect((await runJson(home, ['link', fix, problem.id, 'solves'])).relationship.type).toBe('SOLVES');
  expect(await runJson(home, ['link', fix, 'SOLVES', problem.id])).toMatchObject({ created: false });
  expect((await runJson(home, ['recall', 'cracking', 'pots', '--limit', '1'])).memories).toMatchObject([
    { id: problem.id, tags: ['kiln', 'clay'] },
  ]);
  expect(await runJson(home, ['status'])).toMatchObject({
    memories: 2,
    relationships: 1,
    database: join(home, 'memory.db'),
  });
  expect((await runCli(home, ['brief'])).stdout).toContain('Slow cooling');

  const { stdout } = await runCli(home, ['show', fix]);
  expect(stdout).toMatch(/Slow cooling[^]*overnight[^]*→ SOLVES.*Pots crack/);
  expect(stdout).not.toContain('\u001B');
});

test.each([
  [['show', 'nothing'], 'MEMORY_NOT_FOUND'],
  [['recall', 'x', '--limit', 'many'], 'INVALID_INPUT'],
  [['recall', 'x', '--limit', '0'], 'VALIDATION_FAILED'],
  [['mcp', '--profile', 'other'], 'INVALID_INPUT'],
  [['remember'], 'INVALID_INPUT'],
  [[], 'INVALID_INPUT'],
])('with --json, %j fails with one JSON error', async (args, code) => {
  const { status, stdout } = await runCli(tempFolder(), [...args, '--json']);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).error).toMatchObject({
    code,
    message: expect.any(String),
    remediation: expect.any(String),
  });
});

test('--help names the commands and opens no store', async () => {
  const home = tempFolder();
  const { status, stdout } = await runCli(home, ['--help']);
  expect(status).toBe(0);
  for (const command of ['add', 'show', 'link', 'recall', 'status', 'mcp', 'serve'])
    expect(stdout).toMatch(new RegExp(`^  ${command} `, 'm'));
  expect(existsSync(join(home, 'memory.db'))).toBe(false);
});

test.each(['~/my notes', '$HOME/my notes', '${HOME}/my notes/', '%USERPROFILE%/my notes', ' "~/my notes" '])(
  'LOCI_HOME=%s is read as a person means it, and made private',
  async (LOCI_HOME) => {
    const home = tempFolder();
    expect((await runJson(home, ['status'], { env: { LOCI_HOME } })).database).toBe(
      join(home, 'my notes', 'memory.db'),
    );
    if (process.platform !== 'win32') expect(statSync(join(home, 'my notes')).mode & 0o777).toBe(0o700);
  },
);

test('a person lists, corrects, pins and closes memories, and sees the workspaces', async () => {
  const home = tempFolder();
  const { id } = (
    await runJson(home, ['add', 'Order 5 kg of clay', '--type', 'task', '--workspace', 'studio'])
  ).memory;
  await runJson(home, ['add', 'The kiln is blue']);
  expect(
    (await runJson(home, ['edit', id, '--old', '5 kg', '--new', '8 kg', '--tag', 'shop'])).memory,
  ).toMatchObject({ content: 'Order 8 kg of clay', tags: ['shop'] });
  await runJson(home, ['pin', id]);
  expect((await runCli(home, ['list', '--open'])).stdout).toMatch(
    new RegExp(`^${id} .* task +Order 8 kg of clay \\(pinned\\)\n$`),
  );
  expect((await runJson(home, ['done', id, 'nowhere'])).error.code).toBe('MEMORY_NOT_FOUND');
  await runJson(home, ['done', id]);
  expect((await runJson(home, ['list', '--open'])).total).toBe(0);
  await runJson(home, ['done', '--undo', id]);
  expect((await runJson(home, ['recall', 'what is left to do?'])).memories).toMatchObject([{ id }]);
  expect((await runCli(home, ['workspaces'])).stdout).toMatch(/studio +1.*\nglobal +1/);
});

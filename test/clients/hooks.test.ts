import { join } from 'node:path';
import fc from 'fast-check';
import * as fs from 'node:fs';
import { parse } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { HOOK_SUPPORT, hookItems } from '../../src/core/features/clients/hook-table';
import { withHooks, withoutHooks } from '../../src/core/features/clients/hook-text';
import { withTomlEntry } from '../../src/core/features/clients/toml-text';
import { HOOK_NAMES } from '../../src/shared/operations/clients';
import { writeFile } from '../laws/support';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { runCli, runJson } from '../support/processes';

const THEIRS = { hooks: [{ type: 'command', command: 'say done' }] };
const installed = ({ hooks }: { hooks: { name: string; installed: boolean }[] }) =>
  hooks.flatMap((hook) => (hook.installed ? hook.name : []));

test('hooks go after the person’s own, once, and come out leaving every other character', () => {
  const items = hookItems(HOOK_SUPPORT['claude-code']!, new Set(HOOK_NAMES), (name) => ({
    command: `'/x/loci.js' hook claude-code ${name}`,
  }));
  const hooks = fc.dictionary(
    fc.constantFrom('Stop', 'SessionStart', 'PreToolUse'),
    fc.array(fc.constant(THEIRS), { minLength: 1, maxLength: 2 }),
    { minKeys: 1 },
  );
  fc.assert(
    fc.property(
      fc.record({ model: fc.string(), hooks }, { requiredKeys: ['model'] }),
      fc.constantFrom('', '\t', '    '),
      fc.constantFrom('\n', '\r\n'),
      (config, indent, eol) => {
        const text = `// Mine\n${JSON.stringify(config, null, indent)}\n`.replaceAll('\n', eol);
        const added = withHooks('f', text, items);
        expect(parse(added).hooks.Stop).toEqual([
          ...(config.hooks?.Stop ?? []),
          items.find(([event]) => event === 'Stop')![1],
        ]);
        expect(withHooks('f', added, items)).toBe(added);
        expect(withoutHooks('f', added)).toBe(text);
      },
    ),
    { seed: 14 },
  );
});

test.each(['{}', '{ "hooks": {} }\n', '{\n  "hooks": { "Stop": [] }\n}', '', undefined])(
  'disconnecting gives back the settings %j',
  async (text) => {
    const { run, home } = openCore();
    const file = join(home, '.claude/settings.json');
    if (text !== undefined) writeFile('.claude/settings.json', text, home);
    await run('connect_client', { client: 'claude-code' });
    await run('connect_client', { client: 'claude-code', hooks: { capture: false } });
    await run('disconnect_client', { client: 'claude-code' });
    expect(fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined).toBe(text);
  },
);

test('what the person changed while connected stays, in Loci’s own group too', async () => {
  const { run, home } = openCore();
  const file = writeFile('.claude/settings.json', '{"model":"a b"}', home);
  await run('connect_client', { client: 'claude-code' });
  const settings = JSON.parse(fs.readFileSync(file, 'utf8'));
  settings.hooks.Stop[0].hooks.push(...THEIRS.hooks);
  fs.writeFileSync(file, JSON.stringify({ ...settings, model: 'ab' }));
  await run('disconnect_client', { client: 'claude-code' });
  expect(JSON.parse(fs.readFileSync(file, 'utf8'))).toEqual({ model: 'ab', hooks: { Stop: [THEIRS] } });
});

test('a hook that was left out stays out when connecting again', async () => {
  const home = tempFolder();
  const connect = async (...flags: string[]) =>
    installed(await runJson(home, ['connect', 'gemini-cli', ...flags]));
  expect(await connect('--no-capture')).toEqual(['briefing', 'reminders']);
  expect(await connect()).toEqual(['briefing', 'reminders']);
  await connect('--no-briefing', '--no-reminders');
  expect(await connect()).toEqual([]);
  expect(await connect('--capture')).toEqual(['capture']);
});

test('if the file of hooks is faulty, the entry is not written either', async () => {
  const { run, home } = openCore();
  writeFile('.claude/settings.json', '{"hooks":{"Stop":7}}', home);
  await expect(run('connect_client', { client: 'claude-code' })).rejects.toThrow(
    'has a "Stop" that is not a list',
  );
  expect(fs.existsSync(join(home, '.claude.json'))).toBe(false);
});

test('Health says when a client was last briefed, or that it never was', async () => {
  const { run, client, loci } = openCore();
  await run('connect_client', { client: 'codex' });
  const said = async () =>
    (await run('check_health', {})).findings.find(({ message }) => message.startsWith('Codex'))?.message;
  expect(await said()).toContain('not briefed yet');
  await client()('brief_conversation', { client: 'codex', session: 's' });
  await loci.close();
  expect(await said()).toContain('last briefed');
});

test('Codex’s config keeps its comments and other tables, and one that cannot be edited is refused', () => {
  const rest = '# Theirs\r\n[mcp_servers.loci2]\r\ncommand = "y"\r\n';
  const text = `model = "m"\r\n\r\n[mcp_servers."loci"]\r\ncommand = "old"\r\nargs = [\r\n  "mcp",\r\n]\r\n\r\n[mcp_servers.loci.env]\r\nA = "1"\r\n${rest}`;
  expect(withTomlEntry('f', text, undefined)).toBe(`model = "m"\r\n${rest}`);
  const entry = { command: 'C:\\Loci "é"', args: ['mcp'], env: { A: '1' } };
  expect(parseToml(withTomlEntry('f', text, entry))).toEqual({
    model: 'm',
    mcp_servers: { loci: entry, loci2: { command: 'y' } },
  });
  for (const inline of ['[mcp_servers]\nloci = { command = "x" }', 'mcp_servers = {}'])
    expect(() => withTomlEntry('f', inline, entry)).toThrow('cannot edit');
  expect(() => withTomlEntry('f', 'a = 1\ntoken = hunter2', entry)).toThrow(
    /^f is not valid TOML \(line 2\)\.$/,
  );
});

test('disconnecting keeps an empty list that was added since, and a comment among the hooks', async () => {
  const { run, home } = openCore();
  const file = writeFile(
    '.gemini/settings.json',
    '{\n  "hooks": {\n    // My guard\n  },\n  "tools": {}\n}\n',
    home,
  );
  await run('connect_client', { client: 'gemini-cli' });
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('"tools": {}', '"tools": { "core": [] }'));
  await run('disconnect_client', { client: 'gemini-cli' });
  const text = fs.readFileSync(file, 'utf8');
  expect(text).toContain('// My guard');
  expect(text).not.toContain('loci');
  expect(parse(text).tools).toEqual({ core: [] });
});

test('a project is told of the hooks that it inherits, and is left with no file of Loci’s', async () => {
  const { run } = openCore();
  const target = { client: 'claude-code', project: tempFolder() } as const;
  await run('connect_client', { client: 'claude-code' });
  const connected = await run('connect_client', { ...target, hooks: { capture: false } });
  expect(installed(connected)).toContain('capture');
  expect(connected.next_step).toContain('capture on for every project');
  await run('disconnect_client', target);
  expect(fs.readdirSync(target.project, { recursive: true })).toEqual(['.claude']);
});

test('a briefing shows among the clients at once', async () => {
  const { run, add } = openCore();
  await add('Never push to main');
  await run('connect_client', { client: 'claude-code' });
  await run('brief_conversation', { client: 'claude-code', session: 'one' });
  const { clients } = await run('list_clients', {});
  expect(clients.find(({ id }) => id === 'claude-code')!.last_briefed_at).not.toBeNull();
});

test('the command says that it removed a file which held only Loci’s hooks', async () => {
  const home = tempFolder();
  await runCli(home, ['connect', 'claude-code']);
  expect((await runCli(home, ['disconnect', 'claude-code'])).stdout).toMatch(/Removed +\S.*settings\.json/);
});

import { existsSync } from 'node:fs';
import { Argument, type Command } from 'commander';
import { describeBriefed } from '../../shared/briefed-words';
import type { Output, Run } from '../../shared/operations';
import type { ClientId, ClientStatus, HookName } from '../../shared/operations/clients';
import { perform, type CommandGroup } from '../command';
import { table, type Result } from '../output';
import { lines } from './backup';

// Spelled out, because importing the operations would load zod before the helper can start.
const CLIENTS: ClientId[] = ['claude-desktop', 'claude-code', 'codex', 'gemini-cli', 'cursor', 'vscode'];
const HOOKS: Record<HookName, string> = {
  briefing: 'the briefing at the start of a conversation',
  reminders: 'reminders during it',
  capture: 'keeping what is said',
};

interface Place {
  project?: string | true;
  file?: string;
}

function describeState(client: ClientStatus): string {
  const { state, installed, problem, hooks } = client;
  if (problem) return `${problem.message} ${problem.remediation}`;
  if (state === 'connected')
    return [
      'connected',
      hooks.length > 0 && !hooks.some((hook) => hook.installed) && 'no hooks',
      describeBriefed(client),
    ]
      .filter(Boolean)
      .join(', ');
  return installed ? 'not connected' : 'not found on this machine';
}

async function showClients(run: Run, print: boolean | undefined): Promise<Result> {
  const json = await run('list_clients', {});
  const config = { mcpServers: { loci: json.entry } };
  if (print) return { json: config, text: JSON.stringify(config, null, 2) };
  const rows = table(json.clients.map((client) => [client.id, describeState(client)]));
  return { json, text: `${rows}\n\nConnect one with \`loci connect CLIENT\`, any other with \`--print\`.` };
}

const describeChange = ({ hooks_file, ...own }: Output<'disconnect_client'>): string =>
  table(
    [own, ...(hooks_file ? [hooks_file] : [])].flatMap(({ changed, file, backup }) => [
      [changed ? (existsSync(file) ? 'Changed' : 'Removed') : 'Unchanged', file],
      ...(backup ? [['Old copy', backup]] : []),
    ]),
  );

const describeHooks = (client: ClientId, { hooks }: Output<'connect_client'>): string | false =>
  hooks.length > 0 &&
  `\n${table(hooks.map(({ name, installed, description }) => [name, installed ? 'on' : 'off', description]))}\nTo change one: loci connect ${client} --no-NAME, or --NAME.\n`;

const withPlace = (command: Command): Command =>
  command
    .option('--project [folder]', "a project's config instead of yours (default: this folder)")
    .option('--file <path>', "another config file in this client's format");

const toPlace = ({ project, file }: Place): { project?: string; file?: string } => ({
  project: project === true ? process.cwd() : project,
  file,
});

export const clientsCommands: CommandGroup = {
  register(program) {
    const connect = withPlace(program.command('connect'));
    for (const [name, what] of Object.entries(HOOKS))
      connect
        .option(`--${name}`, `with ${what} (default: as last time, else on)`)
        .option(`--no-${name}`, 'without that');
    connect
      .description("add Loci and its hooks to an AI client's config, or show which are connected")
      .addArgument(new Argument('[client]').choices(CLIENTS))
      .option('--print', 'change nothing, and print the entry to paste into any client')
      .action(
        (
          client: ClientId | undefined,
          { briefing, reminders, capture, ...options }: Place & { [Name in HookName | 'print']?: boolean },
        ) =>
          perform(
            async (run) => {
              if (!client || options.print) return showClients(run, options.print);
              const hooks = Object.fromEntries(
                Object.entries({ briefing, reminders, capture }).filter(([, isOn]) => isOn !== undefined),
              );
              const json = await run('connect_client', { client, hooks, ...toPlace(options) });
              const done = `${json.name} is connected: the helper started and listed ${json.tools} tools.`;
              return {
                json,
                text: lines(done, describeChange(json), describeHooks(client, json), json.next_step),
              };
            },
            { inWorkspace: false },
          ),
      );

    program
      .command('hook')
      .description("answer one event of a client's, from standard input; `loci connect` sets this up")
      .addArgument(new Argument('<client>').choices(CLIENTS))
      .addArgument(new Argument('<name>').choices(Object.keys(HOOKS)))
      .action(async (client: ClientId, name: HookName) => (await import('../hook')).runHook(client, name));

    withPlace(program.command('disconnect'))
      .description("take Loci and its hooks out of an AI client's config; the memories stay")
      .addArgument(new Argument('<client>').choices(CLIENTS))
      .action((client: ClientId, options: Place) =>
        perform(
          async (run) => {
            const json = await run('disconnect_client', { client, ...toPlace(options) });
            const done = `${json.name} ${json.changed || json.hooks_file?.changed ? 'is disconnected' : 'was not connected'}.`;
            const other = options.project
              ? 'If your own config is connected, that still applies here.'
              : 'A project that was connected with --project stays so.';
            return { json, text: lines(done, describeChange(json), !!json.hooks_file && other) };
          },
          { inWorkspace: false },
        ),
      );
  },
};

import { Argument, type Command } from 'commander';
import type { Output, Run } from '../../shared/operations';
import type { ClientId, ClientStatus } from '../../shared/operations/clients';
import { perform, type CommandGroup } from '../command';
import { table, type Result } from '../output';

// Spelled out, because importing the operations would load zod before the helper can start.
const CLIENTS: ClientId[] = ['claude-desktop', 'claude-code', 'cursor', 'vscode'];

interface Place {
  project?: string | true;
  file?: string;
}

function describeState({ state, installed, problem }: ClientStatus): string {
  if (problem) return `${problem.message} ${problem.remediation}`;
  if (state === 'connected') return 'connected';
  return installed ? 'not connected' : 'not found on this machine';
}

async function showClients(run: Run, print: boolean | undefined): Promise<Result> {
  const json = await run('list_clients', {});
  const config = { mcpServers: { loci: json.entry } };
  if (print) return { json: config, text: JSON.stringify(config, null, 2) };
  const rows = table(json.clients.map((client) => [client.id, describeState(client)]));
  return { json, text: `${rows}\n\nConnect one with \`loci connect CLIENT\`, any other with \`--print\`.` };
}

const describeChange = ({ changed, file, backup }: Output<'disconnect_client'>): string =>
  table([[changed ? 'Changed' : 'Unchanged', file], ...(backup ? [['Old copy', backup]] : [])]);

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
    withPlace(program.command('connect'))
      .description("add Loci to an AI client's config, or show which are connected")
      .addArgument(new Argument('[client]').choices(CLIENTS))
      .option('--print', 'change nothing, and print the entry to paste into any client')
      .action((client: ClientId | undefined, options: Place & { print?: boolean }) =>
        perform(
          async (run) => {
            if (!client || options.print) return showClients(run, options.print);
            const json = await run('connect_client', { client, ...toPlace(options) });
            const done = `${json.name} is connected: the helper started and listed ${json.tools} tools.`;
            return { json, text: `${done}\n${describeChange(json)}\n${json.next_step}` };
          },
          { inWorkspace: false },
        ),
      );

    withPlace(program.command('disconnect'))
      .description("take Loci out of an AI client's config; the memories stay")
      .addArgument(new Argument('<client>').choices(CLIENTS))
      .action((client: ClientId, options: Place) =>
        perform(
          async (run) => {
            const json = await run('disconnect_client', { client, ...toPlace(options) });
            const done = `${json.name} ${json.changed ? 'is disconnected' : 'was not connected'}.`;
            return { json, text: `${done}\n${describeChange(json)}` };
          },
          { inWorkspace: false },
        ),
      );
  },
};

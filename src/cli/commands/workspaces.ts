import type { Command } from 'commander';
import { CLIENT_IDS } from '../../shared/operations/clients';
import { PERSONAL } from '../../shared/scopes';
import { describeReversal, hasAnythingToUndo } from '../../shared/undo-words';
import { perform, toList, type CommandGroup } from '../command';
import { table } from '../output';

const withUndo = (text: string, { changeset_id }: { changeset_id: string }): string =>
  `${text}\nTo take that back: loci undo ${changeset_id}`;

function registerWorkspaces(program: Command): void {
  const workspaces = program
    .command('workspaces')
    .description('list the workspaces, with the number of memories in each')
    .action(() =>
      perform(async (run) => {
        const [json, { workspace: own }] = await Promise.all([
          run('list_workspaces', {}),
          run('get_status', {}),
        ]);
        const rows = json.workspaces.map(({ id, name, memories, aliases, follows }) => [
          name,
          String(memories),
          id === PERSONAL ? '' : id,
          [
            id === own && '(this folder)',
            aliases.length > 0 && `includes ${aliases.join(', ')}`,
            follows.length > 0 && `also reads ${follows.join(', ')}`,
          ]
            .filter(Boolean)
            .join('; '),
        ]);
        return { json, text: table([...rows, ['global', String(json.global_memories)]]) };
      }),
    );

  workspaces
    .command('rename')
    .description('give a workspace another name; its id stays')
    .argument('<workspace>', 'by id, name or folder')
    .argument('<name>')
    .action((workspace: string, name: string) =>
      perform(async (run) => {
        const json = await run('rename_workspace', { workspace, name });
        return { json, text: withUndo(`${json.workspace.id} is now called ${json.workspace.name}.`, json) };
      }),
    );

  workspaces
    .command('join')
    .description('make one workspace a part of another')
    .argument('<workspace>', 'by id, name or folder')
    .argument('<into>', 'the one that then lists the memories of both')
    .action((workspace: string, into: string) =>
      perform(async (run) => {
        const json = await run('join_workspaces', { workspace, into });
        return { json, text: withUndo(`Joined to ${json.workspace.name}.`, json) };
      }),
    );

  workspaces
    .command('split')
    .description('part a workspace from one that it includes or also reads')
    .argument('<workspace>', 'by id, name or folder')
    .argument('<part>', 'as `loci workspaces` lists it')
    .action((workspace: string, part: string) =>
      perform(async (run) => {
        const json = await run('split_workspace', { workspace, part });
        return { json, text: withUndo(`${json.workspace.id} stands by itself now.`, json) };
      }),
    );
}

export const workspaceCommands: CommandGroup = {
  register(program) {
    registerWorkspaces(program);

    program
      .command('confine')
      .description('list the clients that are confined to some scopes, or confine one')
      .argument('[client]', `${CLIENT_IDS.join(', ')}, or the name that Activity shows`)
      .argument('[scopes...]', 'global, personal, project (the one that it works in), or workspaces')
      .option('--off', 'let it see every scope again')
      .action(
        (client: string | undefined, scopes: string[], { off }: { off?: boolean }, command: Command) => {
          if (client !== undefined && scopes.length > 0 === !!off)
            command.error('Give its scopes, or --off.');
          return perform(async (run) => {
            const json = await (client === undefined
              ? run('list_client_scopes', {})
              : run('set_client_scopes', {
                  client,
                  scopes: off ? null : scopes.flatMap((each) => toList(each)),
                }));
            const rows = json.clients.map((each) => [each.client, each.scopes.join(', ')]);
            return { json, text: rows.length ? table(rows) : 'No client is confined.' };
          });
        },
      );

    program
      .command('undo')
      .description('take back one change, by the id that another command printed')
      .argument('<id>')
      .action((changeset_id: string) =>
        perform(async (run) => {
          const json = await run('undo', { changeset_id });
          return {
            json,
            text: [
              hasAnythingToUndo(json) ? `Undone: ${json.label}.` : 'Nothing was changed.',
              ...describeReversal(json),
            ].join('\n'),
          };
        }),
      );
  },
};

import { LociError } from '../../../shared/errors';
import type { Output } from '../../../shared/operations';
import { quoteForShell } from '../../../shared/shell';
import type { Store } from '../../kernel/store';
import { isPath } from '../../model/workspace/identity';
import { listScopes } from './choose-scopes';
import { findRemote, remotesOf } from './remotes';

export function invite(store: Store, given: string | undefined): Output<'get_sync_invite'> {
  const all = remotesOf(store);
  const teams = all.filter(({ state }) => state.isTeam);
  const { name, url, state } = findRemote(store, given, given === undefined && teams.length ? teams : all);
  if (!state.isTeam) {
    throw new LociError({
      code: 'INVALID_INPUT',
      message: `The remote “${name}” is your own, and holds your private and personal memories.`,
      remediation: 'Make another database for the team, and connect it with `loci sync connect URL --team`.',
    });
  }
  const encrypted = state.read('encryption') !== undefined;
  // A colleague has the same folder elsewhere, and chooses for their own global memories.
  const scopes = listScopes(store, url).scopes.flatMap(({ workspace, synced }) =>
    synced && workspace && !isPath(workspace) ? `--on ${quoteForShell(workspace)}` : [],
  );
  const commands = [
    `loci sync connect ${quoteForShell(url)} --team --name ${quoteForShell(name)}`,
    `loci sync scopes --remote ${quoteForShell(name)} ${scopes.join(' ')}`.trim(),
    'loci sync',
  ];
  const text = [
    `To share memories with the team “${name}”, install Loci and run:`,
    commands.map((command) => `  ${command}`).join('\n'),
    `You will be asked for the database’s token${encrypted ? ' and its recovery key' : ''}, which this note leaves out. Only the workspaces that you turn on are shared, and never a private or personal memory.`,
  ].join('\n\n');
  return { url, name, encrypted, commands, text };
}

import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { LociError } from '../../../shared/errors';
import { isObject } from '../../../shared/is-object';
import type { Output } from '../../../shared/operations';
import { CLIENT_IDS, type ClientId, type ClientStatus } from '../../../shared/operations/clients';
import type { Call } from '../../kernel/call';
import { readEnvironment, type Environment } from '../../platform/environment';
import { lastBriefed } from './briefed';
import { entryIn, hooksIn } from './client-config';
import { readConfigFile } from './config-file';
import { describeHooks } from './hook-table';
import { knownClients, type KnownClient } from './known-clients';
import { helperEntry, namedRemote } from './own-command';
import { understandEntry } from './written-entry';

const storeOf = ({ remoteOnly, variables, databasePath }: Environment): string =>
  remoteOnly ? `${namedRemote(variables) ?? 'no remote'} in remote-only mode` : databasePath;

/** Why an entry cannot reach this store, as far as can be told without running it. */
function faultOf(written: unknown, environment: Environment): string | undefined {
  if (isObject(written) && typeof written.url === 'string') return undefined;
  const { command, args, env } = understandEntry(written);
  if (!command) return 'has an entry for Loci with no command';
  const scripts = args.filter((argument) => argument.endsWith('.js'));
  const missing = [command, ...scripts].find((path) => isAbsolute(path) && !existsSync(path));
  if (missing) return `starts Loci from ${missing}, which is gone`;
  const { HOME, USERPROFILE, APPDATA } = environment.variables;
  const theirs = storeOf(readEnvironment({ HOME, USERPROFILE, APPDATA, ...env }));
  return theirs === storeOf(environment) ? undefined : `uses another store, ${theirs}`;
}

function stateOf(
  id: ClientId,
  client: KnownClient,
  environment: Environment,
): Pick<ClientStatus, 'state' | 'problem' | 'hooks'> {
  const { name, userFile, hookFiles } = client;
  let hooks = describeHooks(id, new Set());
  try {
    const written = entryIn(client, readConfigFile(userFile));
    if (written === undefined) return { state: 'not_connected', problem: null, hooks };
    if (hookFiles) hooks = describeHooks(id, hooksIn(readConfigFile(hookFiles.user)));
    const fault = faultOf(written, environment);
    if (!fault) return { state: 'connected', problem: null, hooks };
    const remediation = `Connect it again, in Settings or with \`loci connect ${id}\`.`;
    return { state: 'broken', problem: { message: `${name} ${fault}.`, remediation }, hooks };
  } catch (error) {
    if (!(error instanceof LociError)) throw error;
    return {
      state: 'unreadable',
      problem: { message: error.message, remediation: error.remediation },
      hooks,
    };
  }
}

export function listClients(call: Call): Output<'list_clients'> {
  const { environment } = call;
  const known = knownClients(environment.variables);
  const clients = CLIENT_IDS.map((id): ClientStatus => {
    const { name, userFile: file, folder } = known[id];
    const installed = existsSync(folder) || existsSync(file);
    const state = stateOf(id, known[id], environment);
    const mayBeBriefed = state.state !== 'not_connected' && existsSync(environment.databasePath);
    return {
      id,
      name,
      file,
      installed,
      ...state,
      last_briefed_at: mayBeBriefed ? lastBriefed(call, id) : null,
    };
  });
  return { clients, entry: helperEntry(environment) };
}

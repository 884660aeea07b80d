import { isDeepStrictEqual } from 'node:util';
import type { Output } from '../../shared/operations';
import type { ClientTarget } from '../../shared/operations/clients';
import type { Environment } from '../environment';
import { readConfigFile, writeConfigFile } from './config-file';
import { readEntry, withEntry } from './config-text';
import { configFileOf, knownClients, type KnownClient } from './known-clients';
import { helperEntry, requireLastingPath } from './own-command';
import { proveEntry } from './prove-entry';
import { renewEntry } from './written-entry';

/** Reads and writes with no pause between, since a running client rewrites its own file. */
function setEntry({ name, section }: KnownClient, file: string, entry: unknown): Output<'disconnect_client'> {
  const config = readConfigFile(file);
  const changed = !isDeepStrictEqual(readEntry(file, config.text, section), entry);
  const backup = changed ? writeConfigFile(config, withEntry(file, config.text, section, entry)) : null;
  return { name, file, changed, backup };
}

export async function connectClient(
  environment: Environment,
  target: ClientTarget,
): Promise<Output<'connect_client'>> {
  const client = knownClients(environment.variables)[target.client];
  const file = configFileOf(client, target, environment.variables);
  const fresh = helperEntry(environment);
  requireLastingPath(fresh);
  const entry = renewEntry(readEntry(file, readConfigFile(file).text, client.section), fresh);
  // A project's config may come from a stranger, so its variables are not given to a process.
  const tools = await proveEntry({ ...fresh, args: entry.args });
  const change = setEntry(client, file, { ...(client.typed && { type: 'stdio' }), ...entry });
  return { ...change, tools, next_step: client.nextStep };
}

export function disconnectClient(
  { variables }: Environment,
  target: ClientTarget,
): Output<'disconnect_client'> {
  const client = knownClients(variables)[target.client];
  return setEntry(client, configFileOf(client, target, variables), undefined);
}

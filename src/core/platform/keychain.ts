/** The system's keychain. It may wait for ever for its owner's password, so it is asked in a process that can be ended. */
import { fork } from 'node:child_process';
import { fromOutcome, LociError, type Failure } from '../../shared/errors';
import { builtFile } from './built-files';
import { readVariable, type Environment, type Variables } from './environment';
import { accessEntry, type KeychainRequest } from './keychain-entry';
import { RpcClient } from './rpc';
import { findSessionBus, noteSessionBus } from './session-bus';

const DEFAULT_TIMEOUT_SECONDS = 60;
const MAX_TIMEOUT_SECONDS = 3_600;

const unavailable = (message: string): Failure => ({
  code: 'SERVICE_UNAVAILABLE',
  message,
  remediation: 'Unlock the keychain, and try again.',
});

async function askInProcess(
  variables: Variables,
  request: KeychainRequest,
  signal: AbortSignal | undefined,
): Promise<string | null> {
  const wanted = Number(readVariable(variables, 'LOCI_KEYCHAIN_TIMEOUT'));
  const seconds = wanted > 0 ? Math.min(wanted, MAX_TIMEOUT_SECONDS) : DEFAULT_TIMEOUT_SECONDS;
  const child = fork(builtFile('cli', 'keychain-process.js'), {
    env: { ...variables, ELECTRON_RUN_AS_NODE: '1' },
    execArgv: [],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    timeout: Math.ceil(seconds * 1000),
    killSignal: 'SIGKILL',
    signal,
  });
  const client = new RpcClient<{ accessEntry: typeof accessEntry }>((message) => child.send(message));
  const ended = (): void => client.failPending(unavailable('The keychain did not answer.'));
  child.on('message', client.receive).on('exit', ended).on('error', ended);
  try {
    return fromOutcome(await client.call('accessEntry', request));
  } finally {
    child.kill('SIGKILL');
  }
}

/** Throws where there is no keychain, and where it stays locked. */
export async function askKeychain(
  environment: Environment,
  request: KeychainRequest,
  signal?: AbortSignal,
): Promise<string | null> {
  const { variables, home } = environment;
  // Windows never asks. In Electron's utility process, where a bundle may run, a fork would start that app again.
  if (process.platform === 'win32' || (process as { type?: string }).type === 'utility')
    return accessEntry(request);
  if (process.platform !== 'linux') return askInProcess(variables, request, signal);
  const bus = findSessionBus(environment);
  if (!bus) throw new LociError(unavailable('There is no session bus to reach the keychain on.'));
  const value = await askInProcess({ ...variables, DBUS_SESSION_BUS_ADDRESS: bus }, request, signal);
  if (value !== null) noteSessionBus(home, bus);
  return value;
}

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import type { Caller } from '../core/kernel/call';
import type { Loci } from '../core/loci';
import { logFailure } from '../core/platform/log';
import type { CallEvent } from '../shared/events';
import { operations, type Run } from '../shared/operations';
import { PROFILES, type ProfileName } from './profiles';
import { whereaboutsOf } from './roots';
import { createMcpServer, type ServerOptions } from './server';
import { ForgivingStdioTransport } from './stdio-transport';

/** Long enough for a client to list the tools first, short enough that the store is open by its first call. */
const WARM_UP_DELAY_MS = 250;

export interface HelperOptions extends Pick<ServerOptions, 'extended' | 'readOnly'> {
  profile: ProfileName;
}

/** Left alone, V8 lets its heap grow by tens of megabytes under steady calls, and never gives that back. */
const SMALL_HEAP_FLAGS = ['--optimize-for-size', '--semi-space-growth-factor=1'];
/** A helper is called too seldom for V8 to compile its code by itself. */
const COMPILE_AT_ONCE_FLAG = '--always-sparkplug';

async function startCore(): Promise<Loci> {
  for (const flag of [...SMALL_HEAP_FLAGS, COMPILE_AT_ONCE_FLAG]) setFlagsFromString(flag);
  const loci = new (await import('../core/loci')).Loci();
  loci.startBackground('helper');
  return loci;
}

/** Serves one client on stdio, and returns when it has gone. */
export async function runHelper({ profile: name, extended, readOnly }: HelperOptions): Promise<void> {
  const { profile } = await PROFILES[name]();
  const session = randomUUID();
  let started: Promise<Loci> | undefined;
  const core = (): Promise<Loci> => (started ??= startCore());

  const connect: ServerOptions['connect'] = async (client) => {
    const [loci, { detectProject, redetectProject }] = await Promise.all([
      core(),
      import('../core/model/workspace/project'),
    ]);
    const whereabouts = whereaboutsOf(client.name, client.roots);
    let project = detectProject(loci.store, whereabouts);
    const notices: CallEvent[] = [];
    const person: Caller = { kind: 'person', client: 'import', session, workspace: null };
    if (!readOnly) await profile.prepare?.(loci.as(person, { onEvent: (event) => notices.push(event) }));
    return (options) => {
      if (options?.onEvent) notices.splice(0).forEach(options.onEvent);
      return (async (operation, input) => {
        // Words must go where the checkout points now, which may no longer be the team's repository.
        if (operations[operation].writes) project = redetectProject(loci.store, whereabouts, project);
        const caller: Caller = { kind: 'client', client: client.name, session, ...project, readOnly };
        return loci.run(caller, operation, input, options);
      }) as Run;
    };
  };

  const transport = new ForgivingStdioTransport();
  serveStdio(() => createMcpServer({ profile, extended, readOnly, startedByClient: true, connect }), {
    transport,
    onerror: (error) => logFailure('reading a message', error),
  });
  const warmUp = setTimeout(
    () => void core().catch((error: unknown) => logFailure('starting', error)),
    WARM_UP_DELAY_MS,
  );

  await Promise.race([
    transport.finished,
    ...['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => once(process, signal)),
  ]);
  clearTimeout(warmUp);
  await (await started)?.close();
}

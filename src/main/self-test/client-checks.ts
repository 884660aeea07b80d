import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { getDefaultEnvironment } from '@modelcontextprotocol/client/stdio';
import { helperEntry, hookCommand } from '../../core/features/clients/own-command';
import { withHelper } from '../../core/features/clients/prove-entry';
import type { Environment } from '../../core/platform/environment';
import type { Failure } from '../../shared/errors';
import type { Run } from '../../shared/operations';
import { CheckFailed, type Check } from './check';

const NOTE = 'Written by the self-test';

/** Both start from what `loci connect` writes, with the few variables that a client passes on. */
export function clientChecks(environment: Environment, run: Run): Check[] {
  return [
    [
      'helper',
      async () => {
        const { structuredContent } = await withHelper(helperEntry(environment), (client) =>
          client.callTool({ name: 'store_memory', arguments: { content: NOTE } }),
        );
        const { memory, error } = structuredContent as { memory: { id: string }; error?: Failure };
        if (error) throw new CheckFailed(error.message);
        await run('get_memory', { memory_id: memory.id });
        return 'stores a memory that the app sees';
      },
    ],
    [
      'hook',
      async (signal) => {
        await run('store_memory', { content: `${NOTE}, and pinned`, pinned: true });
        const { command, shell } = hookCommand(
          environment,
          helperEntry(environment),
          {},
          'claude-code',
          'briefing',
        );
        const [program, ...args] = shell
          ? ([shell, '-NoProfile', '-Command'] as const)
          : (['/bin/sh', '-c'] as const);
        const options = { env: getDefaultEnvironment(), cwd: environment.home, signal };
        const running = promisify(execFile)(program, [...args, command], options);
        const event = { session_id: 'self-test', hook_event_name: 'SessionStart' };
        // One that fails to start takes no input.
        running.child.stdin?.on('error', () => {}).end(JSON.stringify(event));
        if (!(await running).stdout.includes(NOTE)) throw new CheckFailed('It gave no briefing.');
        return 'gives the briefing';
      },
    ],
  ];
}

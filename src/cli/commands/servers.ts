import { once } from 'node:events';
import { Option } from 'commander';
import { PROFILES } from '../../mcp/profiles';
import type { HelperOptions } from '../../mcp/stdio';
import { toNumber, type CommandGroup } from '../command';
import { printResult } from '../output';

export const serverCommands: CommandGroup = {
  register(program) {
    program
      .command('mcp')
      .description('serve MCP on standard input and output, for an AI client to start')
      .addOption(
        new Option('--profile <name>', "Loci's own tools, or another server's")
          .choices(Object.keys(PROFILES))
          .default('loci'),
      )
      .option('--extended', 'list the rarely used tools too')
      .option('--read-only', 'refuse every change')
      .action(async (options: HelperOptions) => {
        await (await import('../../mcp/stdio')).runHelper(options);
        // Standard input may still be open after a signal, and would keep the process alive.
        process.exit();
      });

    program
      .command('serve')
      .description('show the app in a browser on this machine')
      .option('--port <number>', 'default: any free port', toNumber)
      .action(async ({ port }: { port?: number }) => {
        const [{ Host }, { startServer }] = await Promise.all([
          import('../../core/host/host'),
          import('../../http/server'),
        ]);
        const host = new Host();
        try {
          const server = await startServer(host, { port });
          printResult({ json: { url: server.url }, text: `Loci is at ${server.url}` });
          await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
          await server.close();
        } finally {
          await host.close();
        }
      });
  },
};

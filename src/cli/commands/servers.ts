import { Option } from 'commander';
import { PROFILE_NAMES } from '../../mcp/profiles';
import type { HelperOptions } from '../../mcp/stdio';
import { toList, toNumber, type CommandGroup } from '../command';
import type { ServeOptions } from '../serve';

export const serverCommands: CommandGroup = {
  register(program) {
    program
      .command('mcp')
      .description('serve MCP on standard input and output, for an AI client to start')
      .addOption(
        new Option('--profile <name>', "Loci's own tools, or another server's")
          .choices(PROFILE_NAMES)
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
      .description('show the app in a browser on this machine, with MCP over HTTP at /mcp')
      .option('--port <number>', 'default: the last one used, else any free one', toNumber)
      .option('--mcp-address <address>', 'also offer /mcp, and nothing else, on this address')
      .option('--mcp-port <number>', 'the port for that; default: 7437', toNumber)
      .option('--allow-host <name>', 'a name by which clients reach that address', toList)
      .action(async (options: ServeOptions) => (await import('../serve')).serve(options));
  },
};

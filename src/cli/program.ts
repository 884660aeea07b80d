import { Command } from 'commander';
import { VERSION } from '../shared/version';
import { perform, type CommandGroup } from './command';
import { accessCommands } from './commands/access';
import { clientsCommands } from './commands/clients';
import { conflictCommands } from './commands/conflicts';
import { conversationCommands } from './commands/conversations';
import { folderCommands } from './commands/folders';
import { learningCommands } from './commands/learning';
import { memoryCommands } from './commands/memory';
import { organiseCommands } from './commands/organise';
import { recallCommands } from './commands/recall';
import { reviewCommands } from './commands/review';
import { safetyCommands } from './commands/safety';
import { serverCommands } from './commands/servers';
import { syncCommands } from './commands/sync';
import { transferCommands } from './commands/transfer';
import { workspaceCommands } from './commands/workspaces';
import { printResult, table, wantsJson } from './output';

const GROUPS: CommandGroup[] = [
  memoryCommands,
  organiseCommands,
  workspaceCommands,
  recallCommands,
  conversationCommands,
  reviewCommands,
  transferCommands,
  folderCommands,
  serverCommands,
  clientsCommands,
  syncCommands,
  conflictCommands,
  learningCommands,
  safetyCommands,
  accessCommands,
];

const EXAMPLES = `
Examples:
  loci add "Invoices are rounded half up" --tag billing
  loci recall how do we round invoices
  loci import memory.jsonl
  loci serve

The data folder is LOCI_HOME, else the usual place for this system. \`loci status\` shows it.`;

export function createProgram(): Command {
  const program = new Command('loci')
    .description(
      'Long-term memory for Claude and other AI tools that you can see, correct and carry between machines.',
    )
    .version(VERSION)
    .option('--json', 'print one JSON value and nothing else')
    .addHelpText('after', () => (wantsJson() ? '' : EXAMPLES))
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => printResult({ json: { text: text.trim() }, text: text.trimEnd() }),
      outputError: () => {},
    })
    .exitOverride();

  program
    .command('status')
    .description('show where the store is, what it holds, and how search and sync are doing')
    .action(() =>
      perform(async (run) => {
        const parts = await Promise.all(GROUPS.flatMap(({ status }) => status?.(run) ?? []));
        return {
          json: Object.assign({}, ...parts.map(({ json }) => json)),
          text: table(parts.flatMap(({ rows }) => rows)),
        };
      }),
    );
  for (const group of GROUPS) group.register?.(program);
  return program;
}

import { perform, toNumber, type CommandGroup } from '../command';

export const reviewCommands: CommandGroup = {
  register(program) {
    program
      .command('brief')
      .description("print what the start of a conversation needs for this folder's workspace")
      .option('--max-tokens <count>', 'the budget; default: 1500', toNumber)
      .option('--workspace <name>', 'another workspace, by id, name or folder')
      .action(({ maxTokens, workspace }: { maxTokens?: number; workspace?: string }) =>
        perform(async (run) => {
          const json = await run('get_briefing', { max_tokens: maxTokens, workspace });
          return { json, text: json.text };
        }),
      );
  },
};

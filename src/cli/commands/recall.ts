import type { MemoryType } from '../../shared/memory';
import { perform, toList, toNumber, type CommandGroup } from '../command';

interface RecallOptions {
  limit: number;
  offset?: number;
  type?: MemoryType[];
  tag?: string[];
  all?: boolean;
  workspace?: string;
}

export const recallCommands: CommandGroup = {
  register(program) {
    program
      .command('recall')
      .description('find the memories that best answer a question')
      .argument('<query...>')
      .option('--limit <count>', 'how many to show', toNumber, 10)
      .option('--offset <count>', 'how many to skip', toNumber)
      .option('--type <type>', 'only these types', toList)
      .option('--tag <tag>', 'only memories with one of these tags', toList)
      .option('--all', 'search every workspace')
      .option('--workspace <name>', 'another workspace, by id, name or folder')
      .action((words: string[], { type, tag, all, ...options }: RecallOptions) =>
        perform(async (run) => {
          const filter = { memory_types: type, tags: tag, scope: all ? ('all' as const) : undefined };
          const json = await run('recall_memories', { ...options, ...filter, query: words.join(' ') });
          const hits = json.memories.map(
            ({ id, title, snippet }) => `${title}\n  ${id}\n  ${snippet.replace(/\s+/g, ' ')}`,
          );
          return { json, text: hits.join('\n\n') || 'No memory matches.' };
        }),
      );
  },
};

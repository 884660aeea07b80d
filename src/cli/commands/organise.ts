import { Option, type Command } from 'commander';
import type { MemoryType } from '../../shared/memory';
import type { Output } from '../../shared/operations';
import { describeAudience } from '../../shared/scopes';
import { localDay } from '../../shared/time';
import { perform, toList, toNumber, type CommandGroup } from '../command';
import { table } from '../output';
import { readPipedText } from '../standard-input';

interface ListOptions {
  type?: MemoryType[];
  tag?: string[];
  pinned?: boolean;
  open?: boolean;
  all?: boolean;
  workspace?: string;
  limit: number;
  offset?: number;
}

interface EditOptions {
  title?: string;
  content?: string;
  old?: string;
  new?: string;
  append?: string;
  type?: MemoryType;
  tag?: string[];
  untag?: string[];
  importance?: number;
  validUntil?: string;
  private?: boolean;
  shared?: boolean;
  scope?: 'global' | 'personal';
  workspace?: string;
}

function registerSwitch(program: Command, name: string, field: 'pinned' | 'done', description: string): void {
  program
    .command(name)
    .description(description)
    .argument('<id...>')
    .option('--undo', 'take that back')
    .action((ids: string[], { undo }: { undo?: boolean }) =>
      perform(async (run) => {
        // An id that is wrong stops it before anything has changed.
        const read = (memory_id: string): Promise<Output<'get_memory'>> =>
          run('get_memory', { memory_id, count_use: false });
        const memories = (await Promise.all(ids.map(read))).map(({ memory }) => memory);
        const json = await run('change_memories', { memory_ids: ids, [field]: !undo });
        return {
          json,
          text: memories
            .map(
              ({ title }) =>
                `${undo ? `No longer ${field}` : field === 'done' ? 'Done' : 'Pinned'}: ${title}`,
            )
            .join('\n'),
        };
      }),
    );
}

export const organiseCommands: CommandGroup = {
  register(program) {
    program
      .command('list')
      .description("list the memories of this folder's workspace and the global ones, the latest first")
      .argument('[words...]', 'only those with all of these words')
      .option('--type <type>', 'only these types', toList)
      .option('--tag <tag>', 'only memories with one of these tags', toList)
      .option('--pinned', 'only pinned ones')
      .option('--open', 'only tasks and problems that are not done')
      .option('--all', 'of every workspace')
      .option('--workspace <name>', 'another workspace, by id, name or folder')
      .option('--limit <count>', 'how many to show', toNumber, 50)
      .option('--offset <count>', 'how many to skip', toNumber)
      .action((words: string[], { type, tag, all, open, ...options }: ListOptions) =>
        perform(async (run) => {
          const json = await run('list_memories', {
            ...options,
            query: words.join(' '),
            memory_types: type ?? (open ? ['task', 'problem', 'error'] : undefined),
            done: open ? false : undefined,
            tags: tag,
            scope: all ? 'all' : undefined,
          });
          const { workspaces = [] } = all ? await run('list_workspaces', {}) : {};
          const nameOf = (id: string | null): string =>
            workspaces.find((each) => each.id === id)?.name ?? id ?? 'global';
          const rows = json.memories.map(
            ({ id, type: kind, updated_at, title, pinned, done, workspace, author }) => [
              id,
              localDay(Date.parse(updated_at)),
              kind,
              ...(all ? [nameOf(workspace)] : []),
              `${title.replace(/\s+/g, ' ')}${pinned ? ' (pinned)' : ''}${done ? ' (done)' : ''}${author ? ` (by ${author})` : ''}`,
            ],
          );
          const next = (options.offset ?? 0) + rows.length;
          const more = next < json.total ? `\n${json.total - next} more: add --offset ${next}.` : '';
          return { json, text: rows.length ? table(rows) + more : 'No memory matches.' };
        }),
      );

    program
      .command('edit')
      .description('change a memory; its earlier text stays in its history')
      .argument('<id>')
      .argument('[text...]', 'the whole new text; with -, standard input is read')
      .option('--content <text>', 'the same as the second argument')
      .option('--old <phrase>', 'a phrase that occurs once, to be replaced by --new')
      .option('--new <phrase>', 'what takes its place')
      .option('--append <text>', 'add this to the end')
      .option('--title <title>', 'a new title')
      .option('--type <type>', 'a new type, such as decision or preference')
      .option('--tag <tag>', 'add tags', toList)
      .option('--untag <tag>', 'remove tags', toList)
      .option('--importance <0-1>', 'from 0 to 1', toNumber)
      .option('--valid-until <date>', 'mark it as expired after that date; "never" clears it')
      .option('--private', 'keep it from every team, and take it back from one that has it')
      .addOption(new Option('--shared', 'let the teams that sync its scope have it').conflicts('private'))
      .addOption(
        new Option('--scope <scope>', 'move it out of its workspace').choices(['global', 'personal']),
      )
      .addOption(
        new Option('--workspace <name>', 'move it to a workspace, by id, name or folder').conflicts('scope'),
      )
      .action(async (memory_id: string, words: string[], options: EditOptions) => {
        const {
          old,
          new: replacement,
          tag,
          untag,
          validUntil,
          shared,
          content: given = words.join(' ') || undefined,
          ...fields
        } = options;
        if (given === undefined && Object.keys(options).length === 0)
          program.error('Say what to change: give the new text, or --old and --new, or another option.');
        if ((old === undefined) !== (replacement === undefined))
          program.error('Give --old and --new together.');
        const content = given === '-' ? await readPipedText() : given;
        if (content?.trim() === '') program.error('The new text is empty. Nothing was changed.');
        await perform(async (run) => {
          const json = await run('update_memory', {
            ...fields,
            memory_id,
            content,
            edits: old === undefined ? undefined : [{ old, new: replacement ?? '' }],
            private: shared ? false : fields.private,
            add_tags: tag,
            remove_tags: untag,
            valid_until: validUntil === 'never' ? null : validUntil,
          });
          return {
            json,
            text: `Updated: ${json.memory.title}${json.shared_with?.length ? `\n${describeAudience(json.shared_with)}` : ''}`,
          };
        });
      });

    registerSwitch(program, 'pin', 'pinned', 'keep memories in every briefing');
    registerSwitch(program, 'done', 'done', 'close tasks or problems');
  },
};

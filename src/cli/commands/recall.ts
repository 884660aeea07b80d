import { Option } from 'commander';
import type { MemoryType } from '../../shared/memory';
import {
  MODEL_CHOICES,
  type Hit,
  type IndexStatus,
  type RecallSettings,
} from '../../shared/operations/recall';
import { describeOutdated } from '../../shared/outdated';
import { perform, toList, toNumber, type CommandGroup } from '../command';
import { table } from '../output';
import { describePassage } from './conversations';

interface RecallOptions {
  limit?: number;
  asOf?: string;
  offset?: number;
  type?: MemoryType[];
  tag?: string[];
  all?: boolean;
  workspace?: string;
}

function describeHit({ id, title, snippet, why, ...hit }: Hit): string {
  const flag = (label: string, mentions: Hit['solved_by'] = []): string[] =>
    mentions.map((other) => `${label} ${other.title} (${other.id})`);
  return [
    title,
    ...(snippet === title ? [] : [snippet.replace(/\s+/g, ' ')]),
    ...(hit.workspace_name ? [`In ${hit.workspace_name}`] : []),
    ...(hit.author ? [`By ${hit.author}`] : []),
    ...(hit.outdated ? [`Outdated: ${describeOutdated(hit.outdated)}`] : []),
    ...(hit.done ? ['Done'] : []),
    ...(hit.due ? [`Due ${hit.due}`] : []),
    ...(hit.condition ? [`Holds: ${hit.condition}`] : []),
    ...flag('Superseded by', hit.superseded_by),
    ...flag('Solved by', hit.solved_by),
    ...flag('Tried, and failed:', hit.tried),
    ...flag('Contradicts', hit.contradicts),
    [id, ...why].join(' · '),
  ].join('\n  ');
}

function statusRows({ summary, problem, models, ...index }: IndexStatus): [string, string][] {
  const number = (value: number): string => value.toLocaleString('en');
  const embedded = models.length ? `, ${number(index.embedded)} by meaning` : '';
  const rows: [string, string][] = [
    ['Search', problem ? `${summary} ${problem.remediation}` : summary],
    ...(index.languages.length ? [['Languages', index.languages.join(', ')] as [string, string]] : []),
    ['Index', `${index.status}: ${number(index.full_text_indexed)} by words${embedded}`],
  ];
  return models.length ? [...rows, ['Models', `${models.join(', ')} in ${index.models_folder}`]] : rows;
}

export const recallCommands: CommandGroup = {
  register(program) {
    program
      .command('recall')
      .description('find the memories that best answer a question')
      .argument('<query...>')
      .option('--limit <count>', 'up to this many; default: those that are relevant', toNumber)
      .option('--as-of <date>', 'what held at that date, such as 2026-03-01')
      .option('--offset <count>', 'how many to skip', toNumber)
      .option('--type <type>', 'only these types', toList)
      .option('--tag <tag>', 'only memories with one of these tags', toList)
      .option('--all', 'search every workspace')
      .option('--workspace <name>', 'another workspace, by id, name or folder')
      .action((words: string[], { type, tag, all, asOf, ...options }: RecallOptions) =>
        perform(async (run) => {
          const filter = { memory_types: type, tags: tag, scope: all ? ('all' as const) : undefined };
          const json = await run('recall_memories', {
            ...options,
            ...filter,
            as_of: asOf,
            query: words.join(' '),
          });
          const unknown = json.unknown_words?.length
            ? ` No memory has: ${json.unknown_words.join(', ')}.`
            : '';
          const passages = json.passages?.map(describePassage) ?? [];
          const memories =
            json.memories.map(describeHit).join('\n\n') ||
            `No memory matches.${passages.length ? '' : unknown}`;
          return {
            json,
            text: [memories, ...(passages.length ? ['From conversations:'] : []), ...passages].join('\n\n'),
          };
        }),
      );

    program
      .command('index')
      .description('bring the search indexes up to date, fetching models if need be')
      .addOption(new Option('--model <name>', 'choose the model, from now on').choices(MODEL_CHOICES))
      .option('--rerank', 'rerank the best matches, from now on (the default)')
      .option('--no-rerank', 'do not rerank, from now on: quicker, and a little less exact')
      .option('--rebuild', 'make the indexes anew')
      .action(({ rebuild, ...settings }: Partial<RecallSettings> & { rebuild?: boolean }) =>
        perform(async (run) => {
          if (Object.keys(settings).length) await run('set_recall_settings', settings);
          const json = await run('update_index', { rebuild });
          return { json, text: table(statusRows(json)) };
        }),
      );
  },

  async status(run) {
    const search = await run('get_index_status', {});
    return { json: { search }, rows: statusRows(search) };
  },
};

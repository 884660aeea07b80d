import { Option } from 'commander';
import { authorName, spokenName } from '../../shared/author-words';
import type { MemoryType } from '../../shared/memory';
import type { Output } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { relationshipCategory } from '../../shared/relationship-types';
import { describeAudience, PERSONAL } from '../../shared/scopes';
import { perform, toList, toNumber, type CommandGroup } from '../command';
import { table } from '../output';
import { readPipedText } from '../standard-input';

interface AddOptions {
  title?: string;
  type?: MemoryType;
  tag?: string[];
  importance?: number;
  global?: boolean;
  personal?: boolean;
  private?: boolean;
  shared?: boolean;
  workspace?: string;
  replaces?: string[];
  validUntil?: string;
}

const isKnownType = (name: string): boolean => relationshipCategory(name) !== 'custom';

function describeMemory({ memory, links, shared_with = [] }: Output<'get_memory'>): string {
  const { updated_at, updated_by } = memory;
  const facts = [
    ['Id', memory.id],
    ['Type', memory.type],
    [
      'Scope',
      memory.workspace === PERSONAL
        ? 'personal'
        : `${memory.workspace ?? 'global'}${memory.private ? ', private' : ''}`,
    ],
    ['Seen by', ['you', ...shared_with.map((team) => `the team “${team}”`)].join(', ')],
    ['Author', memory.author ?? ''],
    ['Tags', memory.tags.join(', ')],
    [
      'Updated',
      `${updated_at} by ${updated_by.colleague ? spokenName(updated_by) : authorName(updated_by)} on ${updated_by.device}`,
    ],
    ['State', [memory.pinned && 'pinned', memory.done && 'done'].filter(Boolean).join(', ')],
    ['Valid until', memory.valid_until ?? ''],
    ['In the trash', memory.trashed_at ?? ''],
  ];
  const linked = links.map(({ direction, relationship, memory: other }) => [
    `${direction === 'outgoing' ? '→' : '←'} ${relationship.type}`,
    other.id,
    other.title,
  ]);
  return [memory.title, table(facts.filter(([, value]) => value)), memory.content, table(linked)]
    .filter(Boolean)
    .join('\n\n');
}

export const memoryCommands: CommandGroup = {
  register(program) {
    program
      .command('add')
      .description("store a memory, in this folder's workspace if it is a git repository")
      .argument('[text...]', 'the text; without it, or with -, standard input is read')
      .option('--title <title>', 'default: the first line')
      .option('--type <type>', 'such as decision, preference, problem or solution')
      .option('--tag <tag>', 'repeat it, or separate tags with commas', toList)
      .option('--importance <0-1>', 'default: 0.5', toNumber)
      .option('--global', 'make it visible in every workspace')
      .addOption(
        new Option('--personal', 'keep it out of every workspace').conflicts([
          'global',
          'workspace',
          'shared',
        ]),
      )
      .option('--private', 'keep it from every team, as a preference is by default')
      .addOption(
        new Option('--shared', 'let a team have it although it is a preference').conflicts('private'),
      )
      .option('--workspace <name>', 'another workspace, by id, name or folder')
      .option('--replaces <id>', 'a memory that this one makes outdated', toList)
      .option('--valid-until <date>', 'mark it as expired after that date')
      .action(
        async (words: string[], { tag, global, personal, shared, validUntil, ...options }: AddOptions) => {
          const given = words.join(' ');
          const readsInput = given === '-' || (!given && !process.stdin.isTTY);
          const content = readsInput ? await readPipedText() : given;
          await perform(async (run) => {
            const json = await run('store_memory', {
              ...options,
              content,
              tags: tag,
              valid_until: validUntil,
              scope: global ? 'global' : personal ? 'personal' : undefined,
              private: shared ? false : options.private,
            });
            const similar = json.similar.map(({ id, title }) => `\nSimilar: ${id}  ${title}`).join('');
            const { shared_with: teams = [], memory } = json;
            const audience = teams.length || memory.private ? `\n${describeAudience(teams)}` : '';
            const hint = similar && '\nIf this replaces one, run it again with --replaces ID.';
            return {
              json,
              text: `${json.created ? 'Stored' : 'Already stored'}: ${json.memory.id}${audience}${similar}${hint}`,
            };
          });
        },
      );

    program
      .command('show')
      .description('print a memory with its links')
      .argument('<id>')
      .action((memory_id: string) =>
        perform(async (run) => {
          const json = await run('get_memory', { memory_id, include_trashed: true });
          return { json, text: describeMemory(json) };
        }),
      );

    program
      .command('link')
      .description('link two memories, read as "from TYPE to"')
      .argument('<from>', 'the id of a memory')
      .argument('<to>', 'the id of another')
      .argument('[type]', 'such as SOLVES, DEPENDS_ON or SUPERSEDES; it may also stand between the ids')
      .option('--type <type>', 'the same as the third argument', 'RELATED_TO')
      .option('--context <text>', 'when or how the link holds')
      .option('--strength <0-1>', 'default: 0.5', toNumber)
      .action(
        (
          from: string,
          second: string,
          third: string | undefined,
          options: { type: string; context?: string; strength?: number },
        ) =>
          perform(async (run) => {
            // As it reads: `loci link A SOLVES B`.
            const isInfix = third !== undefined && isKnownType(second) && !isKnownType(third);
            const [to, type] = isInfix ? [third, second] : [second, third];
            const ends = { from_memory_id: from, to_memory_id: to, relationship_type: type ?? options.type };
            const json = await run('create_relationship', { ...options, ...ends });
            return {
              json,
              text: `${json.created ? 'Linked' : 'Already linked'}: ${from} ${json.relationship.type} ${to}`,
            };
          }),
      );
  },

  async status(run) {
    const json = await run('get_status', {});
    const held = [plural(json.memories, 'memory'), plural(json.relationships, 'relationship')];
    if (json.trashed) held.push(`${json.trashed.toLocaleString('en')} in the trash`);
    if (json.conflicts) held.push(plural(json.conflicts, 'conflict'));
    return {
      json,
      rows: [
        ['Database', json.database],
        ['Workspace', json.workspace ?? 'none (global)'],
        ['Holds', held.join(', ')],
      ],
    };
  },
};

import type { Command } from 'commander';
import type { Passage, PassageHit } from '../../shared/conversation';
import type { Input, Output, Run } from '../../shared/operations';
import type { ConversationSettings } from '../../shared/operations/conversations';
import { plural } from '../../shared/plural';
import { localDay } from '../../shared/time';
import { perform, toNumber, toSwitch, type CommandGroup } from '../command';
import { describeTraces, isConfirmed } from '../confirm';
import { table, type Result } from '../output';
import { lines } from './backup';

const WHOLE = { before: 0, after: 1_000 };

const speaker = ({ role }: Passage, client: string): string => (role === 'user' ? 'You' : client);

export const describePassage = ({ conversation, ...passage }: PassageHit): string =>
  `${speaker(passage, conversation.client)}, ${localDay(Date.parse(passage.at))}, in “${conversation.title}”\n  ${passage.text.replace(/\s+/g, ' ')}\n  loci conversations show ${passage.id}`;

function describeSettings({
  paused,
  keep_days,
  excluded,
  sync,
  conversations,
}: ConversationSettings): string {
  return [
    `${conversations.toLocaleString('en')}, kept ${keep_days ? `for ${plural(keep_days, 'day')}` : 'for ever'}`,
    sync === 'on' ? 'synced through your remote' : 'not synced',
    paused && 'capture is paused',
    excluded.length > 0 && `none from ${excluded.join(', ')}`,
  ]
    .filter(Boolean)
    .join('; ');
}

async function change(
  run: Run,
  input: Input<'set_conversation_settings'>,
  ...more: (string | false)[]
): Promise<Result> {
  const json = await run('set_conversation_settings', input);
  return { json, text: lines(`Conversations: ${describeSettings(json)}.`, ...more) };
}

async function show(run: Run, id: string, around: number | undefined): Promise<Result> {
  const first = await run('get_conversation', { id, before: 0, after: 0 });
  const isWhole = around === undefined && first.conversation.id === id;
  const json = await run('get_conversation', {
    id,
    ...(isWhole ? WHOLE : { before: around ?? 3, after: around ?? 3 }),
  });
  while (isWhole && json.has_later) {
    const next = await run('get_conversation', { id: json.passages.at(-1)?.id ?? id, ...WHOLE });
    json.passages.push(...next.passages.slice(1));
    json.has_later = next.has_later;
  }
  const { title, client, id: own } = json.conversation;
  const said = json.passages.map(
    (passage) =>
      `${speaker(passage, client)}, ${localDay(Date.parse(passage.at))} (${passage.id}):\n${passage.text}`,
  );
  const rest = json.has_earlier || json.has_later ? [`All of it: loci conversations show ${own}`] : [];
  return { json, text: [title, ...said, ...rest].join('\n\n') };
}

async function erase(
  command: Command,
  run: Run,
  selection: Input<'erase_conversations'>,
  yes: boolean | undefined,
): Promise<Result> {
  const { conversations } = await run('count_conversations', selection);
  if (
    !yes &&
    conversations > 0 &&
    !(await isConfirmed(
      `Delete ${plural(conversations, 'conversation')} permanently, here and on every synced device? This cannot be undone.`,
    ))
  )
    command.error(
      `Nothing was changed. Deleting ${plural(conversations, 'conversation')} cannot be undone, so it needs a yes, or --yes.`,
    );
  const json = await run('erase_conversations', selection);
  const done = `Deleted ${plural(json.erased, 'conversation')} permanently, here and on any synced device. A client's own transcripts are not Loci's, and stay.`;
  return { json, text: lines(done, describeTraces(json)) };
}

export const conversationCommands: CommandGroup = {
  register(program) {
    const group = program
      .command('conversations')
      .description('list the conversations that Loci keeps, the latest first');
    const command = (usage: string, description: string): Command =>
      group.command(usage).description(description);
    group
      .command('list', { isDefault: true })
      .description('the same')
      .option('--all', 'of every workspace')
      .option('--limit <count>', 'default: 50', toNumber)
      .action(({ all, limit }: { all?: boolean; limit?: number }) =>
        perform(async (run) => {
          const json = await run('list_conversations', { scope: all ? 'all' : undefined, limit });
          const rows = json.conversations.map(({ id, updated_at, client, title }) => [
            id,
            localDay(Date.parse(updated_at)),
            client,
            title,
          ]);
          const more =
            json.total > rows.length && `… and ${(json.total - rows.length).toLocaleString('en')} more.`;
          return {
            json,
            text: lines(table(rows) || 'No conversation is kept here. `loci imports` finds past ones.', more),
          };
        }),
      );
    command('show <id>', 'read a conversation, or what was said around a passage')
      .option('--around <count>', 'passages on each side; default: 3', toNumber)
      .action((id: string, { around }: { around?: number }) => perform((run) => show(run, id, around)));
    command('pause', 'keep nothing that is said from now on').action(() =>
      perform((run) => change(run, { paused: true })),
    );
    command('resume', 'keep conversations again; what was said meanwhile stays out').action(() =>
      perform((run) => change(run, { paused: false })),
    );
    command('exclude [project]', 'keep nothing that is said in a project; default: this folder').action(
      (exclude: string = '.') =>
        perform((run) =>
          change(
            run,
            { exclude },
            'What is kept of it already stays, until `loci conversations erase --project`.',
          ),
        ),
    );
    command('include [project]', 'keep its conversations again; what was said meanwhile stays out').action(
      (include: string = '.') => perform((run) => change(run, { include })),
    );
    command(
      'keep <days>',
      'delete each conversation this many days after its last word, on every synced device, or keep them `forever`',
    )
      .option('-y, --yes', 'do not ask')
      .action((days: string, { yes }: { yes?: boolean }, own: Command) =>
        perform(async (run) => {
          if (days === 'forever') return change(run, { keep_days: null });
          if (!/^\d+$/.test(days)) own.error('Give a number of days, or `forever`.');
          const { json, text } = await erase(own, run, { older_than_days: Number(days) }, yes);
          return change(
            run,
            { keep_days: Number(days) },
            (json as Output<'erase_conversations'>).erased > 0 && text,
          );
        }),
      );
    command(
      'sync',
      'sync this device’s conversations through your own remote, or stop; a team’s never gets them',
    )
      .argument('<on|off>', '', toSwitch)
      .action((sync: boolean) =>
        perform((run) =>
          change(run, { sync }, !sync && 'What was sent stays on the remote until you erase it.'),
        ),
      );
    command('erase [id...]', 'delete conversations permanently, here and on every synced device')
      .option('--project [project]', 'all of a project’s; default: this folder')
      .option('--all', 'every one')
      .option('-y, --yes', 'do not ask')
      .action(
        (
          conversation_ids: string[],
          { project, all, yes }: { project?: string | true; all?: boolean; yes?: boolean },
          own: Command,
        ) => {
          if (conversation_ids.length === 0 && !project && !all)
            own.error('Name the conversations by id, or add --project or --all.');
          return perform((run) =>
            erase(own, run, { conversation_ids, all, workspace: project === true ? '.' : project }, yes),
          );
        },
      );
  },

  async status(run) {
    const conversations = await run('get_conversation_settings', {});
    return { json: { conversations }, rows: [['Conversations', describeSettings(conversations)]] };
  },
};

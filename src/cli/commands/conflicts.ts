import { readFile, stat } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import { authorName, spokenName } from '../../shared/author-words';
import type { Output } from '../../shared/operations';
import type { Conflict, ConflictVersion } from '../../shared/operations/conflicts';
import { onStore, type CommandGroup } from '../command';

const CONFLICTS_AT_ONCE = 1_000;

function describeVersion(name: string, version: ConflictVersion): string {
  const { created_by: by, created_at: at, title, summary, content, tags = [] } = version;
  const heading = `--- ${name}: by ${by.colleague ? spokenName(by) : authorName(by)} on ${by.device}, ${at}`;
  return [
    heading,
    content.includes(title) ? '' : `Title: ${title}`,
    summary && `Summary: ${summary}`,
    tags.length > 0 && `Tags: ${tags.join(', ')}`,
    content,
  ]
    .filter(Boolean)
    .join('\n');
}

const describeConflict = ({ memory_id, title, current, other, taken_back_by }: Conflict): string =>
  [
    `${memory_id}  ${title}`,
    current
      ? describeVersion('current', current)
      : `--- current: ${taken_back_by ? `taken back by ${taken_back_by}` : 'deleted permanently on another device'}`,
    describeVersion('other', other),
  ].join('\n');

/** In whatever encoding an editor or a shell saved it. */
async function readMerge(path: string): Promise<string> {
  const [{ TextFile, MAX_RECORD_LENGTH }, { Reading }] = await Promise.all([
    import('../../core/features/transfer/read/text-file'),
    import('../../core/features/transfer/read/reading'),
  ]);
  // A pipe can be read only once, and telling the encoding takes several passes.
  if (!(await stat(path)).isFile()) return (await readFile(path, 'utf8')).replace(/^\uFEFF/, '');
  return new TextFile(path, new Reading()).head(MAX_RECORD_LENGTH);
}

function registerConflicts(program: Command): void {
  const conflicts = program
    .command('conflicts')
    .description('list the edits that overlap, each with both texts')
    .action(() =>
      onStore(async (run) => {
        const json: Output<'list_conflicts'> = { conflicts: [], total: 1 };
        for (let offset = 0; offset < json.total; offset += CONFLICTS_AT_ONCE) {
          const page = await run('list_conflicts', { limit: CONFLICTS_AT_ONCE, offset });
          Object.assign(json, { conflicts: [...json.conflicts, ...page.conflicts], total: page.total });
        }
        const next =
          'Settle one with `loci conflicts resolve ID --keep current|other`, or with `--merge FILE`.';
        return {
          json,
          text: json.total ? [...json.conflicts.map(describeConflict), next].join('\n\n') : 'No conflicts.',
        };
      }),
    );

  conflicts
    .command('resolve')
    .description('keep either text, or a merge; both stay in the history')
    .argument('<id>', "the memory's id")
    .addOption(
      new Option('--keep <text>', 'which text to keep').choices(['current', 'other']).conflicts('merge'),
    )
    .option('--merge <file>', 'a file with the merged content')
    .action(
      async (
        memory_id: string,
        { keep, merge }: { keep?: 'current' | 'other'; merge?: string },
        command: Command,
      ) => {
        if (!keep && !merge) command.error('Give --keep or --merge.');
        const content =
          merge && (await readMerge(merge).catch(() => command.error(`The file ${merge} cannot be read.`)));
        await onStore(async (run) => {
          const json = await run('resolve_conflict', {
            memory_id,
            keep: keep ?? 'merge',
            content,
          });
          if (!json.memory) return { json, text: 'Discarded.' };
          const { id, conflicted } = json.memory;
          return { json, text: `Resolved: ${id}${conflicted ? '\nIt has another conflict.' : ''}` };
        });
      },
    );
}

export const conflictCommands: CommandGroup = { register: registerConflicts };

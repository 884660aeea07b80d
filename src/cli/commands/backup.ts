import { InvalidArgumentError, Option } from 'commander';
import { authorName } from '../../shared/author-words';
import type { Output, Run } from '../../shared/operations';
import type { Backup } from '../../shared/operations/backup';
import type { EditorRole, Reversal } from '../../shared/operations/undo';
import { plural } from '../../shared/plural';
import {
  BACKUP_WORDS,
  describeBytes,
  describeRecovery,
  LOST_STORE,
  remedyForLostStore,
  utcTime,
} from '../../shared/recovery-words';
import { describeReversal } from '../../shared/undo-words';
import { perform, type CommandGroup } from '../command';
import { table, type Result } from '../output';

const MAX_SHOWN_CHANGES = 20;
const UNIT_MS: Record<string, number> = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

interface RewindOptions {
  role?: EditorRole;
  since?: string;
  until?: string;
  dryRun?: boolean;
}

/** These commands must work on a damaged store, which finding the workspace would open. */
export const performAnywhere = (work: (run: Run) => Promise<Result>): Promise<void> =>
  perform(work, { inWorkspace: false });

export const lines = (...parts: (string | false | 0 | null | undefined)[]): string =>
  parts.filter(Boolean).join('\n');

export const backupTable = (backups: readonly Backup[]): string =>
  table(
    backups.map(({ created_at, reason, bytes, file, damaged }) => [
      utcTime(created_at),
      BACKUP_WORDS[reason] + (damaged ? ', damaged' : ''),
      describeBytes(bytes),
      file,
    ]),
  );

/** `90s`, `30m`, `2h`, `3d` and `1w` count back from now. A date is left for the operation to read. */
function toInstant(text: string): string {
  const [, amount, unit = ''] =
    /^(\d+(?:\.\d+)?) ?(s|m|h|d|w)(?:ec(?:ond)?s?|in(?:ute)?s?|ours?|ays?|eeks?)?(?: ago)?$/i.exec(
      text.trim(),
    ) ?? [];
  if (amount === undefined) {
    if (/^\s*\d{4}/.test(text)) return text;
    throw new InvalidArgumentError('Give a span such as 30m, 2h or 3d, or a time such as 2026-03-01T09:30Z.');
  }
  const instant = new Date(Date.now() - Number(amount) * (UNIT_MS[unit.toLowerCase()] ?? 0));
  if (!(instant.getTime() >= 0)) throw new InvalidArgumentError('That is too long ago.');
  return instant.toISOString();
}

function describeChanges(reversal: Reversal, done: string): string {
  const { dry_run, changes, memories, undo } = reversal;
  const summary = describeReversal(reversal);
  if (summary.length === 0) return 'Nothing to change.';
  const shown = changes.slice(0, MAX_SHOWN_CHANGES);
  const more = Object.values(memories).reduce((sum, count) => sum + count) - shown.length;
  return lines(
    `${dry_run ? 'Preview' : done}: ${summary.join('; ')}.`,
    table(
      shown.map(({ action, memory_id, title, fields }) => [
        ` ${action}`,
        memory_id,
        title + (fields.length ? ` (${fields.join(', ')})` : ''),
      ]),
    ),
    more > 0 && ` and ${more.toLocaleString('en')} more`,
    dry_run && 'Nothing was changed. Run it again without --dry-run.',
    undo &&
      `To undo it: loci rewind ${undo.client} --role ${undo.role} --since ${undo.since} --until ${undo.until}`,
  );
}

function describeRestore(restore: Output<'restore_backup'>): string {
  const { dry_run, damaged, recovery, held, erased } = restore;
  if (damaged && dry_run)
    return `The store is damaged. A restore would set it aside, salvage what it can, and apply the ${plural(held, 'memory')} of this backup.`;
  return lines(
    recovery &&
      lines(
        `The store was damaged, and is set aside as ${recovery.set_aside}`,
        ...describeRecovery(recovery),
      ),
    describeChanges(restore, 'Restored'),
    erased && `Left out: ${plural(erased, 'memory')} deleted permanently.`,
  );
}

async function showEditors(run: Run): Promise<Result> {
  const json = await run('list_editors', {});
  const rows = json.editors.map(({ edits, last_edit_at, ...editor }) => [
    authorName(editor),
    plural(edits, 'edit'),
    `last ${last_edit_at}`,
  ]);
  const text = rows.length
    ? `${table(rows)}\n\nPreview with \`loci rewind CLIENT --since 2h --dry-run\`.`
    : 'There are no edits to rewind.';
  return { json, text };
}

export const backupCommands: CommandGroup = {
  register(program) {
    program
      .command('backup')
      .description('save a verified copy of the store')
      .argument('[file]', 'a file or a folder (default: the backup folder)')
      .option('--force', 'replace a file that is not a backup')
      .action((file: string | undefined, { force }: { force?: boolean }) =>
        performAnywhere(async (run) => {
          const json = await run('create_backup', { file, overwrite: force });
          const talk = json.conversations ? ` and ${plural(json.conversations, 'conversation')}` : '';
          return {
            json,
            text: `Backed up ${plural(json.memories, 'memory')}${talk} to ${json.file} (${describeBytes(json.bytes)}, verified)`,
          };
        }),
      );

    program
      .command('backups')
      .description('list the backups, newest first')
      .option('--dismiss', 'stop warning that there are backups of an earlier store')
      .action(({ dismiss }: { dismiss?: boolean }) =>
        performAnywhere(async (run) => {
          if (dismiss) await run('dismiss_lost_store', {});
          const json = await run('list_backups', {});
          return {
            json,
            text: backupTable(json.backups) || 'There is no backup yet. `loci backup` makes one.',
          };
        }),
      );

    program
      .command('restore')
      .description('bring memories back to how a backup has them; newer memories stay')
      .argument('<file>')
      .option('--dry-run', 'show what would change, and change nothing')
      .action((file: string, { dryRun }: { dryRun?: boolean }) =>
        performAnywhere(async (run) => {
          const json = await run('restore_backup', { file, dry_run: dryRun });
          return { json, text: describeRestore(json) };
        }),
      );

    program
      .command('rewind')
      .description('undo what one client did since a time, or list the clients')
      .argument('[client]', 'its name, as history shows it')
      .addOption(
        new Option('--role <role>', 'whose edits, if a client goes by a name that yours have too').choices([
          'client',
          'person',
        ]),
      )
      .option('--since <time>', 'such as 30m, 2h, 3d or 2026-03-01T09:30Z', toInstant)
      .option('--until <time>', 'default: now', toInstant)
      .option('--dry-run', 'show what would change, and change nothing')
      .action((client: string | undefined, options: RewindOptions) => {
        const { role, since, until, dryRun } = options;
        if (client !== undefined && since === undefined)
          program.error('Say how far back to go with --since, such as --since 2h.');
        if (client === undefined && since !== undefined)
          program.error('Name the client. `loci rewind` alone lists them.');
        return performAnywhere(async (run) => {
          if (client === undefined || since === undefined) return showEditors(run);
          const json = await run('rewind', { client, role, since, until, dry_run: dryRun });
          return { json, text: describeChanges(json, 'Rewound') };
        });
      });
  },

  async status(run) {
    const last = (await run('list_backups', {})).backups.find(({ reason }) => reason !== 'damaged');
    const { backup: lost } = await run('get_lost_store', {});
    const warning: [string, string][] = lost
      ? [['Warning', `${LOST_STORE} ${remedyForLostStore(lost.file)}`]]
      : [];
    return {
      json: { last_backup: last?.created_at ?? null, backup_of_lost_store: lost?.file ?? null },
      rows: [['Last backup', last?.created_at ?? 'none yet'], ...warning],
    };
  },
};

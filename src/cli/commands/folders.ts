import { Option } from 'commander';
import { describeLeftOut, describeSync, FOLDER_TROUBLES } from '../../shared/folder-words';
import type { LinkedFolder, SyncedFolder } from '../../shared/operations/folders';
import { plural } from '../../shared/plural';
import { defaultWorkspaceName } from '../../shared/scopes';
import { describeScope } from '../../shared/transfer-words';
import { perform, type CommandGroup } from '../command';
import { table } from '../output';

const MAX_PROBLEMS_SHOWN = 20;

interface AddOptions {
  workspace?: string;
  global?: boolean;
  personal?: boolean;
  private?: boolean;
  readOnly?: boolean;
  bothWays?: boolean;
  newFiles?: boolean;
  writeInstructions?: boolean;
  mask?: boolean;
}

function describeEdits({ read_only, new_files, write_instructions, teams }: LinkedFolder): string {
  if (read_only) return 'Read-only: edits made in Loci stay there.';
  return [
    `Edits by you${teams.length ? ', your team' : ''} and your AI clients are written to the files`,
    write_instructions ? '.' : ', except to instruction files.',
    new_files ? ' New memories become files.' : '',
  ].join('');
}

function describeFolder(folder: LinkedFolder): string {
  const { path, workspace, notes, masks } = folder;
  return table([
    ['Folder', path],
    ['Notes', notes.toLocaleString('en')],
    ['Scope', describeScope({ ...folder, name: defaultWorkspaceName(workspace ?? '') })],
    ['Edits', describeEdits(folder)],
    ...(masks ? [['Credentials', 'Masked in Loci, and kept in the files.']] : []),
  ]);
}

function troublesOf({ state, problems, total_problems }: LinkedFolder): string[] {
  const shown = problems.slice(0, MAX_PROBLEMS_SHOWN).map(({ file, cause }) => `${file}: ${cause}`);
  const more = total_problems - shown.length;
  return [
    FOLDER_TROUBLES[state] ?? [],
    shown,
    more > 0 ? `… and ${more.toLocaleString('en')} more.` : [],
  ].flat();
}

const outcomeOf = (folder: SyncedFolder): string[] =>
  [
    folder.state === 'ok' ? describeSync(folder) : [],
    troublesOf(folder),
    folder.erased > 0
      ? `Not read: ${plural(folder.erased, 'note')} deleted permanently in Loci, or taken back by a colleague. \`loci folder sync --include-erased\` brings deleted notes back.`
      : [],
  ].flat();

const NONE = 'No folder is linked. `loci folder add PATH` links one.';

export const folderCommands: CommandGroup = {
  register(program) {
    const group = program.command('folder').description('keep folders of notes and their memories in step');
    group
      .command('add <path>')
      .description('link a folder of notes, or change the choices for one that is linked')
      .addOption(
        new Option('--workspace <name>', 'keep its memories in this workspace').conflicts([
          'global',
          'personal',
        ]),
      )
      .addOption(
        new Option(
          '--global',
          'keep them in the global scope: the default, unless you imported it elsewhere',
        ).conflicts('personal'),
      )
      .option('--personal', 'keep them in the personal scope')
      .option('--private', 'keep them from a team')
      .addOption(
        new Option('--read-only', 'never change a file').conflicts([
          'bothWays',
          'newFiles',
          'writeInstructions',
        ]),
      )
      .option('--both-ways', 'write edits made in Loci to the files: the default')
      .option('--new-files', 'make a note of each new memory of the scope')
      .option('--no-new-files', 'make none: the default')
      .option('--write-instructions', 'also write to CLAUDE.md, AGENTS.md and rules')
      .option('--no-write-instructions', 'only read those: the default')
      .option('--mask', 'mask credentials in the memories: the default if the scope syncs to a team')
      .option('--no-mask', 'keep credentials in the memories')
      .action((path: string, options: AddOptions) =>
        perform(async (run) => {
          const folder = await run('link_folder', {
            path,
            workspace: options.workspace,
            scope: options.global ? 'global' : options.personal ? 'personal' : undefined,
            private: options.private,
            read_only: options.bothWays ? false : options.readOnly,
            new_files: options.newFiles,
            write_instructions: options.writeInstructions,
            mask: options.mask,
          });
          const leftOut = describeLeftOut(folder);
          const lines = [describeFolder(folder), '', ...outcomeOf(folder), ...(leftOut ? [leftOut] : [])];
          return { json: folder, text: lines.join('\n') };
        }),
      );

    group
      .command('sync [path]')
      .description('bring the linked folders and their memories up to date, once')
      .option('--include-erased', 'also read the notes whose memories you deleted permanently')
      .action((path: string | undefined, { includeErased }: { includeErased?: boolean }) =>
        perform(async (run) => {
          const json = await run('sync_folders', { path, include_erased: includeErased });
          const texts = json.folders.map((folder) => [folder.path, ...outcomeOf(folder)].join('\n  '));
          return { json, text: texts.join('\n') || NONE };
        }),
      );

    group
      .command('list', { isDefault: true })
      .description('list the linked folders, and the notes that are not in step')
      .action(() =>
        perform(async (run) => {
          const json = await run('list_folders', {});
          const texts = json.folders.map((folder) =>
            [describeFolder(folder), ...troublesOf(folder)].join('\n'),
          );
          return { json, text: texts.join('\n\n') || NONE };
        }),
      );

    group
      .command('remove <path>')
      .description('unlink a folder; its files and its memories stay')
      .option('--trash', 'move its memories to the trash')
      .action((path: string, { trash }: { trash?: boolean }) =>
        perform(async (run) => {
          const json = await run('unlink_folder', { path, trash });
          const memories = trash
            ? `${plural(json.trashed, 'memory')} moved to the trash.`
            : 'Its memories stay.';
          return { json, text: `Unlinked ${json.path}. No file was changed. ${memories}` };
        }),
      );
  },

  async status(run) {
    const { folders } = await run('list_folders', {});
    const rows = folders.map(({ path, state, notes, total_problems }): [string, string] => [
      'Linked folder',
      `${path}: ${state === 'ok' ? plural(notes, 'note') : state}${total_problems ? `, ${total_problems} not in step` : ''}`,
    ]);
    return { json: { folders }, rows };
  },
};

import { plural } from '../../shared/plural';
import type { CommandGroup } from '../command';
import { backupCommands, backupTable, lines, performAnywhere } from './backup';
import { healthCommands } from './health';

async function isConfirmed(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = (await import('node:readline/promises')).createInterface(process.stdin, process.stderr);
  try {
    return /^y(es)?$/i.test((await terminal.question(`${question} [y/N] `)).trim());
  } finally {
    terminal.close();
  }
}

export const safetyCommands: CommandGroup = {
  register(program) {
    healthCommands.register?.(program);
    backupCommands.register?.(program);

    program
      .command('erase')
      .description('delete memories for good, with their history and links, here and on every synced device')
      .argument('[id...]')
      .option('--trash', 'everything in the trash')
      .option('-y, --yes', 'do not ask')
      .action(async (ids: string[], { trash, yes }: { trash?: boolean; yes?: boolean }) => {
        if (ids.length === 0 && !trash) program.error('Name the memories by id, or add --trash.');
        const named = [
          ids.length > 0 && plural(ids.length, 'memory'),
          trash && 'everything in the trash',
        ].filter(Boolean);
        if (!yes && !(await isConfirmed(`Delete ${named.join(' and ')} for good? This cannot be undone.`)))
          program.error('Nothing was deleted. It cannot be undone, so it needs a yes, or --yes.');
        await performAnywhere(async (run) => {
          // A mistyped id stops it before anything is deleted.
          for (const memory_id of ids)
            await run('get_memory', { memory_id, include_trashed: true, count_use: false });
          const json = await run('erase_memories', { memory_ids: ids, empty_trash: trash });
          const text = lines(
            `Deleted ${plural(json.erased_ids.length, 'memory')} for good.`,
            !json.wiped &&
              'Traces remain, because the file is busy or the disk is full. Loci goes on trying to wipe them.',
            json.awaits_sync && 'The remote keeps the text until the next sync.',
            json.backups.length > 0 &&
              `The text is still in ${plural(json.backups.length, 'backup')}, which you may want to delete:`,
            backupTable(json.backups),
          );
          return { json, text };
        });
      });
  },
  status: backupCommands.status,
};

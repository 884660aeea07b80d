import { once } from 'node:events';
import type { ExportFormat } from '../../shared/operations/transfer';
import { perform, type CommandGroup } from '../command';

export const transferCommands: CommandGroup = {
  register(program) {
    program
      .command('import')
      .description('take in memories from a file or folder; the format is found from its content')
      .argument('<file>')
      .option('--dry-run', 'show what would happen, and change nothing')
      .option('--workspace <name>', 'put them in this workspace, by id, name or folder')
      .action((path: string, { dryRun, workspace }: { dryRun?: boolean; workspace?: string }) =>
        perform(async (run) => {
          const json = await run('import_memories', { path, dry_run: dryRun, workspace });
          return { json, text: `${json.memories.added} added, ${json.total_problems} problems` };
        }),
      );
    program
      .command('export')
      .description('write your memories out')
      .option('--format <format>', 'json', 'json')
      .action(({ format }: { format: ExportFormat }) =>
        perform(async (run) => {
          const { download_id } = await run('export_memories', { format });
          for (let offset: number | null = 0; download_id && offset !== null;) {
            const piece: { data: string; next_offset: number | null } = await run('read_download', {
              download_id,
              offset,
            });
            if (!process.stdout.write(Buffer.from(piece.data, 'base64'))) await once(process.stdout, 'drain');
            offset = piece.next_offset;
          }
          return undefined;
        }),
      );
  },
};

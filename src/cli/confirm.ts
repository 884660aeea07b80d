import type { Output } from '../shared/operations';
import { plural } from '../shared/plural';
import { backupTable, lines } from './commands/backup';

/** False where there is no terminal to ask in. */
export async function isConfirmed(question: string, { byDefault = false } = {}): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = (await import('node:readline/promises')).createInterface(process.stdin, process.stderr);
  try {
    const answer = (await terminal.question(`${question} ${byDefault ? '[Y/n]' : '[y/N]'} `)).trim();
    return answer ? /^y(es)?$/i.test(answer) : byDefault;
  } finally {
    terminal.close();
  }
}

export const describeTraces = ({
  wiped,
  awaits_sync,
  backups,
}: Omit<Output<'erase_conversations'>, 'erased'>): string =>
  lines(
    !wiped &&
      'Traces remain, because the file is busy or the disk is full. Loci goes on trying to wipe them.',
    awaits_sync && 'The remote keeps the text until the next sync.',
    backups.length > 0 &&
      `The text is still in ${plural(backups.length, 'backup')}, which you may want to delete:`,
    backupTable(backups),
  );

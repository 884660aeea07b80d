import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Run } from '../../src/shared/operations';
import { write } from '../../test/desktop/built-app';
import { tempFolder } from '../../test/support/home';
import { transcriptLine, turnAt } from '../../test/support/transcript';

interface Setting {
  cwd?: string;
  daysAgo?: number;
}

/** As Claude Code writes it. The person and the model speak in turn. */
export function transcript(said: string[], { cwd = '/work/billing', daysAgo = 1 }: Setting = {}): string {
  const sessionId = randomUUID();
  const startMs = Date.now() - daysAgo * 86_400_000;
  const lines = said.map((text, index) => {
    const timestamp = new Date(startMs + index * 60_000);
    return transcriptLine({ sessionId, timestamp, cwd, gitBranch: 'main', ...turnAt(index, text) });
  });
  return lines.join('');
}

export async function importTranscripts(run: Run, ...transcripts: string[]) {
  const path = tempFolder();
  for (const text of transcripts) write(join(path, `${randomUUID()}.jsonl`), text);
  return run('import_memories', { path });
}

export const ROUNDING = [
  'Why do invoice totals differ by a cent?',
  'Each line is rounded before the sum.\n\nRounding once, at the end, makes the totals match the ledger.',
  'Good. Always round invoices half up, once, at the end. Then run the tests.',
  'Done. All 42 tests pass.',
];

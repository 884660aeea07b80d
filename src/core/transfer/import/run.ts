import { realpathSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ParsedInput } from '../../../shared/operations';
import type { DateOrder, ImportFormat, ImportReport } from '../../../shared/operations/transfer';
import type { Call } from '../../call';
import { expandPath } from '../../environment';
import { resolveWorkspace } from '../../workspace/identity';
import { toFileError } from '../file-errors';
import { Reading } from '../read/reading';
import { openSource } from '../read/source';
import { Importer } from './importer';
import { Ledger } from './ledger';
import { recogniseSource } from './recognise-source';
import { Stage } from './stage';

const ITEMS_PER_TURN = 1_000;

interface Request {
  path: string;
  format: ImportFormat | undefined;
  workspace: string | null;
}

async function stageSource(
  call: Call,
  request: Request,
  dateOrder: DateOrder | undefined,
): Promise<{ stage: Stage; format: ImportFormat }> {
  const { path, workspace } = request;
  const reading = new Reading(dateOrder);
  const stage = new Stage(reading);
  try {
    const { format, items } = openSource(path, reading, request.format);
    let done = 0;
    for await (const item of items) {
      if (item?.kind === 'memory' && workspace !== null) item.draft.facts.workspace = workspace;
      if (item) stage.add(item);
      if (++done % ITEMS_PER_TURN) continue;
      call.remark({ type: 'progress', label: 'Reading', done, total: null });
      await nextTurn();
    }
    const { metAmbiguous, provenOrder } = reading.dates;
    if (!metAmbiguous || !provenOrder) return { stage, format };
  } catch (error) {
    stage.close();
    throw toFileError(error, path);
  }
  // A later date showed how to read an earlier one.
  stage.close();
  return stageSource(call, request, reading.dates.provenOrder);
}

async function takeAll(call: Call, stage: Stage, importer: Importer, label: string): Promise<void> {
  const total = stage.count('memory') + stage.count('link');
  let done = 0;
  const advance = async (count: number): Promise<void> => {
    call.remark({ type: 'progress', label, done: (done += count), total });
    await nextTurn();
  };
  for (const page of stage.pages('memory')) {
    importer.takeMemories(page);
    await advance(page.length);
  }
  for (const page of stage.pages('link')) {
    importer.takeLinks(page);
    await advance(page.length);
  }
}

export async function importMemories(
  call: Call,
  input: ParsedInput<'import_memories'>,
): Promise<ImportReport> {
  const { store } = call;
  const { dry_run } = input;
  const path = expandPath(input.path, call.environment.variables);
  const workspace = input.workspace?.trim() ? resolveWorkspace(store, input.workspace) : null;
  const { stage, format } = await stageSource(
    call,
    { path, format: input.format, workspace },
    input.date_order,
  );
  try {
    const location = realpathSync(path);
    const source = store.db.read(() => recogniseSource(store.db, stage, location));
    const ledger = dry_run ? undefined : new Ledger(store, { name: path, location, format, source });
    const importer = new Importer(call, stage, { source, workspace, ledger });
    await takeAll(call, stage, importer, dry_run ? 'Comparing' : 'Importing');
    ledger?.finish();

    const { problems, tally, dates } = stage.reading;
    return {
      format,
      dry_run,
      import_id: ledger?.id ?? null,
      ...importer.counts,
      total_lines: tally.records,
      valid_lines: Math.max(0, tally.records - tally.skipped),
      problems: problems.sort(
        (a, b) => (a.file ?? '').localeCompare(b.file ?? '') || (a.line ?? 0) - (b.line ?? 0),
      ),
      total_problems: tally.skipped + tally.kept,
      ambiguous_dates: dates.metAmbiguous,
    };
  } finally {
    stage.close();
  }
}

import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { LociError } from '../../../../shared/errors';
import type { ParsedInput } from '../../../../shared/operations';
import type { ImportReport } from '../../../../shared/operations/transfer';
import type { Call } from '../../../kernel/call';
import { beginEdit } from '../../../kernel/edit';
import { inBatches } from '../../../platform/batches';
import { expandPath } from '../../../platform/environment';
import { mergeSegments } from '../../../search/merge-segments';
import { Keeper } from '../../conversations/keeper';
import type { Reading } from '../read/reading';
import { uploadedSource } from '../spool';
import { Homes } from './find-home';
import { pathMark } from './identity';
import { ImportLog } from './import-log';
import { Importer } from './importer';
import { recogniseSource } from './recognise-source';
import type { Stage } from './stage';
import { stageSource } from './stage-source';

const PREVIEWED_CONVERSATIONS = 10;
const TRANSACTION_MS = 700;
const PARTLY_IMPORTED =
  'Whatever was imported until then is kept, and can be undone from the list of imports.';

async function takeAll(call: Call, stage: Stage, importer: Importer, isDryRun: boolean): Promise<void> {
  const memories = stage.count('memory');
  const batches = {
    total: memories + stage.count('link'),
    transactionMs: TRANSACTION_MS,
    ...(isDryRun ? { label: 'Comparing', readOnly: true } : { label: 'Importing', kept: PARTLY_IMPORTED }),
  };
  await inBatches(call, { ...batches, pages: stage.pages('memory') }, (page) => importer.takeMemories(page));
  await inBatches(call, { ...batches, pages: stage.pages('link'), done: memories }, (page) =>
    importer.takeLinks(page),
  );
}

/** After the memories, so that a conversation finds those that were stored in it. */
async function takeConversations(
  call: Call,
  stage: Stage,
  keeper: Keeper,
  log: ImportLog | undefined,
): Promise<void> {
  const batches = {
    total: stage.count('conversation'),
    pages: stage.pages('conversation'),
    transactionMs: TRANSACTION_MS,
    ...(log
      ? { label: 'Importing conversations', kept: PARTLY_IMPORTED }
      : { label: 'Comparing', readOnly: true }),
  };
  await inBatches(call, batches, (page) => {
    const keys = page.flatMap(({ draft }) => keeper.keep(draft) ?? []);
    if (keys.length)
      log?.note(
        keys.map((key) => ({ kind: 'conversation', key })),
        beginEdit(call, { rank: 'import', as: 'import' }),
      );
  });
}

function countConversations({ outcomes }: Keeper): ImportReport['conversations'] {
  const counts = { added: 0, updated: 0, unchanged: 0 };
  for (const { change } of outcomes.values()) counts[change]++;
  return counts;
}

function locate(
  call: Call,
  { path, upload_id }: ParsedInput<'import_memories'>,
): { path: string; name: string } {
  if (upload_id && !path) return uploadedSource(call, upload_id);
  if (upload_id || !path) {
    throw new LociError({
      code: 'VALIDATION_FAILED',
      message: 'An import takes either `path` or `upload_id`.',
      remediation: 'Give one of them.',
      context: { parameter: 'path' },
    });
  }
  const found = existsSync(path) ? resolve(path) : expandPath(path, call.environment.variables);
  return { path: found, name: found };
}

function refuseUnreadable(name: string, { tally, problems }: Reading): void {
  const first = problems.find(({ skipped }) => skipped);
  if (!first || tally.skipped < tally.records) return;
  const place = [first.file, first.line && `Line ${first.line}`].filter(Boolean).join(', ');
  throw new LociError({
    code: first.cause.includes('over the limit') ? 'LIMIT_EXCEEDED' : 'INVALID_INPUT',
    message: `No record could be read. ${place && `${place}: `}${first.cause}`,
    remediation: 'Correct it and import it again. A dry run lists every problem.',
    context: { file: name },
  });
}

export async function importMemories(
  call: Call,
  input: ParsedInput<'import_memories'>,
): Promise<ImportReport> {
  const { store } = call;
  const { dry_run } = input;
  const { path, name } = locate(call, input);
  const { stage, format, placement, credentials } = await stageSource(call, path, input);
  const { sentTo, workspace, isPrivate } = placement;
  try {
    if (!dry_run) refuseUnreadable(name, stage.reading);
    const arrival = {
      name,
      location: input.upload_id ? null : realpathSync(path),
      sentTo,
      isSameSource: input.same_source,
    };
    const { location, resembles, ...origin } = store.db.read(() => recogniseSource(store.db, stage, arrival));
    const log = dry_run ? undefined : new ImportLog(store, { name, location, format, source: origin.source });
    const importer = new Importer(call, stage, {
      homes: new Homes(store.db, origin, sentTo),
      pathMark: location === null ? undefined : pathMark(location),
      workspace,
      isPrivate,
      includesErased: input.include_erased,
      log,
    });
    await takeAll(call, stage, importer, dry_run);
    const keeper = new Keeper(store, {
      workspace,
      includesErased: input.include_erased,
      isDryRun: dry_run,
      isImport: true,
    });
    await takeConversations(call, stage, keeper, log);
    for (const outcome of keeper.outcomes.values()) placement.countConversation(outcome.workspace);
    log?.finish(importer.counts.erased > 0);
    if (log) await mergeSegments(call, importer.counts.memories.added);

    const { problems, tally, dates, filesRead, leftOut, table } = stage.reading;
    const { added, updated } = importer.counts.memories;
    return {
      format,
      dry_run,
      import_id: log?.id ?? null,
      ...importer.counts,
      conversations: countConversations(keeper),
      passages: keeper.passages,
      preview: [
        ...importer.counts.preview,
        ...[...keeper.outcomes.values()]
          .flatMap(({ title, change }) => (change === 'unchanged' ? [] : { title, change }))
          .slice(0, PREVIEWED_CONVERSATIONS),
      ],
      scopes: placement.report(),
      credentials: credentials.report,
      files_read: filesRead,
      left_out: leftOut,
      table,
      resembles: added + (resembles?.same_source ? updated : 0) > 0 ? resembles : null,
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

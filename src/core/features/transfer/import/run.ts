import { existsSync, realpathSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { LociError } from '../../../../shared/errors';
import type { ParsedInput } from '../../../../shared/operations';
import type { Columns, DateOrder, ImportFormat, ImportReport } from '../../../../shared/operations/transfer';
import type { Call } from '../../../kernel/call';
import { beginEdit } from '../../../kernel/edit';
import { checkpoint, inBatches, NOTHING_CHANGED } from '../../../platform/batches';
import { expandPath } from '../../../platform/environment';
import { currentScope } from '../../../model/workspace/aliases';
import { aliasCheckout, identifyWorkspace } from '../../../model/workspace/identity';
import { Keeper } from '../../conversations/keeper';
import { checkoutAt } from '../../conversations/projects';
import type { MemoryDraft } from '../draft';
import { refuseOwnStore, toFileError } from '../file-errors';
import { Reading } from '../read/reading';
import { openSource } from '../read/source';
import { newSpool, uploadedSource } from '../spool';
import { Homes } from './find-home';
import { pathMark } from './identity';
import { Importer } from './importer';
import { ImportLog } from './import-log';
import { recogniseSource } from './recognise-source';
import { Stage, type Staged } from './stage';

const ITEMS_PER_TURN = 1_000;
const PREVIEWED_CONVERSATIONS = 10;
const TRANSACTION_MS = 700;
const PARTLY_IMPORTED =
  'Whatever was imported until then is kept, and can be undone from the list of imports.';

interface Request {
  path: string;
  format: ImportFormat | undefined;
  columns: Columns;
  workspace: string | null;
  isUpload: boolean;
  isDryRun: boolean;
}

/** A client's own notes never left this machine, so they are born in their folder, and not in what a team may share. */
function keepInFolder({ store }: Call, draft: MemoryDraft, isDryRun: boolean): void {
  if (!draft.project) return;
  const checkout = checkoutAt(draft.project, store.environment.variables);
  if (checkout && draft.project.isPrivate && !isDryRun) aliasCheckout(store, checkout);
  const { folder = '', isPrivate } = draft.project;
  draft.facts.workspace = isPrivate ? (checkout?.path ?? folder) : identifyWorkspace(store, folder);
  delete draft.project;
}

/** A memory that its file calls global stays so. Earlier texts stay in the scope in which they were written. */
function sendTo(
  { store }: Call,
  { draft, place }: Staged<MemoryDraft>,
  workspace: string,
  reading: Reading,
): void {
  const { facts } = draft;
  if (facts.workspace === null) return;
  if (draft.history && currentScope(store.db, facts.workspace ?? null) !== workspace) {
    delete draft.history;
    reading.warn(place, 'Its earlier and conflicting texts were left out, because it goes to another scope.');
  }
  facts.workspace = workspace;
}

async function stageSource(
  call: Call,
  request: Request,
  dateOrder: DateOrder | undefined,
): Promise<{ stage: Stage; format: ImportFormat }> {
  const { path, workspace } = request;
  const reading = new Reading(dateOrder, workspace !== null);
  const stage = new Stage(reading);
  const spools: string[] = [];
  try {
    refuseOwnStore(path, call.environment.databasePath);
    const { format, items } = await openSource(path, reading, {
      forced: request.format,
      columns: request.columns,
      isCopy: request.isUpload,
      home: expandPath('~', call.environment.variables),
      signal: call.signal,
      spool() {
        spools.unshift(newSpool(call).path);
        return spools[0] as string;
      },
    });
    let done = 0;
    for await (const item of items) {
      if (item?.kind === 'memory') keepInFolder(call, item.draft, request.isDryRun);
      if (item?.kind === 'memory' && workspace !== null) sendTo(call, item, workspace, reading);
      if (item) stage.add(item);
      if (++done % ITEMS_PER_TURN && item?.kind !== 'conversation') continue;
      await checkpoint(call, NOTHING_CHANGED, { label: 'Reading', done, total: null });
    }
    const { metAmbiguous, provenOrder } = reading.dates;
    if (!metAmbiguous || !provenOrder) return { stage, format };
  } catch (error) {
    stage.close();
    throw toFileError(error, path);
  } finally {
    for (const spool of spools) rmSync(spool, { recursive: true, force: true });
  }
  // A later date showed how to read an earlier one.
  stage.close();
  return stageSource(call, request, reading.dates.provenOrder);
}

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
  const columns = Object.fromEntries(Object.entries(input.columns ?? {}).filter(([, heading]) => heading));
  const { path, name } = locate(call, input);
  const sentTo = input.workspace?.trim() ? identifyWorkspace(store, input.workspace) : null;
  const workspace = currentScope(store.db, sentTo);
  const { stage, format } = await stageSource(
    call,
    { path, format: input.format, columns, workspace, isUpload: !!input.upload_id, isDryRun: dry_run },
    input.date_order,
  );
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
    log?.finish(importer.counts.erased > 0);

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

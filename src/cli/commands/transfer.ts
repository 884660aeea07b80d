import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import type { MemoryType, Scope } from '../../shared/memory';
import {
  COLUMN_FIELDS,
  DATE_ORDERS,
  EXPORT_EXTENSIONS,
  EXPORT_FORMATS,
  IMPORT_FORMATS,
  type Columns,
  type DateOrder,
  type ExportFormat,
  type ImportFormat,
} from '../../shared/operations/transfer';
import { LociError } from '../../shared/errors';
import type { Run } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { describeChanges, describeUndo } from '../../shared/transfer-words';
import { localDay } from '../../shared/time';
import { describeImport } from '../import-text';
import { perform, toList, type CommandGroup } from '../command';
import { table, wantsJson, type Result } from '../output';
import { downloadText, uploadStream } from '../pipes';

interface ImportOptions {
  dryRun?: boolean;
  format?: ImportFormat;
  workspace?: string;
  global?: boolean;
  personal?: boolean;
  private?: boolean;
  mask?: boolean;
  column?: Columns;
  sameSource?: boolean;
  dateOrder?: DateOrder;
  includeErased?: boolean;
}

interface ExportOptions {
  format?: ExportFormat;
  output?: string;
  history?: boolean;
  workspace?: string;
  global?: boolean;
  type?: MemoryType[];
  tag?: string[];
  since?: string;
  id?: string[];
}

function toColumns(choice: string, earlier: Columns = {}): Columns {
  const [, name, heading = choice] = /^(\w+)=(.+)$/s.exec(choice) ?? [];
  const field = COLUMN_FIELDS.find((each) => each === (name ?? 'content'));
  if (field) return { ...earlier, [field]: heading };
  throw new InvalidArgumentError(`The field must be one of: ${COLUMN_FIELDS.join(', ')}.`);
}

function isPipe(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFIFO() || stats.isSocket();
  } catch {
    return false;
  }
}

async function importFile(
  run: Run,
  path: string,
  {
    dryRun,
    dateOrder,
    includeErased = false,
    global,
    personal,
    mask,
    column,
    sameSource,
    ...options
  }: ImportOptions,
): Promise<Result> {
  const upload_id = path === '-' || isPipe(path) ? await uploadStream(run, path) : undefined;
  try {
    const source = upload_id ? { upload_id } : { path };
    const json = await run('import_memories', {
      ...source,
      ...options,
      scope: global ? 'global' : personal ? 'personal' : undefined,
      mask_credentials: mask,
      columns: column,
      same_source: sameSource,
      dry_run: dryRun,
      date_order: dateOrder,
      include_erased: includeErased,
    });
    return { json, text: describeImport(json, includeErased) };
  } finally {
    if (upload_id) await run('discard_upload', { upload_id });
  }
}

async function exportTo(
  run: Run,
  path: string | undefined,
  options: ExportOptions,
): Promise<Result | undefined> {
  const extension = extname(path ?? '')
    .slice(1)
    .toLowerCase();
  const format =
    options.format ?? EXPORT_FORMATS.find((name) => EXPORT_EXTENSIONS[name] === extension) ?? 'json';
  if (format === 'markdown' && !path) {
    throw new LociError({
      code: 'INVALID_INPUT',
      message: 'A Markdown export is a folder, so it needs a place.',
      remediation: 'Add --output FOLDER, or --output FILE.zip.',
    });
  }
  const { workspace, type, tag, since, id, history } = options;
  const scope: Scope['scope'] = options.global ? 'global' : workspace ? 'workspace' : 'all';
  const filter = { workspace, scope, memory_types: type, tags: tag, updated_after: since };
  // With --json, another format has to be wrapped, and so cannot be printed as it comes.
  const isWrapped = format !== 'json' && wantsJson();
  const target = path ?? (isWrapped ? undefined : '-');
  const { download_id, ...json } = await run('export_memories', {
    format,
    path: target,
    filter,
    memory_ids: id,
    history,
  });
  if (download_id) return { json: { ...json, text: await downloadText(run, download_id) }, text: '' };
  if (!path) return undefined;
  const what = `${plural(json.memories, 'memory')} and ${plural(json.relationships, 'relationship')}`;
  return { json, text: `Exported ${what} to ${json.path}` };
}

async function listImports(run: Run): Promise<Result> {
  const { imports } = await run('list_imports', {});
  const { sources } = await run('find_import_sources', {});
  const rows = imports.map((entry) => [
    entry.id,
    localDay(Date.parse(entry.created_at)),
    entry.state,
    describeChanges(entry),
    entry.name,
  ]);
  const offers = sources
    .filter(({ imported_at }) => !imported_at)
    .map(({ owner, path }) => [`  ${owner}`, path]);
  const found = offers.length
    ? `Found on this computer, for \`loci import\`:\n${table(offers)}`
    : 'Nothing new to import was found in the usual places. `loci import PATH` takes any file or folder.';
  return {
    json: { imports, sources },
    text: `${table(rows) || 'Nothing has been imported on this device.'}\n\n${found}`,
  };
}

export const transferCommands: CommandGroup = {
  register(program) {
    program
      .command('import')
      .description(
        'take in memories, notes or conversations from a file, folder or archive; the format is found from its content',
      )
      .argument('<file>', 'a file, a folder, or - for standard input')
      .option('--dry-run', 'show what would happen, and change nothing')
      .option('--workspace <name>', 'put them in this workspace, by id, name or folder')
      .addOption(
        new Option('--global', 'put them in the global scope, wherever the file would').conflicts([
          'workspace',
          'personal',
        ]),
      )
      .addOption(new Option('--personal', 'put them in the personal scope').conflicts('workspace'))
      .option('--private', 'keep them from any team')
      .option('--mask', 'mask credentials; default: where a team would get them')
      .option('--no-mask', 'keep credentials as they are written')
      .option(
        '--column <field=heading>',
        `read a column as ${COLUMN_FIELDS.join(', ')}; repeat it`,
        toColumns,
      )
      .option('--same-source', 'it is a newer version of what was imported from another path')
      .option('--no-same-source', 'it is not, although it has the same name')
      .addOption(new Option('--format <format>', 'read it as this format').choices(IMPORT_FORMATS))
      .addOption(
        new Option('--date-order <order>', 'whether 01/02/2026 has the day or the month first').choices(
          DATE_ORDERS,
        ),
      )
      .option('--include-erased', 'also bring back memories that you deleted permanently')
      .action((path: string, options: ImportOptions) => perform((run) => importFile(run, path, options)));

    const imports = program
      .command('imports')
      .description('list past imports, and the files of other memory tools on this computer')
      .action(() => perform(listImports));
    imports
      .command('undo')
      .description('take an import back: trash what it added, and revert what it updated')
      .argument('[id]', 'default: the latest')
      .action((id: string | undefined) =>
        perform(async (run) => {
          const latest = (await run('list_imports', {})).imports.find(({ state }) => state !== 'undone');
          const json = await run('undo_import', { import_id: id ?? latest?.id ?? 'none' });
          return { json, text: describeUndo(json) };
        }),
      );

    program
      .command('export')
      .description('write out your memories and their relationships, without the trash')
      .addOption(
        new Option('--format <format>', 'default: by the extension of --output, else json').choices(
          EXPORT_FORMATS,
        ),
      )
      .option(
        '-o, --output <path>',
        'a file, or for markdown a new folder or a .zip; default: standard output',
      )
      .option('--history', 'in json, also every earlier text')
      .option('--workspace <name>', 'only this workspace, by id, name or folder')
      .option('--global', 'only global memories')
      .option('--type <type>', 'only these types', toList)
      .option('--tag <tag>', 'only memories with one of these tags', toList)
      .option('--since <time>', 'only those changed since this ISO 8601 time')
      .option('--id <id>', 'only these memories', toList)
      .action((options: ExportOptions) =>
        perform((run) => exportTo(run, options.output === '-' ? undefined : options.output, options)),
      );
  },
};

import * as z from 'zod';
import { MAX_SELECTION_SIZE } from '../limits';
import { memoryFilterSchema } from '../memory';
import { count, id, instant, label, pageSize } from '../values';
import { LEFT_OUT_REASONS, type LeftOutReason } from '../note-files';
import type { OperationGroup } from './operation';

export const IMPORT_FORMATS = [
  'loci',
  'official',
  'memorygraph',
  'cortexgraph',
  'recall',
  'markdown',
  'csv',
  'jsonl',
  'conversations',
] as const;
export type ImportFormat = (typeof IMPORT_FORMATS)[number];

export const IMPORT_FORMAT_NAMES: Record<ImportFormat, string> = {
  loci: 'Loci export',
  official: 'Official memory server',
  memorygraph: 'MemoryGraph',
  cortexgraph: 'CortexGraph',
  recall: 'Recall export',
  markdown: 'Notes',
  csv: 'CSV',
  jsonl: 'JSON records',
  conversations: 'Conversations',
};

export const EXPORT_FORMATS = [
  'json',
  'markdown',
  'csv',
  'official',
  'graphml',
  'gexf',
  'dot',
  'mermaid',
  'cypher',
] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** Markdown is a folder, which is zipped where it has to be one file. */
export const EXPORT_EXTENSIONS: Record<ExportFormat, string> = {
  json: 'json',
  official: 'jsonl',
  markdown: 'zip',
  csv: 'csv',
  graphml: 'graphml',
  gexf: 'gexf',
  dot: 'dot',
  mermaid: 'mmd',
  cypher: 'cypher',
};

/** How to read 01/02/2026: day first, or month first. */
export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** The fields for which the person can name a column of a table, or a key of JSON records. */
export const COLUMN_FIELDS = [
  'content',
  'title',
  'tags',
  'created_at',
  'updated_at',
  'summary',
  'id',
] as const;
export type ColumnField = (typeof COLUMN_FIELDS)[number];
const columnsSchema = z.partialRecord(z.enum(COLUMN_FIELDS), label);
export type Columns = z.infer<typeof columnsSchema>;

/** Uploads and downloads travel as base64, in pieces of at most this size. */
export const PIECE_BYTES = 1024 * 1024;
export const MAX_PIECES = 500;
export const MAX_UPLOAD_BYTES = 2 * 1024 ** 3;

const path = z.string().min(1).max(4_096);

const problemSchema = z.object({
  /** Within an imported folder. */
  file: z.string().optional(),
  line: count.optional(),
  cause: z.string(),
  excerpt: z.string().optional(),
  /** True when the record was left out; false when it was kept, in the way that `cause` tells. */
  skipped: z.boolean(),
});
export type ImportProblem = z.infer<typeof problemSchema>;

const importReportSchema = z.object({
  format: z.enum(IMPORT_FORMATS),
  dry_run: z.boolean(),
  /** What `undo_import` takes. Null when nothing was changed. */
  import_id: z.string().nullable(),
  memories: z.object({ added: count, updated: count, unchanged: count }),
  relationships: z.object({ added: count, unchanged: count }),
  relationships_updated: count,
  conversations: z.object({ added: count, updated: count, unchanged: count }),
  /** `erased` were deleted permanently, and count as added with `include_erased`. `withheld` are those that the settings keep out. */
  passages: z.object({ added: count, erased: count, withheld: count }),
  /** Of the added memories, those that stand in for a relationship's missing end. No list or count shows them. */
  placeholders: count,
  /** Notes that are linked to and do not exist. They make no memory. `names` has the first. */
  missing_notes: z.object({ count, names: z.array(z.string()) }),
  /** Where the records go, the fullest first. `teams` names the remotes on which others will see them. */
  scopes: z.array(
    z.object({
      workspace: z.string().nullable(),
      name: z.string(),
      private: z.boolean(),
      teams: z.array(z.string()),
      count,
    }),
  ),
  /** `places` has the first records that hold some. */
  credentials: z.object({
    found: count,
    masked: count,
    places: z.array(
      problemSchema
        .pick({ file: true, line: true })
        .extend({ kinds: z.array(z.string()), masked: z.boolean() }),
    ),
  }),
  files_read: count,
  /** What was not read, by its reason. `files` has the first; a folder that was not opened counts as one. */
  left_out: z.array(
    z.object({
      reason: z.enum(Object.keys(LEFT_OUT_REASONS) as LeftOutReason[]),
      count,
      files: z.array(z.string()),
    }),
  ),
  /** Of a table: its headings, and those that were read as fields. */
  table: z.object({ headings: z.array(z.string()), columns: columnsSchema }).nullable(),
  /** An earlier import from another place that this one resembles, and whether it is taken for a newer version of it. */
  resembles: z.object({ name: z.string().nullable(), same_source: z.boolean() }).nullable(),
  /** Of the added memories, those whose own id was taken. */
  remapped: count,
  /** Memories that were deleted permanently. They count as added with `include_erased`, and otherwise as unchanged. */
  erased: count,
  /** Records in the source: lines, rows, list items or notes. */
  total_lines: count,
  valid_lines: count,
  /** The first ones; `total_problems` counts all. */
  problems: z.array(problemSchema),
  total_problems: count,
  /** Some dates could be day first or month first, and `date_order` would settle it. */
  ambiguous_dates: z.boolean(),
  /** The first memories that are added or updated. */
  preview: z.array(z.object({ title: z.string(), change: z.enum(['added', 'updated']) })),
});
export type ImportReport = z.infer<typeof importReportSchema>;

const pastImportSchema = z.object({
  id: z.string(),
  /** The path, or the name of an upload. */
  name: z.string(),
  format: z.enum(IMPORT_FORMATS),
  created_at: z.string(),
  /** One that is unfinished is still running, or was stopped; running it again completes it. */
  state: z.enum(['unfinished', 'finished', 'undone']),
  added: count,
  updated: count,
  linked: count,
  conversations: count,
});
export type PastImport = z.infer<typeof pastImportSchema>;

const foundSourceSchema = z.object({
  /** The program whose data it is. */
  owner: z.string(),
  path: z.string(),
  modified_at: z.string(),
  imported_at: z.string().nullable(),
});
export type FoundSource = z.infer<typeof foundSourceSchema>;

export const transferOperations = {
  import_memories: {
    summary: 'Import a file or folder of memories. The format is found from its content.',
    input: z.object({
      /** Either this or `upload_id`. */
      path: path.optional(),
      upload_id: z.uuid().optional(),
      dry_run: z.boolean().default(false),
      format: z.enum(IMPORT_FORMATS).optional(),
      /** Where the memories go. Without it: where the file says, else the global scope. */
      workspace: label.optional(),
      scope: z.enum(['global', 'personal']).optional(),
      private: z.boolean().optional(),
      /** By default, in a scope that syncs to a team. */
      mask_credentials: z.boolean().optional(),
      date_order: z.enum(DATE_ORDERS).optional(),
      columns: columnsSchema.optional(),
      /** Whether it is a newer version of the earlier import that it resembles. By default only at the same path. */
      same_source: z.boolean().optional(),
      include_erased: z.boolean().default(false),
    }),
    output: importReportSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  list_imports: {
    summary: 'The imports made on this device, newest first.',
    input: z.object({ limit: pageSize.default(50) }),
    output: z.object({ imports: z.array(pastImportSchema) }),
    writes: false,
    personOnly: true,
  },
  undo_import: {
    summary: 'Take an import back: trash what it added, and revert what it updated.',
    input: z.object({ import_id: id }),
    output: z.object({
      trashed: count,
      reverted: count,
      unlinked: count,
      /** Hidden at once, and deleted after 30 days unless they are imported again. */
      conversations: count,
      /** Memories that were edited or imported again since, and stay. */
      kept: count,
    }),
    writes: true,
    personOnly: true,
    long: true,
  },
  find_import_sources: {
    summary: 'The files of other memory tools that lie in their usual places on this computer.',
    input: z.object({}),
    output: z.object({ sources: z.array(foundSourceSchema) }),
    writes: false,
    personOnly: true,
  },
  upload_files: {
    summary: 'Send the next pieces of a file or folder to import. The first call starts the upload.',
    input: z.object({
      upload_id: z.uuid().optional(),
      /** `name` is a relative path with forward slashes. */
      pieces: z
        .array(
          z.object({
            name: path,
            offset: count,
            data: z.string().max(PIECE_BYTES * 2),
            modified_at: instant.optional(),
          }),
        )
        .max(MAX_PIECES),
    }),
    output: z.object({ upload_id: z.string() }),
    writes: true,
    personOnly: true,
  },
  discard_upload: {
    summary: 'Remove the files of an upload.',
    input: z.object({ upload_id: z.uuid() }),
    output: z.object({}),
    writes: true,
    personOnly: true,
  },
  export_memories: {
    summary: 'Export every memory, those of a filter or a selection, with the relationships between them.',
    input: z.object({
      format: z.enum(EXPORT_FORMATS).default('json'),
      /** `-` is standard output. Without a path, the export waits for `read_download`. */
      path: path.optional(),
      filter: memoryFilterSchema.default({}),
      memory_ids: z.array(id).max(MAX_SELECTION_SIZE).optional(),
      /** Of the relationships between them, only these. */
      relationship_ids: z
        .array(id)
        .max(MAX_SELECTION_SIZE * 10)
        .optional(),
      /** In Loci JSON, also every earlier text. */
      history: z.boolean().default(false),
    }),
    output: z.object({
      format: z.enum(EXPORT_FORMATS),
      memories: count,
      relationships: count,
      path: z.string().nullable(),
      download_id: z.string().nullable(),
    }),
    writes: false,
    personOnly: true,
    long: true,
  },
  read_download: {
    summary: 'Read the next piece of an export. The last piece removes it.',
    input: z.object({ download_id: z.uuid(), offset: count.default(0) }),
    output: z.object({ data: z.string(), next_offset: count.nullable() }),
    writes: false,
    personOnly: true,
  },
} satisfies OperationGroup;

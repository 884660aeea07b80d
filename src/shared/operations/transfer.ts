import * as z from 'zod';
import { MAX_SELECTION_SIZE } from '../limits';
import { memoryFilterSchema } from '../memory';
import { count, id, label } from '../values';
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
] as const;
export type ImportFormat = (typeof IMPORT_FORMATS)[number];

export const EXPORT_FORMATS = ['json'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** How to read 01/02/2026: day first, or month first. */
export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Uploads and downloads travel as base64, in pieces of at most this size. */
export const PIECE_BYTES = 1024 * 1024;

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
  /** Of the added memories, those that stand in for a link's missing end. */
  placeholders: count,
  /** Of the added memories, those whose own id was taken. */
  remapped: count,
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

export const transferOperations = {
  import_memories: {
    summary: 'Import a file or folder of memories. The format is found from its content.',
    input: z.object({
      path,
      dry_run: z.boolean().default(false),
      format: z.enum(IMPORT_FORMATS).optional(),
      /** Where the memories go. Without it: where the file says, else the global scope. */
      workspace: label.optional(),
      date_order: z.enum(DATE_ORDERS).optional(),
    }),
    output: importReportSchema,
    writes: true,
    personOnly: true,
    long: true,
  },
  export_memories: {
    summary: 'Export every memory, those of a filter or a selection, with the relationships between them.',
    input: z.object({
      format: z.enum(EXPORT_FORMATS).default('json'),
      /** Without it, the export waits for `read_download`. */
      path: path.optional(),
      filter: memoryFilterSchema.default({}),
      memory_ids: z.array(id).max(MAX_SELECTION_SIZE).optional(),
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

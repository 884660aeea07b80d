/** A memory as a row of the `memories` table, and back. */
import type { Memory, MemoryCard } from '../../shared/memory';
import { shorten } from '../../shared/title';
import { withoutDefaults } from '../db/defaults';
import type { SqlValue } from '../db/sql-values';
import { shortHash } from '../records/ids';
import { MEMORY_DEFAULTS } from './fields';

const SNIPPET_LENGTH = 300;

const PLAIN_COLUMNS = [
  'id',
  'workspace',
  'type',
  'status',
  'trashed_at',
  'importance',
  'strength',
  'use_count',
  'last_used',
  'created_at',
  'updated_at',
  'revision',
  'title',
  'content',
] as const;

export type MemoryRow = Pick<Memory, (typeof PLAIN_COLUMNS)[number]> & {
  row: number;
  pinned: number;
  conflicted: number;
  session: string | null;
  text_hash: number;
  fields: string;
};

/** Selects what `toCard` needs, without reading a long memory whole. */
export const CARD_COLUMNS = [
  ...PLAIN_COLUMNS.filter((name) => name !== 'content'),
  'row',
  'pinned',
  'conflicted',
  'fields',
]
  .map((name) => `memories.${name}`)
  .concat(`substr(memories.content, 1, ${SNIPPET_LENGTH * 2}) AS content`)
  .join(', ');

export const textHash = (title: string, content: string): number =>
  parseInt(shortHash([title, content], 12), 16);

export function toColumns(memory: Memory): Record<Exclude<keyof MemoryRow, 'row'>, SqlValue> {
  const { pinned, conflicted, updated_by, ...rest } = memory;
  const fields = withoutDefaults(
    { ...rest, updated_by },
    { ...MEMORY_DEFAULTS, updated_by: memory.created_by },
  );
  const plain = Object.fromEntries(PLAIN_COLUMNS.map((name) => [name, memory[name]]));
  for (const name of PLAIN_COLUMNS) delete fields[name];
  return {
    ...(plain as Pick<Memory, (typeof PLAIN_COLUMNS)[number]>),
    pinned: Number(pinned),
    conflicted: Number(conflicted),
    session: typeof memory.context.session_id === 'string' ? memory.context.session_id : null,
    text_hash: textHash(memory.title, memory.content),
    fields: JSON.stringify(fields),
  };
}

export function toMemory({
  row,
  session,
  text_hash,
  fields,
  id,
  title,
  content,
  ...columns
}: MemoryRow): Memory {
  const stored = JSON.parse(fields) as Partial<Memory> & Pick<Memory, 'created_by'>;
  return {
    id,
    title,
    content,
    ...MEMORY_DEFAULTS,
    updated_by: stored.created_by,
    ...stored,
    ...columns,
    pinned: columns.pinned === 1,
    conflicted: columns.conflicted === 1,
  };
}

export function toCard(row: MemoryRow): MemoryCard {
  const memory = toMemory(row);
  const snippet = shorten(memory.content, SNIPPET_LENGTH);
  return {
    id: memory.id,
    title: memory.title,
    snippet,
    truncated: snippet !== memory.content,
    type: memory.type,
    tags: memory.tags,
    importance: memory.importance,
    status: memory.status,
    pinned: memory.pinned,
    workspace: memory.workspace,
    use_count: memory.use_count,
    last_used: memory.last_used,
    trashed_at: memory.trashed_at,
    conflicted: memory.conflicted,
    created_at: memory.created_at,
    updated_at: memory.updated_at,
    updated_by: memory.updated_by,
    revision: memory.revision,
  };
}

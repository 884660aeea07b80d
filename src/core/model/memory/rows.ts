/** A memory as a row of the `memories` table, and back. */
import { isDeepStrictEqual } from 'node:util';
import { readableStart } from '../../../shared/encoded-data';
import type { Memory, MemoryCard } from '../../../shared/memory';
import { shorten, titleFromContent } from '../../../shared/title';
import type { SearchDocument } from '../../kernel/documents';
import type { Author } from '../../../shared/values';
import { shortHash } from '../../kernel/ids';
import { colleagueOf, shownAuthor, type People } from '../../kernel/people';
import type { SqlValue } from '../../platform/db/sql-values';
import { MEMORY_DEFAULTS } from './fields';

export const SNIPPET_LENGTH = 300;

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
  key: string;
  group_id: number | null;
  pinned: number;
  conflicted: number;
  session: string | null;
  text_hash: number;
  fields: string;
};

/** A JSON array for `toCard`, made without reading a long memory whole. Names would be half of its length. */
export const CARD_JSON = `json_array(memories.row, memories.id, memories.title, memories.type, memories.status,
  memories.workspace, memories.importance, memories.pinned, memories.conflicted, memories.use_count, memories.last_used,
  memories.trashed_at, memories.created_at, memories.updated_at, memories.revision,
  substr(memories.content, 1, ${SNIPPET_LENGTH * 2}), json_extract(memories.fields,
    '$.readable', '$.tags', '$.private', '$.done', '$.valid_until', '$.created_by', '$.updated_by'))`;

export const textHash = (title: string, content: string): number =>
  parseInt(shortHash([title, content], 12), 16);

const JSON_FIELDS = (Object.keys(MEMORY_DEFAULTS) as (keyof typeof MEMORY_DEFAULTS)[]).filter(
  (name) => name !== 'pinned' && !(PLAIN_COLUMNS as readonly string[]).includes(name),
);

/** The columns that `toValues` fills. */
export const WRITTEN_COLUMNS = [
  ...PLAIN_COLUMNS,
  'pinned',
  'conflicted',
  'session',
  'text_hash',
  'fields',
  'key',
  'group_id',
].join(', ');

const isEmpty = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && Object.keys(value).length === 0;

export function toValues(memory: Memory, key: string, group: number | null): SqlValue[] {
  const { created_by, updated_by, context } = memory;
  const fields: Record<string, unknown> = {
    created_by,
    readable: readableStart(memory.content, SNIPPET_LENGTH * 2),
  };
  if (updated_by !== created_by && !isDeepStrictEqual(updated_by, created_by)) fields.updated_by = updated_by;
  for (const name of JSON_FIELDS)
    if (memory[name] !== MEMORY_DEFAULTS[name] && !isEmpty(memory[name])) fields[name] = memory[name];
  return [
    ...PLAIN_COLUMNS.map((name) => memory[name]),
    Number(memory.pinned),
    Number(memory.conflicted),
    typeof context.session_id === 'string' ? context.session_id : null,
    textHash(memory.title, memory.content),
    JSON.stringify(fields),
    key,
    group,
  ];
}

export function toMemory({
  row,
  key,
  group_id,
  session,
  text_hash,
  fields,
  id,
  title,
  content,
  ...columns
}: MemoryRow): Memory {
  const stored = JSON.parse(fields) as Partial<Memory> & Pick<Memory, 'created_by'> & { readable?: string };
  delete stored.readable;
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

export type CardRow = [
  row: number,
  id: string,
  title: string,
  type: Memory['type'],
  status: Memory['status'],
  workspace: string | null,
  importance: number,
  pinned: number,
  conflicted: number,
  use_count: number,
  last_used: Memory['last_used'],
  trashed_at: string | null,
  created_at: string,
  updated_at: string,
  revision: string,
  opening: string,
  fields: [
    readable: string | null,
    tags: string[] | null,
    isPrivate: boolean | null,
    done: boolean | null,
    valid_until: string | null,
    created_by: Author,
    updated_by: Author | null,
  ],
];

export function toCard(row: CardRow, people: People): MemoryCard {
  const {
    0: readable,
    1: tags,
    2: isPrivate,
    3: done,
    4: valid_until,
    5: created_by,
    6: updated_by,
  } = row[16];
  const opening = readable ?? row[15];
  const card: MemoryCard = {
    id: row[1],
    title: row[2],
    type: row[3],
    status: row[4],
    workspace: row[5],
    importance: row[6],
    pinned: row[7] === 1,
    conflicted: row[8] === 1,
    use_count: row[9],
    last_used: row[10],
    trashed_at: row[11],
    created_at: row[12],
    updated_at: row[13],
    revision: row[14],
    snippet: shorten(opening, SNIPPET_LENGTH),
    truncated: readable !== null || opening.length > SNIPPET_LENGTH,
    tags: tags ?? [],
    private: !!isPrivate,
    done: !!done,
    valid_until,
    updated_by: shownAuthor(people, updated_by ?? created_by),
  };
  const author = colleagueOf(people, created_by);
  if (author) card.author = author;
  return card;
}

const NOT_WORDS = /^(?:[^\p{L}]*|[\d:.-]+T[\d:.+-]+Z?|[\da-f-]{32,})$/u;

/** A note's properties, and what else `meta` says in words. */
function wordsIn(value: unknown): string[] {
  // A year or a ticket's number, but no score and no Unix time.
  if ((typeof value === 'number' || typeof value === 'string') && /^\d{4,9}$/.test(`${value}`))
    return [`${value}`];
  if (typeof value === 'string') return NOT_WORDS.test(value) ? [] : [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(wordsIn) : [];
}

/** What the search indexes get of a memory. A title that was made from the first line would count its words twice. */
export const toDocument = ({ row, memory }: { row: number; memory: Memory }): SearchDocument => ({
  row,
  title: memory.title === titleFromContent(memory.content) ? '' : memory.title,
  content: memory.content,
  summary: memory.summary ?? '',
  labels: [
    ...memory.tags,
    ...memory.entities,
    memory.entity_type ?? '',
    ...(memory.context.files_involved ?? []),
    ...wordsIn(memory.meta),
  ].join(' '),
});

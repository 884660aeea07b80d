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
  key: string;
  group_id: number | null;
  pinned: number;
  conflicted: number;
  session: string | null;
  text_hash: number;
  fields: string;
};

const CARD_COLUMNS = [
  ...PLAIN_COLUMNS.filter((name) => name !== 'content' && name !== 'strength'),
  'pinned',
  'conflicted',
];

/** A JSON object for `toCard`, made without reading a long memory whole. */
export const CARD_JSON = `json_object(${CARD_COLUMNS.map((name) => `'${name}', memories.${name}`).join(', ')},
  'snippet', coalesce(memories.fields ->> '$.readable', substr(memories.content, 1, ${SNIPPET_LENGTH * 2})),
  'truncated', memories.fields ->> '$.readable' NOT NULL,
  'private', memories.fields ->> '$.private', 'created_by', json(memories.fields -> '$.created_by'),
  'done', memories.fields ->> '$.done', 'valid_until', memories.fields ->> '$.valid_until',
  'tags', json(coalesce(memories.fields -> '$.tags', '[]')),
  'updated_by', json(coalesce(memories.fields -> '$.updated_by', memories.fields -> '$.created_by')))`;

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

export type CardRow = MemoryCard & { created_by?: Author };

/** Completes, in place, what `CARD_JSON` gave. */
export function toCard(card: CardRow, people: People): MemoryCard {
  const author = card.created_by && colleagueOf(people, card.created_by);
  if (author) card.author = author;
  delete card.created_by;
  card.updated_by = shownAuthor(people, card.updated_by);
  card.private = Boolean(card.private);
  card.truncated = Boolean(card.truncated) || card.snippet.length > SNIPPET_LENGTH;
  card.snippet = shorten(card.snippet, SNIPPET_LENGTH);
  card.pinned = Boolean(card.pinned);
  card.done = Boolean(card.done);
  card.conflicted = Boolean(card.conflicted);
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

/** A memory from a record of named fields. Every format ends here, so all forgive the same things. */
import * as z from 'zod';
import { isObject } from '../../../../shared/is-object';
import {
  MAX_CONTENT_LENGTH,
  MAX_NOTE_LENGTH,
  MAX_SUMMARY_LENGTH,
  MAX_TITLE_LENGTH,
} from '../../../../shared/limits';
import {
  CONTEXT_LISTS,
  MEMORY_STATUSES,
  MEMORY_TYPES,
  memoryContextSchema,
  memoryTextSchema,
  type MemoryContext,
} from '../../../../shared/memory';
import { cleanTitle, titleFromContent, withoutTerminalCodes } from '../../../../shared/title';
import { authorSchema, id as idSchema, instant, label, type Author } from '../../../../shared/values';
import { isKey } from '../../../kernel/keys';
import type { MemoryDraft, Place } from '../draft';
import { listHeadings } from './columns';
import { decoded, defined, FieldReader } from './field-reader';
import type { Fields } from './json-records';
import { textIn } from './nested-text';
import type { Reading } from './reading';
import { FIELD_NAMES } from './text-names';

const historySchema = z
  .array(
    memoryTextSchema.extend({
      content: z.string(),
      id: z.string(),
      parents: z.array(z.string()),
      clashes: z.array(z.string()).optional(),
      at: instant,
      by: authorSchema,
    }),
  )
  .min(1);

export function toId(value: unknown): string | undefined {
  return idSchema.safeParse(typeof value === 'number' ? String(value) : value).data;
}

const exportedContextSchema = z.looseObject({
  ...memoryContextSchema.shape,
  ...Object.fromEntries(CONTEXT_LISTS.map((name) => [name, z.array(label).optional()])),
}) as z.ZodType<MemoryContext>;

function toContext(written: unknown, isExported: boolean): MemoryContext | undefined {
  const value = decoded(written);
  if (typeof value === 'string')
    return value && value.length <= MAX_NOTE_LENGTH ? { note: value } : undefined;
  if (!isObject(value)) return undefined;
  const isUnset = (key: string): boolean =>
    value[key] === null && Object.hasOwn(memoryContextSchema.shape, key);
  return (isExported ? exportedContextSchema : memoryContextSchema).safeParse(
    Object.fromEntries(Object.entries(value).filter(([key]) => !isUnset(key))),
  ).data;
}

const toAuthor = (value: unknown): Author | undefined => authorSchema.safeParse(decoded(value)).data;

function readProperties(field: FieldReader, isExported: boolean): MemoryDraft['properties'] {
  const context = field.take(
    ['context'],
    (value) => toContext(value, isExported),
    'a context that Loci can read',
  );
  const session_id = context?.session_id ? undefined : field.text(['session', 'sessionid']);
  return defined({
    type: field.choice(['type', 'memorytype'], MEMORY_TYPES),
    entity_type: field.text(['entitytype']),
    tags: field.list(FIELD_NAMES.tags),
    entities: field.list(['entities']),
    source: field.text(['source']),
    context: session_id ? { ...context, session_id } : context,
    importance: field.number(['importance'], 1),
    confidence: field.number(['confidence'], 1),
    effectiveness: field.number(['effectiveness'], 1),
    strength: field.number(['strength'], 2),
    status: field.choice(['status'], MEMORY_STATUSES),
    pinned: field.flag(['pinned']),
    done: field.flag(['done']),
    valid_until: field.time(['validuntil']),
  });
}

function readFacts(field: FieldReader): MemoryDraft['facts'] {
  return defined({
    workspace: field.text(['workspace'], 4_096) || undefined,
    private: field.flag(['private']),
    created_at: field.time(FIELD_NAMES.created_at),
    created_by: field.take(['createdby'], toAuthor),
    updated_at: field.time(FIELD_NAMES.updated_at),
    updated_by: field.take(['updatedby'], toAuthor),
    last_used: field.time(['lastused', 'lastaccessed']),
    last_review_at: field.time(['lastreviewat']),
    use_count: field.count(['usecount', 'usagecount']),
    review_count: field.count(['reviewcount']),
    cross_domain_count: field.count(['crossdomaincount']),
  });
}

function noText(others: Fields): string {
  const names = Object.keys(others).filter((key) => typeof others[key] === 'string');
  const choice = names.length
    ? ` If it is in one of ${listHeadings(names)}, choose that (--column content=NAME).`
    : '';
  return `It has no text: \`content\` is missing or empty.${choice}`;
}

/** Undefined, and reported, when the record cannot be a memory. */
export function readMemory(
  fields: Fields,
  place: Place,
  reading: Reading,
  excerpt?: string,
  // Loci's JSON names each memory's author.
  isExported = 'created_by' in fields,
): MemoryDraft | undefined {
  const field = new FieldReader(fields, place, reading, isExported);
  const content = field.take(FIELD_NAMES.content, textIn);
  const written = field.text(FIELD_NAMES.title, MAX_TITLE_LENGTH);
  // An entity goes by its exact name.
  const clean = fields.type === 'entity' ? withoutTerminalCodes : cleanTitle;
  const title = isExported || !written ? written : clean(written);
  if (!content?.trim() && !title?.trim()) return reading.skip(place, noText(field.left()), excerpt);
  if (content && content.length > MAX_CONTENT_LENGTH && !isExported) {
    const limit = MAX_CONTENT_LENGTH.toLocaleString('en');
    return reading.skip(place, `Its content is over the limit of ${limit} characters. Split it.`, content);
  }
  if (content === undefined)
    reading.warn(
      place,
      'It has no `content`, and was kept with its title alone. If its text goes by another name, choose that (--column content=NAME).',
    );

  const id = field.take(FIELD_NAMES.id, toId, 'an id of up to 200 plain characters');
  const summary = field.text(FIELD_NAMES.summary, MAX_SUMMARY_LENGTH) ?? null;
  const properties = readProperties(field, isExported);
  const facts = readFacts(field);
  const history = field.take(['history'], (value) => historySchema.safeParse(value).data);
  const key = isExported
    ? field.take(['recordkey'], (value) => (typeof value === 'string' && isKey(value) ? value : undefined))
    : undefined;
  field.discard(['embedding', 'embed']);
  const meta = field.rest(field.object(['meta', 'metadata']));
  if (Object.keys(meta).length) properties.meta = meta;

  // A title that is only the first line goes on following it.
  const hasOwnTitle =
    title?.trim() && (properties.type === 'entity' || title !== titleFromContent(content ?? ''));
  const text = { title: hasOwnTitle ? (title as string) : null, content: content ?? '', summary };
  return {
    id,
    text,
    properties,
    facts,
    ...(key && { key }),
    ...(history && { history }),
    ...(facts.created_by && { isExported: true }),
  };
}

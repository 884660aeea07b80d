/** How a memory's fields, apart from its text, lie in the cells of its record. */
import * as z from 'zod';
import {
  CONTEXT_LISTS,
  memoryPropertiesSchema,
  type Memory,
  type MemoryContext,
} from '../../../shared/memory';
import { authorSchema, instant } from '../../../shared/values';
import { CellReader } from '../../kernel/cell-reader';
import type { CellWriter } from '../../kernel/cell-writer';
import type { Cell, Cells } from '../../kernel/cells';
import type { ScopeId } from '../../kernel/keys';

export type MemoryProperties = z.infer<typeof memoryPropertiesSchema>;

const {
  tags: _tags,
  entities: _entities,
  meta: _meta,
  context: _context,
  ...SINGLE
} = memoryPropertiesSchema.shape;

const moment = z.object({ at: instant, by: authorSchema });

const VALUES = {
  ...SINGLE,
  workspace: z.string().nullable(),
  created: moment,
  updated: moment,
  last_used: instant,
  last_review_at: instant.nullable(),
  /** `heads` are the revisions that were seen then. `moved` marks what a move left behind, and says which labels it saw. */
  trashed: z.object({ at: instant, heads: z.array(z.string()), moved: z.string().optional() }).nullable(),
  /** Written with that mark, and outlasts a trashing that never saw the move. `to` is a digest of the key that took its place. */
  moved: z.object({ to: z.string().optional(), by: authorSchema, seen: z.string().optional() }).nullable(),
};

export const MEMORY_DEFAULTS = {
  summary: null,
  type: 'general',
  entity_type: null,
  tags: [],
  entities: [],
  source: null,
  meta: {},
  context: {},
  importance: 0.5,
  confidence: 0.8,
  effectiveness: null,
  strength: 1,
  status: 'active',
  private: false,
  pinned: false,
  done: false,
  valid_until: null,
  review_count: 0,
  last_review_at: null,
  cross_domain_count: 0,
} satisfies Partial<Memory>;

const BOOKKEEPING =
  /^(workspace|moved_in|taken_back|unplaced_past|created|updated|last_used|last_review_at|((use|review|cross_domain)_count|imported|born|file)\/.*)$/s;
const WORDS = new RegExp(`^((tags|entities|meta|context|${CONTEXT_LISTS.join('|')})/|(source|entity_type)$)`);

/** Where the record was born. */
export const scopeOf = ({ workspace }: Cells): ScopeId =>
  typeof workspace?.[1] === 'string' ? workspace[1] : null;

export const isBookkeeping = (cell: string): boolean => BOOKKEEPING.test(cell);

/** The cells that hold something that a person or a client wrote, apart from the text. */
export const wordCells = (cells: Cells): [string, Cell][] =>
  Object.entries(cells).filter(([name, [, value]]) => value !== null && WORDS.test(name));

export const tagIdentity = (tag: string): string => tag.normalize('NFC').trim().toLowerCase();

const cleaned = (labels: readonly string[] | undefined): string[] | undefined =>
  labels?.map((label) => label.trim()).filter(Boolean);

/** Writes the given properties and leaves the others alone. */
export function writeProperties(writer: CellWriter, properties: Partial<MemoryProperties>): void {
  for (const key of Object.keys(SINGLE) as (keyof typeof SINGLE)[]) {
    writer.set(key, properties[key], MEMORY_DEFAULTS[key]);
  }
  writer.setList('tags', cleaned(properties.tags), tagIdentity);
  writer.setList('entities', cleaned(properties.entities));
  writer.setMap('meta', properties.meta);
  if (!properties.context) return;
  const values = { ...properties.context };
  for (const list of CONTEXT_LISTS) {
    writer.setList(list, values[list] ?? []);
    delete values[list];
  }
  writer.setMap('context', values);
}

export type MemoryFields = { [Key in keyof typeof VALUES]?: z.output<(typeof VALUES)[Key]> } & Pick<
  Memory,
  'tags' | 'entities' | 'meta' | 'context' | 'use_count' | 'review_count' | 'cross_domain_count'
>;

export function readFields(cells: Cells): MemoryFields {
  const reader = new CellReader(cells);
  const context: MemoryContext = reader.map('context');
  for (const name of CONTEXT_LISTS) {
    const list = reader.list(name);
    if (list.length) context[name] = list;
  }
  // Spreading an object and then adding to it is many times slower.
  return Object.assign(reader.values(VALUES), {
    tags: reader.list('tags'),
    entities: reader.list('entities'),
    meta: reader.map('meta'),
    context,
    use_count: reader.counter('use_count'),
    review_count: reader.counter('review_count'),
    cross_domain_count: reader.counter('cross_domain_count'),
  });
}

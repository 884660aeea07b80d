/** What the graph formats say of each node and edge. */
import type { Memory } from '../../../../shared/memory';
import type { Relationship } from '../../../../shared/relationship';

type Value = string | number | null;
export type Attributes<Subject> = Record<
  string,
  [type: 'string' | 'double' | 'long', read: (subject: Subject) => Value]
>;

export const NODE_ATTRIBUTES: Attributes<Memory> = {
  content: ['string', ({ content }) => content],
  summary: ['string', ({ summary }) => summary],
  memory_type: ['string', ({ type }) => type],
  entity_type: ['string', ({ entity_type }) => entity_type],
  tags: ['string', ({ tags }) => tags.join(', ') || null],
  workspace: ['string', ({ workspace }) => workspace],
  author: ['string', ({ created_by }) => created_by.author ?? null],
  status: ['string', ({ status }) => status],
  importance: ['double', ({ importance }) => importance],
  use_count: ['long', ({ use_count }) => use_count],
  created_at: ['string', ({ created_at }) => created_at],
  updated_at: ['string', ({ updated_at }) => updated_at],
};

export const EDGE_ATTRIBUTES: Attributes<Relationship> = {
  category: ['string', ({ category }) => category],
  strength: ['double', ({ strength }) => strength],
  confidence: ['double', ({ confidence }) => confidence],
  context: ['string', ({ context }) => context.text || null],
  valid_until: ['string', ({ valid_until }) => valid_until],
};

export function valuesOf<Subject>(
  attributes: Attributes<Subject>,
  subject: Subject,
): [name: string, value: string | number][] {
  return Object.entries(attributes).flatMap(([name, [, read]]) => {
    const value = read(subject);
    return value === null ? [] : [[name, value] as [string, string | number]];
  });
}

import * as z from 'zod';
import type { MemoryCard } from '../shared/memory';
import type { Relationship } from '../shared/relationship';

const MAX_TAGS_SHOWN = 12;

export const briefMemorySchema = z.looseObject({ id: z.string(), title: z.string() });
export const briefMemoriesSchema = z.object({ memories: z.array(briefMemorySchema) });

export type BriefCard = Pick<
  MemoryCard,
  | 'id'
  | 'title'
  | 'snippet'
  | 'truncated'
  | 'type'
  | 'tags'
  | 'importance'
  | 'workspace'
  | 'private'
  | 'author'
  | 'created_at'
  | 'updated_at'
  | 'updated_by'
>;

/** The part of a card that a model has a use for. */
export function toBriefCard(card: MemoryCard): BriefCard {
  const { id, title, snippet, truncated, type, importance, workspace, created_at, updated_at, updated_by } =
    card;
  const tags = card.tags.slice(0, MAX_TAGS_SHOWN);
  return {
    id,
    title,
    snippet,
    truncated,
    type,
    tags,
    importance,
    workspace,
    private: card.private,
    ...(card.author && { author: card.author }),
    created_at,
    updated_at,
    updated_by,
  };
}

export type BriefRelationship = Pick<
  Relationship,
  'id' | 'type' | 'from_memory_id' | 'to_memory_id' | 'strength'
>;

export function toBriefRelationship({
  id,
  type,
  from_memory_id,
  to_memory_id,
  strength,
}: Relationship): BriefRelationship {
  return { id, type, from_memory_id, to_memory_id, strength };
}

export const describeRelationship = ({ from_memory_id, type, to_memory_id }: BriefRelationship): string =>
  `${from_memory_id} ${type} ${to_memory_id}`;

export const lines = (...parts: (string | false | null | undefined)[]): string =>
  parts.filter(Boolean).join('\n');

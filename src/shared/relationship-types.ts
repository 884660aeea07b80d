export const RELATIONSHIP_CATEGORIES = {
  causal: ['CAUSES', 'TRIGGERS', 'LEADS_TO', 'PREVENTS', 'BREAKS'],
  solution: ['SOLVES', 'ADDRESSES', 'ALTERNATIVE_TO', 'IMPROVES', 'REPLACES'],
  context: ['OCCURS_IN', 'APPLIES_TO', 'WORKS_WITH', 'REQUIRES', 'USED_IN'],
  learning: ['BUILDS_ON', 'CONTRADICTS', 'CONFIRMS', 'GENERALIZES', 'SPECIALIZES'],
  similarity: ['SIMILAR_TO', 'VARIANT_OF', 'RELATED_TO', 'ANALOGY_TO', 'OPPOSITE_OF'],
  workflow: ['FOLLOWS', 'DEPENDS_ON', 'ENABLES', 'BLOCKS', 'PARALLEL_TO'],
  quality: ['EFFECTIVE_FOR', 'INEFFECTIVE_FOR', 'PREFERRED_OVER', 'DEPRECATED_BY', 'VALIDATED_BY'],
  structure: [
    'PARENT_OF',
    'CHILD_OF',
    'REFERENCES',
    'SUPERSEDES',
    'IMPLEMENTS',
    'EXAMPLE_OF',
    'SUPPORTS',
    'HAS_DECISION',
    'CONSOLIDATED_FROM',
  ],
} as const;

export type RelationshipCategory = keyof typeof RELATIONSHIP_CATEGORIES | 'custom';
export type RelationshipType = (typeof RELATIONSHIP_CATEGORIES)[Exclude<
  RelationshipCategory,
  'custom'
>][number];

export const RELATIONSHIP_TYPES: readonly RelationshipType[] = Object.values(RELATIONSHIP_CATEGORIES).flat();

const CATEGORY_OF_TYPE = new Map<string, RelationshipCategory>(
  Object.entries(RELATIONSHIP_CATEGORIES).flatMap(([category, types]) =>
    types.map((type) => [type, category as RelationshipCategory] as const),
  ),
);

/** The spelling that filters and colours go by: `depends on` and `Depends-On` are both DEPENDS_ON. */
export function normalizeRelationshipType(written: string): string {
  const name = written
    .trim()
    .toUpperCase()
    .replace(/[\s_-]+/g, '_');
  return name === 'RELATED' || name === 'RELATES_TO' ? 'RELATED_TO' : name;
}

export function relationshipCategory(written: string): RelationshipCategory {
  return CATEGORY_OF_TYPE.get(normalizeRelationshipType(written)) ?? 'custom';
}

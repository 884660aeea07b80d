import * as z from 'zod';
import { MAX_LIST_ITEMS, MAX_PAGE_SIZE } from '../limits';
import { memoryCardSchema, memoryFilterSchema, scopeSchema } from '../memory';
import { contextScope, contextText, direction, relationshipSchema } from '../relationship';
import { beginning, count, deadline, fraction, id, jsonObject, label, labels, pageSize } from '../values';
import type { OperationGroup } from './operation';

const target = z.object({ relationship_id: id });
const oneRelationship = z.object({ relationship: relationshipSchema });

const properties = z
  .object({
    strength: fraction,
    confidence: fraction,
    context: contextText,
    metadata: jsonObject,
    valid_from: beginning.nullable(),
    valid_until: deadline.nullable(),
  })
  .partial();

const traversal = scopeSchema.extend({
  relationship_types: labels.optional(),
  direction: direction.default('both'),
  include_ended: z.boolean().default(false),
});

const endSchema = memoryCardSchema.pick({ id: true, title: true });

export const relationshipOperations = {
  create_relationship: {
    summary: 'Link two memories. Linking them again with the same type returns the existing link.',
    input: z.object({
      from_memory_id: id,
      to_memory_id: id,
      relationship_type: label,
      ...properties.shape,
      refuse_cycle: z.boolean().default(false).describe('Fail if links of this type lead back already'),
    }),
    output: oneRelationship.extend({ created: z.boolean() }),
    writes: true,
  },
  update_relationship: {
    summary: 'Change a relationship. A new type gives it a new id.',
    input: target.extend({ relationship_type: label.optional(), ...properties.shape }),
    output: oneRelationship,
    writes: true,
  },
  delete_relationship: {
    summary: 'Unlink two memories. Both stay.',
    input: target,
    output: oneRelationship,
    writes: true,
  },
  restore_relationship: {
    summary: 'Bring back a relationship that was unlinked, as it was.',
    input: target,
    output: oneRelationship,
    writes: true,
  },
  validate_relationship: {
    summary: 'Confirm or dispute a relationship, which moves its counts and confidence.',
    input: target.extend({ verdict: z.enum(['confirm', 'dispute']) }),
    output: oneRelationship,
    writes: true,
  },
  list_relationships: {
    summary: 'List relationships, newest first.',
    input: scopeSchema.extend({
      relationship_ids: z.array(id).max(MAX_LIST_ITEMS).optional(),
      memory_ids: z.array(id).max(MAX_PAGE_SIZE).optional().describe('Only those with an end among these'),
      limit: pageSize.default(100),
      offset: count.default(0),
    }),
    output: z.object({ relationships: z.array(relationshipSchema), total: count }),
    writes: false,
  },
  search_relationships_by_context: {
    summary: 'Find relationships by what their context says. Values of one filter are alternatives.',
    input: z.object({
      scope: contextScope.optional(),
      conditions: labels.optional(),
      has_evidence: z.boolean().optional(),
      evidence: labels.optional(),
      components: labels.optional(),
      temporal: label.optional(),
      metadata: label.optional().describe('Text in the metadata'),
      all_workspaces: z.boolean().default(false),
      limit: z.int().min(1).max(100).default(20),
      offset: count.default(0),
    }),
    output: z.object({
      relationships: z.array(relationshipSchema.extend({ from: endSchema, to: endSchema })),
      total: count,
    }),
    writes: false,
  },
  get_related_memories: {
    summary: 'Follow relationships from a memory. Each memory comes once, at its shortest distance.',
    input: traversal.extend({
      memory_id: id,
      max_depth: z.int().min(1).max(5).default(2),
      limit: pageSize.default(100),
      offset: count.default(0),
    }),
    output: z.object({
      memories: z.array(memoryCardSchema.extend({ depth: count, relationship: relationshipSchema })),
      total: count,
    }),
    writes: false,
  },
  get_memory_graph: {
    summary: 'The memories around one memory, with the relationships among them.',
    input: traversal.extend({
      memory_id: id,
      max_depth: z.int().min(1).max(3).default(2),
      max_nodes: z.int().min(1).max(100).default(50),
    }),
    output: z.object({
      root_memory_id: z.string(),
      total_nodes: count,
      max_depth_reached: count,
      truncated: z.boolean(),
      nodes: z.record(
        z.string(),
        z.object({ memory: memoryCardSchema, depth: count, relationships: z.array(relationshipSchema) }),
      ),
    }),
    writes: false,
  },
  list_missing_links: {
    summary: 'The names that the filter’s memories link to and no memory has, the most linked first.',
    input: memoryFilterSchema.extend({ limit: pageSize.default(MAX_PAGE_SIZE) }),
    output: z.object({
      /** `memory_id` is set for a placeholder, which an import left at the missing end of a relationship. */
      missing: z.array(
        z.object({ name: z.string(), memory_id: z.string().nullable(), linked_ids: z.array(z.string()) }),
      ),
      total: count,
    }),
    writes: false,
    personOnly: true,
  },
  find_path: {
    summary: 'The shortest chain of relationships between two memories.',
    input: traversal.extend({ from_memory_id: id, to_memory_id: id }),
    output: z.object({
      found: z.boolean(),
      memories: z.array(memoryCardSchema),
      relationships: z.array(relationshipSchema),
    }),
    writes: false,
  },
} satisfies OperationGroup;

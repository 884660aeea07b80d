import type { relationshipOperations } from '../../../shared/operations/relationship';
import type { Feature } from '../../kernel/call';
import { allOf, oneOf } from '../../platform/db/sql';
import { searchByContext } from './context-search';
import { changeLinked, createRelationship, updateRelationship, validateRelationship } from './linking';
import { listMissingLinks } from './missing-links';
import { toRelationship } from './projection';
import { countRelationships, selectRelationships, touchesAny, visibleClause } from './read';
import { findPath, memoryGraph, relatedMemories } from './traversal';

export const relationshipFeature: Feature<typeof relationshipOperations> = {
  handlers: {
    create_relationship: createRelationship,
    update_relationship: updateRelationship,
    delete_relationship: (call, { relationship_id }) => changeLinked(call, relationship_id, false),
    restore_relationship: (call, { relationship_id }) => changeLinked(call, relationship_id, true),
    validate_relationship: validateRelationship,
    search_relationships_by_context: searchByContext,
    get_related_memories: relatedMemories,
    get_memory_graph: memoryGraph,
    find_path: findPath,
    list_missing_links: listMissingLinks,

    list_relationships(call, { relationship_ids: ids, memory_ids, limit, offset, ...scope }) {
      const { db } = call.store;
      const where = allOf(
        ids && oneOf('relationships.id', ids),
        memory_ids && touchesAny(memory_ids),
        visibleClause(call, scope),
      );
      return db.read(() => ({
        relationships: selectRelationships(db, where, 'relationships.row DESC', limit, offset).map(
          toRelationship,
        ),
        total: countRelationships(db, where),
      }));
    },
  },
};

import type { Scope } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Direction, Relationship } from '../../../shared/relationship';
import { normalizeRelationshipType } from '../../../shared/relationship-types';
import type { Call } from '../../kernel/call';
import type { Database } from '../../platform/db/database';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import { cardsOf, requireMemory } from '../memory/read';
import { requireKnownType } from './known-type';
import { toRelationship, type RelationshipRow } from './projection';
import { selectRelationships, visibleClause } from './read';

interface Rules extends Scope {
  relationship_types?: string[] | undefined;
  direction: Direction;
  include_ended: boolean;
}

/** A memory that was reached, and the relationship that reached it first. */
interface Step {
  id: string;
  depth: number;
  cameFrom: string;
  via: RelationshipRow;
}

/** A free-form type that the store holds can be asked for too; anything else is a typing mistake. */
function typeFilter(db: Database, written: string): string {
  const name = normalizeRelationshipType(written);
  return db.value('SELECT 1 FROM relationships WHERE known_type = ?', [name])
    ? name
    : requireKnownType(written);
}

function followable(call: Call, rootId: string, rules: Rules): Clause {
  const types = rules.relationship_types?.map((type) => typeFilter(call.store.db, type));
  return allOf(
    visibleClause(call, rules, rootId),
    types?.length && oneOf('relationships.known_type', types),
    !rules.include_ended &&
      clause('relationships.valid_until IS NULL OR relationships.valid_until > ?', now(call.store)),
  );
}

/** Breadth-first with one query per level and direction, so each memory comes once, at its shortest distance. */
function* walk(
  db: Database,
  rootId: string,
  where: Clause,
  direction: Direction,
  maxDepth: number,
): Generator<Step> {
  const outgoing = ['from_memory_id', 'to_memory_id'] as const;
  const incoming = ['to_memory_id', 'from_memory_id'] as const;
  const ways = { outgoing: [outgoing], incoming: [incoming], both: [outgoing, incoming] }[direction];
  const seen = new Set([rootId]);
  let frontier = [rootId];
  for (let depth = 1; depth <= maxDepth && frontier.length; depth++) {
    const steps = ways
      .flatMap(([near, far]) =>
        selectRelationships(
          db,
          allOf(oneOf(`relationships.${near}`, frontier), where),
          'relationships.row',
        ).map((via): Step => ({ id: via[far], depth, cameFrom: via[near], via })),
      )
      .sort((a, b) => b.via.strength - a.via.strength);
    frontier = [];
    for (const step of steps) {
      if (seen.has(step.id)) continue;
      seen.add(step.id);
      frontier.push(step.id);
      yield step;
    }
  }
}

const idsOf = (steps: readonly Step[]): string[] => steps.map(({ id }) => id);

export function relatedMemories(
  call: Call,
  input: ParsedInput<'get_related_memories'>,
): Output<'get_related_memories'> {
  const { db } = call.store;
  const where = followable(call, input.memory_id, input);
  return db.read(() => {
    const { id } = requireMemory(call, input.memory_id);
    const steps = [...walk(db, id, where, input.direction, input.max_depth)];
    const page = steps.slice(input.offset, input.offset + input.limit);
    const memories = cardsOf(db, idsOf(page)).map((card, index) => {
      const { depth, via } = page[index] as Step;
      return { ...card, depth, relationship: toRelationship(via) };
    });
    return { memories, total: steps.length };
  });
}

export function memoryGraph(call: Call, input: ParsedInput<'get_memory_graph'>): Output<'get_memory_graph'> {
  const { db } = call.store;
  const where = followable(call, input.memory_id, input);
  return db.read(() => {
    const root = requireMemory(call, input.memory_id).id;
    const depths = new Map([[root, 0]]);
    let truncated = false;
    for (const { id, depth } of walk(db, root, where, input.direction, input.max_depth)) {
      truncated = depths.size === input.max_nodes;
      if (truncated) break;
      depths.set(id, depth);
    }
    const ids = [...depths.keys()];
    const among = allOf(
      oneOf('relationships.from_memory_id', ids),
      oneOf('+relationships.to_memory_id', ids),
      where,
    );
    const relationships = selectRelationships(db, among, 'relationships.row').map(toRelationship);
    const touching = (id: string): Relationship[] =>
      relationships.filter(
        ({ from_memory_id, to_memory_id }) => from_memory_id === id || to_memory_id === id,
      );
    const nodes = cardsOf(db, ids).map(
      (memory) =>
        [
          memory.id,
          { memory, depth: depths.get(memory.id) ?? 0, relationships: touching(memory.id) },
        ] as const,
    );
    return {
      root_memory_id: root,
      total_nodes: ids.length,
      max_depth_reached: Math.max(...depths.values()),
      truncated,
      nodes: Object.fromEntries(nodes),
    };
  });
}

export function findPath(call: Call, input: ParsedInput<'find_path'>): Output<'find_path'> {
  const { db } = call.store;
  const where = followable(call, input.from_memory_id, input);
  return db.read(() => {
    const from = requireMemory(call, input.from_memory_id).id;
    const to = requireMemory(call, input.to_memory_id).id;
    const reached = new Map<string, Step>();
    for (const step of from === to ? [] : walk(db, from, where, input.direction, Infinity)) {
      reached.set(step.id, step);
      if (step.id === to) break;
    }
    const path: Step[] = [];
    for (let step = reached.get(to); step; step = reached.get(step.cameFrom)) path.unshift(step);
    const found = from === to || path.length > 0;
    return {
      found,
      memories: found ? cardsOf(db, [from, ...idsOf(path)]) : [],
      relationships: path.map(({ via }) => toRelationship(via)),
    };
  });
}

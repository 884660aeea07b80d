import type { MemoryStatus, MemoryType } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { GraphEdge, GraphNode } from '../../../shared/operations/explorer';
import { shorten } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { msOf } from '../../kernel/clock';
import { colleagueOf, readPeople } from '../../kernel/people';
import { readCells } from '../../kernel/read';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { NO_PLACEHOLDER } from '../../model/memory/placeholders';
import { countMemories } from '../../model/memory/read';
import { decayScorer } from '../../model/memory/decay';
import { textAsOf } from '../recall/hits';
import { POSITION_JSON, toPosition } from './positions';
import { selectTuples } from './rows';
import { anyOf, drawnRelationships, selectMemories, touchingAny } from './selection';

const MAX_LABEL_LENGTH = 100;

/** Up to this many nodes, finding their relationships by index is faster than reading them all. */
const MAX_INDEXED_NODES = 5_000;

type NodeTuple = [
  id: string,
  title: string,
  type: MemoryType,
  status: MemoryStatus,
  workspace: string | null,
  done: number | null,
  isPrivate: number | null,
  author: string | null,
  device: string | null,
  use_count: number,
  strength: number,
  last_used: string,
  created_at: string,
  position: unknown,
];

const memoriesWhere = ({ sql, params }: Clause): Clause => clause(`memories WHERE ${sql}`, ...params);

/** Gives the nodes that have changed since a date the title that they had then, and opens those that were done later. */
function turnBack({ store: { db } }: Call, nodes: readonly GraphNode[], asOf: string): void {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const { sql, params } = oneOf('id', [...byId.keys()]);
  const changed = selectTuples<[string, string, string]>(
    db,
    'id, key, updated_at',
    clause(`memories WHERE updated_at > ? AND ${sql}`, asOf, ...params),
  );
  for (const [id, key, updated_at] of changed) {
    const node = byId.get(id) as GraphNode;
    node.title = shorten(textAsOf(db, { id, updated_at }, asOf)?.title ?? node.title, MAX_LABEL_LENGTH);
    const [doneStamp] = (node.done && readCells(db, 'memory', key)?.done) || [];
    if (doneStamp && msOf(doneStamp) > Date.parse(asOf)) delete node.done;
  }
}

function readNodes(call: Call, where: Clause, asOf: string | undefined): GraphNode[] {
  const score = decayScorer(call.store);
  const people = readPeople(call.store.db);
  const nodes = selectTuples<NodeTuple>(
    call.store.db,
    `id, title, type, status, workspace, fields ->> '$.done', fields ->> '$.private',
     fields ->> '$.created_by.author', fields ->> '$.created_by.device', use_count, strength, last_used, created_at, ${POSITION_JSON}`,
    memoriesWhere(where),
  ).map((tuple) => {
    const [
      id,
      title,
      type,
      status,
      workspace,
      done,
      isPrivate,
      author,
      device,
      use_count,
      strength,
      last_used,
      created_at,
      cell,
    ] = tuple;
    const node: GraphNode = {
      id,
      title: shorten(title, MAX_LABEL_LENGTH),
      type,
      status,
      workspace,
      use_count,
      created_at,
      decay_score: Math.round(score({ use_count, strength, last_used }) * 1000) / 1000,
      relationship_count: 0,
      position: toPosition(cell),
    };
    const colleague = colleagueOf(people, { author: author ?? undefined, device: device ?? '' });
    if (done) node.done = true;
    if (isPrivate) node.private = true;
    if (colleague) node.author = colleague;
    return node;
  });
  if (asOf) turnBack(call, nodes, asOf);
  return nodes;
}

function readEdges(call: Call, asOf: string | undefined, where?: Clause): GraphEdge[] {
  return selectTuples<[string, string, string, string, number]>(
    call.store.db,
    'relationships.id, from_memory_id, to_memory_id, relationships.type, relationships.strength',
    drawnRelationships(call, asOf, where),
  ).map(([id, from_memory_id, to_memory_id, type, strength]) => ({
    id,
    from_memory_id,
    to_memory_id,
    type,
    strength,
  }));
}

type Counted = Pick<GraphNode, 'id' | 'relationship_count'>;

/** `edges` must hold every relationship of the nodes. */
function countRelationships(nodes: readonly Counted[], edges: readonly GraphEdge[]): Map<string, Counted> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  for (const { from_memory_id, to_memory_id } of edges) {
    const from = byId.get(from_memory_id);
    const to = byId.get(to_memory_id);
    if (from) from.relationship_count++;
    if (to && to !== from) to.relationship_count++;
  }
  return byId;
}

function countAll(
  { store: { db } }: Call,
  passing: Clause,
): Record<'total_memories' | 'filtered_count', number> {
  return {
    total_memories: countMemories(db, allOf(clause('trashed_at IS NULL'), NO_PLACEHOLDER)),
    filtered_count: countMemories(db, passing),
  };
}

export function getGraph(call: Call, input: ParsedInput<'get_graph'>): Output<'get_graph'> {
  const startMs = performance.now();
  const { db } = call.store;
  return db.read(() => {
    const { passing, included } = selectMemories(call, input);
    const inPage = clause(
      `memories.row IN (SELECT row FROM memories WHERE ${passing.sql} ORDER BY updated_at DESC, row DESC LIMIT ? OFFSET ?)`,
      ...passing.params,
      input.limit,
      input.offset,
    );
    const nodes = readNodes(call, anyOf(inPage, included), input.as_of);
    const readsAll = nodes.length > MAX_INDEXED_NODES;
    const touching = readEdges(
      call,
      input.as_of,
      readsAll ? undefined : touchingAny(nodes.map(({ id }) => id)),
    );
    const shown = countRelationships(nodes, touching);
    const all = drawnRelationships(call, input.as_of);
    return {
      nodes,
      edges: touching.filter((edge) => shown.has(edge.from_memory_id) && shown.has(edge.to_memory_id)),
      ...countAll(call, passing),
      total_relations: readsAll
        ? touching.length
        : (db.value<number>(`SELECT count(*) FROM ${all.sql}`, all.params) ?? 0),
      query_time_ms: Math.round(performance.now() - startMs),
    };
  });
}

export function getGraphChanges(
  call: Call,
  input: ParsedInput<'get_graph_changes'>,
): Output<'get_graph_changes'> {
  const { db } = call.store;
  const endsOf = ({ sql, params }: Clause): string[] =>
    selectTuples<string[]>(
      db,
      'from_memory_id, to_memory_id',
      clause(`relationships WHERE ${sql}`, ...params),
    ).flat();

  return db.read(() => {
    const { passing, included } = selectMemories(call, input);
    // A memory that enters or leaves the trash changes its neighbours' counts, and may leave them unlinked.
    const around = new Set(endsOf(touchingAny(input.changed_memories)));
    const checked = new Set([
      ...input.changed_memories,
      ...endsOf(oneOf('id', input.changed_relationships)),
      ...(input.include_unlinked ? [] : around),
    ]);
    const checked_ids = [...checked];
    const nodes = readNodes(
      call,
      allOf(oneOf('memories.id', checked_ids), anyOf(passing, included)),
      input.as_of,
    );
    const edges = readEdges(call, input.as_of, touchingAny(checked_ids));
    countRelationships(nodes, edges);

    const neighbourIds = [...around].filter((id) => !checked.has(id));
    const neighbours = neighbourIds.map((id) => ({ id, relationship_count: 0 }));
    countRelationships(neighbours, readEdges(call, input.as_of, touchingAny(neighbourIds)));

    const positions = selectTuples<[string, unknown]>(
      db,
      `id, ${POSITION_JSON}`,
      memoriesWhere(oneOf('memories.id', input.changed_positions)),
    ).flatMap(([id, cell]) => {
      const position = toPosition(cell);
      return position ? [{ id, ...position }] : [];
    });
    const changedIds = [...new Set(input.changed_memories)];
    const reload = countMemories(db, oneOf('memories.id', changedIds)) < changedIds.length;
    return { nodes, edges, checked_ids, neighbours, positions, reload, ...countAll(call, passing) };
  });
}

/** What the store said of the graph. Each step returns new maps, and keeps the objects that did not change. */
import type { Output } from '../../../shared/operations';
import type { GraphEdge, GraphNode } from '../../../shared/operations/explorer';

export interface Graph {
  nodes: ReadonlyMap<string, GraphNode>;
  edges: readonly GraphEdge[];
}

export interface GraphData extends Graph {
  totalMemories: number;
  filteredCount: number;
}

export const NO_DATA: GraphData = { nodes: new Map(), edges: [], totalMemories: 0, filteredCount: 0 };

export const edgesAmong = (nodes: Graph['nodes'], edges: Graph['edges']): GraphEdge[] =>
  edges.filter((edge) => nodes.has(edge.from_memory_id) && nodes.has(edge.to_memory_id));

export function fromAnswer(answer: Output<'get_graph'>): GraphData {
  return {
    nodes: new Map(answer.nodes.map((node) => [node.id, node])),
    edges: answer.edges,
    totalMemories: answer.total_memories,
    filteredCount: answer.filtered_count,
  };
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const byId = (a: GraphEdge, b: GraphEdge): number => (a.id < b.id ? -1 : 1);

function changedNodes(held: Graph['nodes'], changes: Output<'get_graph_changes'>): Graph['nodes'] {
  const wanted = new Map<string, GraphNode | undefined>(changes.checked_ids.map((id) => [id, undefined]));
  for (const node of changes.nodes) wanted.set(node.id, node);
  for (const { id, relationship_count } of changes.neighbours) {
    const node = held.get(id);
    if (node) wanted.set(id, { ...node, relationship_count });
  }
  const changed = [...wanted].filter(([id, node]) => !isSame(held.get(id), node));
  if (changed.length === 0) return held;
  const nodes = new Map(held);
  for (const [id, node] of changed) {
    if (node) nodes.set(id, node);
    else nodes.delete(id);
  }
  return nodes;
}

/** A change that the graph does not show, such as typing in a memory, returns `data` itself. */
export function withChanges(data: GraphData, changes: Output<'get_graph_changes'>): GraphData {
  if (changes.checked_ids.length === 0) return data;
  const checked = new Set(changes.checked_ids);
  const isChecked = (edge: GraphEdge): boolean =>
    checked.has(edge.from_memory_id) || checked.has(edge.to_memory_id);
  const nodes = changedNodes(data.nodes, changes);
  const fresh = edgesAmong(nodes, changes.edges).sort(byId);
  const edges = isSame(data.edges.filter(isChecked).sort(byId), fresh)
    ? data.edges
    : data.edges.filter((edge) => !isChecked(edge)).concat(fresh);
  const next = { nodes, edges, totalMemories: changes.total_memories, filteredCount: changes.filtered_count };
  return (Object.keys(next) as (keyof GraphData)[]).every((key) => next[key] === data[key]) ? data : next;
}

import type { GraphEdge, GraphNode } from '../../src/shared/operations/explorer';

/** A graph as the window holds it, from nodes and links such as `a>b` or `a>b:SOLVES`. */
export function graphOf(nodes: (string | (Partial<GraphNode> & { id: string }))[], links: string[] = []) {
  const edges = links.map((link): GraphEdge => {
    const [from_memory_id, to_memory_id, type = 'CAUSES'] = link.split(/[>:]/);
    return { id: link, from_memory_id, to_memory_id, type, strength: 0.5 };
  });
  const counts = new Map<string, number>();
  for (const id of edges.flatMap((edge) => [edge.from_memory_id, edge.to_memory_id]))
    counts.set(id, (counts.get(id) ?? 0) + 1);
  const entries = nodes.map((given): [string, GraphNode] => {
    const fields = typeof given === 'string' ? { id: given } : given;
    const node: GraphNode = {
      title: fields.id,
      type: 'general',
      status: 'active',
      workspace: null,

      use_count: 1,
      created_at: '2026-03-01T09:00:00.000Z',
      decay_score: 1,
      relationship_count: counts.get(fields.id) ?? 0,
      position: null,
      ...fields,
    };
    return [node.id, node];
  });
  return { nodes: new Map(entries), edges };
}

import { UndirectedGraph } from 'graphology';
import louvain from 'graphology-communities-louvain';

/** A graph as it crosses to a worker. Nodes are numbered from 0, and `links` holds pairs of them. */
export interface Topology {
  order: number;
  links: Uint32Array;
}

export function toGraphology({ order, links }: Topology): UndirectedGraph {
  const graph = new UndirectedGraph();
  for (let node = 0; node < order; node++) graph.addNode(node);
  for (let at = 0; at < links.length; at += 2)
    if (links[at] !== links[at + 1]) graph.mergeEdge(links[at], links[at + 1]);
  return graph;
}

/** Louvain's communities, largest first. The same graph always gives the same ones. */
export function findCommunities(graph: UndirectedGraph): number[][] {
  const members = new Map<number, number[]>();
  for (const [node, community] of Object.entries(
    louvain(graph, { randomWalk: false, getEdgeWeight: null }),
  )) {
    if (!members.has(community)) members.set(community, []);
    members.get(community)?.push(Number(node));
  }
  return [...members.values()].sort((a, b) => b.length - a.length);
}

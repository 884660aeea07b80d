import type { GraphNode } from '../../../shared/operations/explorer';
import { shorten } from '../../../shared/title';
import type { Graph } from './graph-data';

const MIN_CLUSTER_SIZE = 3;
const MAX_NAME_LENGTH = 32;
/** A tag's share of a cluster times the cluster's share of the tag. Above a half, no two clusters get one name. */
const MIN_TAG_FIT = 0.5;

export interface Cluster {
  /** The id of its best linked member. */
  key: string;
  name: string;
  colour: string;
  memberIds: string[];
}

export interface Clusters {
  /** Largest first. */
  byKey: ReadonlyMap<string, Cluster>;
  keyOf: ReadonlyMap<string, string>;
}

export const NO_CLUSTERS: Clusters = { byKey: new Map(), keyOf: new Map() };

function countTags(nodes: Iterable<GraphNode>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { tags } of nodes)
    for (const tag of tags) counts.set(tag.toLowerCase(), (counts.get(tag.toLowerCase()) ?? 0) + 1);
  return counts;
}

function tellingTag(members: GraphNode[], everywhere: Map<string, number>): string | undefined {
  const fits = [...countTags(members)].map(([tag, count]) => ({
    tag,
    fit: (count / members.length) * (count / (everywhere.get(tag) ?? count)),
  }));
  const [best] = fits.sort((a, b) => b.fit - a.fit);
  return best && best.fit > MIN_TAG_FIT ? best.tag.charAt(0).toUpperCase() + best.tag.slice(1) : undefined;
}

/** Names each community by the tag that sets it apart, else by its best linked memory. */
export function nameClusters(
  nodes: Graph['nodes'],
  communities: readonly (readonly string[])[],
  colourAt: (index: number) => string,
): Clusters {
  const everywhere = countTags(nodes.values());
  const clusters = communities
    .map((ids) => ids.flatMap((id) => nodes.get(id) ?? []))
    .filter((members) => members.length >= MIN_CLUSTER_SIZE)
    .map((members) => ({
      members,
      hub: members.reduce((best, node) => (node.relationship_count > best.relationship_count ? node : best)),
    }))
    // Colours go by the age of the hubs, which changes less often than the order of sizes.
    .sort((a, b) => (a.hub.created_at + a.hub.id < b.hub.created_at + b.hub.id ? -1 : 1))
    .map(({ members, hub }, index) => ({
      key: hub.id,
      name: shorten(tellingTag(members, everywhere) ?? hub.title, MAX_NAME_LENGTH),
      colour: colourAt(index),
      memberIds: members.map(({ id }) => id),
    }))
    .sort((a, b) => b.memberIds.length - a.memberIds.length);
  return {
    byKey: new Map(clusters.map((cluster) => [cluster.key, cluster])),
    keyOf: new Map(clusters.flatMap(({ key, memberIds }) => memberIds.map((id) => [id, key]))),
  };
}

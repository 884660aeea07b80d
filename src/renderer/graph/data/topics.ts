import type { GraphNode, Topic } from '../../../shared/operations/explorer';

export interface Topics {
  version?: string;
  byId: ReadonlyMap<number, Topic>;
  /** By the id of a memory: its topic, or the part of it that the memory is in. */
  leafOf: ReadonlyMap<string, Topic>;
}

export const NO_TOPICS: Topics = { byId: new Map(), leafOf: new Map() };

export function toTopics(version: string, topics: readonly Topic[]): Topics {
  const leafOf = new Map<string, Topic>();
  for (const topic of topics) for (const id of topic.memory_ids) leafOf.set(id, topic);
  return { version, byId: new Map(topics.map((topic) => [topic.id, topic])), leafOf };
}

export function topicOf({ byId, leafOf }: Topics, memoryId: string): Topic | undefined {
  const leaf = leafOf.get(memoryId);
  return leaf?.parent ? byId.get(leaf.parent) : leaf;
}

/** With those of its parts. */
export const membersOf = ({ byId }: Topics, topicId: number): string[] =>
  [...byId.values()].flatMap(({ id, parent, memory_ids }) =>
    id === topicId || parent === topicId ? memory_ids : [],
  );

/** A name is in the words that many of a topic's memories share, so fewer than this seldom give it. */
const NAMING_SHARE = 1 / 3;

/** For a map on which private memories are hidden, as before it is shown to others or saved as a picture. */
export function withoutPrivateNames(topics: Topics, nodes: ReadonlyMap<string, GraphNode>): Topics {
  const renamed = [...topics.byId.values()].map((topic) => {
    const members = membersOf(topics, topic.id).flatMap((id) => nodes.get(id) ?? []);
    const isPrivate = members.filter((node) => node.private).length >= members.length * NAMING_SHARE;
    return isPrivate ? { ...topic, name: 'Name hidden' } : topic;
  });
  return toTopics(topics.version ?? '', renamed);
}

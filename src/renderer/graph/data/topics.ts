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

const wordsIn = (text: string): string[] =>
  (text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).map((word) => word.replace(/s$/, ''));

/** For a map on which private memories are hidden, as before it is shown to others or saved as a picture. */
export function withoutPrivateNames(topics: Topics, nodes: ReadonlyMap<string, GraphNode>): Topics {
  const renamed = [...topics.byId.values()].map((topic) => {
    const members = membersOf(topics, topic.id);
    const shown = members.flatMap((id) => nodes.get(id) ?? []).filter((node) => !node.private);
    if (shown.length === members.length) return topic;
    const words = new Set(shown.flatMap(({ title }) => wordsIn(title)));
    return wordsIn(topic.name).every((word) => words.has(word)) ? topic : { ...topic, name: 'Name hidden' };
  });
  return toTopics(topics.version ?? '', renamed);
}

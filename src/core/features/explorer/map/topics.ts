/** Keeps each memory's topic. A topic keeps its number and its colour for as long as it keeps most of its memories. */
import type { Output, ParsedInput } from '../../../../shared/operations';
import { TOPIC_COLOURS } from '../../../../shared/operations/explorer';
import type { Call } from '../../../kernel/call';
import { shortHash } from '../../../kernel/ids';
import type { Database } from '../../../platform/db/database';
import { clause, oneOf } from '../../../platform/db/sql';
import { selectTuples } from '../rows';
import type { Community } from './communities';
import type { Ties } from './ties';

export interface StoredTopic {
  id: number;
  parent: number | null;
  colour: number;
  name: string | null;
}

export const readTopics = (db: Database): Map<number, StoredTopic> =>
  new Map(db.all<StoredTopic>('SELECT * FROM map_topics ORDER BY id').map((topic) => [topic.id, topic]));

export function listTopics(
  { store: { db } }: Call,
  { known_version }: ParsedInput<'list_topics'>,
): Output<'list_topics'> {
  return db.read(() => {
    const stored = [...readTopics(db).values()];
    // A move to another scope may give a row another id.
    const members = db.value<string>(
      "SELECT count(*) || ' ' || total(row * topic) || ' ' || (SELECT count(*) FROM memory_names) FROM map_memories",
    );
    const version = shortHash([stored, members], 16);
    if (version === known_version) return { version, topics: null };
    const topics = new Map(
      stored.map((topic) => [topic.id, { ...topic, name: topic.name ?? '…', memory_ids: [] as string[] }]),
    );
    for (const [topic, id] of selectTuples<[number, string]>(
      db,
      'topic, id',
      clause('map_memories CROSS JOIN memories USING (row)'),
    ))
      topics.get(topic)?.memory_ids.push(id);
    return { version, topics: [...topics.values()] };
  });
}

/** The key with the greatest sum. */
function heaviest<Key>(weighed: Iterable<readonly [Key, number]>): [Key, number] | undefined {
  const sums = new Map<Key, number>();
  for (const [key, weight] of weighed) sums.set(key, (sums.get(key) ?? 0) + weight);
  return [...sums].sort((a, b) => b[1] - a[1])[0];
}

/** The topic of a newcomer: the one that it is most tied to, or 0. */
export function topicByTies(
  ties: Ties[number],
  topicOf: readonly number[],
  topics: Map<number, StoredTopic>,
): number {
  const rootOf = (index: number): number => topics.get(topicOf[index] ?? 0)?.parent ?? topicOf[index] ?? 0;
  const [root] = heaviest(ties.map(({ other, weight }) => [rootOf(other), weight] as const)) ?? [];
  const inRoot = ties.filter(({ other }) => rootOf(other) === root);
  return heaviest(inRoot.map(({ other, weight }) => [topicOf[other] ?? 0, weight] as const))?.[0] ?? 0;
}

/** For each group, the earlier topic that most of it came from, unless another group got more of that one. */
function heirsAmong(
  groups: readonly number[][],
  earlierOf: (index: number) => number | undefined,
): Map<number[], number> {
  const claims = groups.flatMap((group) => {
    const [id, count = 0] =
      heaviest(group.flatMap((index) => (earlierOf(index) ? [[earlierOf(index), 1] as const] : []))) ?? [];
    return id ? [{ group, id, count }] : [];
  });
  const winners = new Map(claims.sort((a, b) => a.count - b.count).map(({ id, group }) => [id, group]));
  return new Map([...winners].map(([id, group]) => [group, id]));
}

/** A colour that is free, else the one that the topics tied to this one have least. */
function chooseColour(
  members: readonly number[],
  ties: Ties,
  colourOf: ReadonlyMap<number, number>,
  taken: readonly number[],
): number {
  const costs = Array.from(
    { length: TOPIC_COLOURS },
    (_, colour) => taken.filter((used) => used === colour).length,
  );
  for (const { other, weight } of members.flatMap((member) => ties[member] ?? [])) {
    const colour = colourOf.get(other);
    if (colour !== undefined) (costs[colour] as number) += weight;
  }
  return costs.indexOf(Math.min(...costs));
}

/** Replaces the topics with these communities, inside a write. Returns the topic of each member. */
export function storeTopics(
  db: Database,
  communities: readonly Community[],
  ties: Ties,
  earlier: readonly number[],
): number[] {
  const held = readTopics(db);
  const before = (index: number): StoredTopic | undefined => held.get(earlier[index] ?? 0);
  const heirs = new Map([
    ...heirsAmong(
      communities.map(({ members }) => members),
      (index) => before(index)?.parent ?? before(index)?.id,
    ),
    ...heirsAmong(
      communities.flatMap(({ parts }) => parts),
      (index) => (before(index)?.parent ? earlier[index] : undefined),
    ),
  ]);
  const kept = oneOf('id', [...heirs.values()]);
  db.run(`DELETE FROM map_topics WHERE NOT ${kept.sql}`, kept.params);

  const topicOf = earlier.map(() => 0);
  function save(group: number[], parent: number | null, colour: number): number {
    const heir = held.get(heirs.get(group) ?? 0);
    const { rowid } = db.run('REPLACE INTO map_topics VALUES (?, ?, ?, ?)', [
      heir?.id ?? null,
      parent,
      colour,
      heir?.name ?? null,
    ]);
    for (const index of group) topicOf[index] = rowid;
    return rowid;
  }

  const colourOf = new Map<number, number>();
  const taken: number[] = [];
  const heirsFirst = communities.toSorted(
    (a, b) => Number(heirs.has(b.members)) - Number(heirs.has(a.members)),
  );
  for (const { members, parts } of heirsFirst) {
    const colour = held.get(heirs.get(members) ?? 0)?.colour ?? chooseColour(members, ties, colourOf, taken);
    taken.push(colour);
    for (const member of members) colourOf.set(member, colour);
    const id = save(members, null, colour);
    for (const part of parts) save(part, id, colour);
  }
  return topicOf;
}

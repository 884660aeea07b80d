/** Louvain's communities of the ties, on two levels. The same ties always give the same ones. */
import { UndirectedGraph } from 'graphology';
import louvain from 'graphology-communities-louvain';
import type { Ties } from './ties';

const MIN_TOPIC_SIZE = 3;
const MIN_ADOPTING_WEIGHT = 0.1;
/** More names than this cannot be taken in at a glance, though a large map has room for more. */
const maxTopics = (size: number): number => Math.max(20, Math.sqrt(size) / 3);
const maxParts = (size: number): number => Math.max(8, size / 20);
const MIN_OPENED_SIZE = 24;
const MIN_SUBTOPIC_SIZE = 5;
const RESOLUTIONS = [1, 0.6, 0.35, 0.2];

export interface Community {
  members: number[];
  /** Of a large one. They need not hold all of its members. */
  parts: number[][];
}

function split(ties: Ties, members: readonly number[], least: number, most: number): number[][] {
  const graph = new UndirectedGraph<object, { weight: number }>();
  for (const member of members) graph.addNode(member);
  for (const member of members)
    for (const { other, weight } of ties[member] ?? [])
      if (other > member && graph.hasNode(other)) graph.addEdge(member, other, { weight });

  let found: number[][] = [];
  for (const resolution of RESOLUTIONS) {
    const numbers = louvain(graph, { randomWalk: false, resolution });
    const groups = new Map<number | undefined, number[]>();
    for (const member of members) {
      if (!groups.has(numbers[member])) groups.set(numbers[member], []);
      groups.get(numbers[member])?.push(member);
    }
    found = [...groups.values()].filter(({ length }) => length >= least);
    if (found.length <= most) break;
  }
  return found.sort((a, b) => b.length - a.length);
}

/** A pair is too small for a topic of its own, and goes with the one that it is most tied to. */
function withStrays(ties: Ties, groups: number[][]): number[][] {
  const groupOf = new Map(groups.flatMap((group) => group.map((member) => [member, group] as const)));
  for (const [index, own] of ties.entries()) {
    if (groupOf.has(index)) continue;
    const [strongest] = own.filter(({ other }) => groupOf.has(other)).sort((a, b) => b.weight - a.weight);
    if (strongest && strongest.weight >= MIN_ADOPTING_WEIGHT) groupOf.get(strongest.other)?.push(index);
  }
  return groups;
}

/** Largest first. It is a generator, so that the caller can pause between them. */
export function* findCommunities(ties: Ties): Generator<Community> {
  for (const members of withStrays(
    ties,
    split(ties, [...ties.keys()], MIN_TOPIC_SIZE, maxTopics(ties.length)),
  )) {
    const parts =
      members.length < MIN_OPENED_SIZE
        ? []
        : split(ties, members, MIN_SUBTOPIC_SIZE, maxParts(members.length));
    yield { members, parts: parts.length > 1 ? parts : [] };
  }
}

/** Gives each topic a disc, beside the topics that it is most tied to. The layout starts from them. */
import { centreOf, distance, spiralPoint, type Point } from '../../../../shared/spiral';
import { sum } from '../../../../shared/sum';
import type { Plan } from './placement';

const TRIED_SPOTS = 1_500;
/** A link is drawn from one disc to the other, so it matters more than nearness that they are close. */
const LINK_FACTOR = 6;
/** In a topic of this size the forces alone would not gather its parts, so each gets a disc within it. */
const NESTED_FROM = 150;
/** Screens are wide, so the map is too. A radius is in spacings of the nodes, for each root of a disc's size. */
const TOPICS = { wideness: 1.7, radius: 0.74, nestedRadius: 0.9 };
const FEW_TOPICS = { wideness: 1.35, radius: 0.63, nestedRadius: 0.63 };
export const SMALL_MAP = 100;
const PARTS = { wideness: 1, radius: 0.68, nestedRadius: 0.68 };
const MARGIN = 0.3;

export interface Disc extends Point {
  radius: number;
  members: number[];
}

function pack(
  { places, ties }: Plan,
  indexes: readonly number[],
  keyOf: (index: number) => number,
  middle: Point,
  shape: typeof TOPICS,
  spacing: number,
): Disc[] {
  const groups = new Map<number, number[]>();
  for (const index of indexes) {
    if (!groups.has(keyOf(index))) groups.set(keyOf(index), []);
    groups.get(keyOf(index))?.push(index);
  }
  const radiusOf = ({ length }: readonly number[]): number =>
    spacing * ((length < NESTED_FROM ? shape.radius : shape.nestedRadius) * Math.sqrt(length) + MARGIN);

  // A group that stands on the map for a good part stays where it is.
  const discs = new Map<number, Disc>();
  for (const [key, members] of groups) {
    const anchors = members.flatMap((index) => places[index] ?? []);
    if (anchors.length * 4 > members.length)
      discs.set(key, { ...centreOf(anchors), radius: radiusOf(members), members });
  }
  const waiting = [...groups]
    .filter(([key]) => !discs.has(key))
    .map(([key, members]) => {
      const pulls = new Map<number, number>();
      for (const { other, weight, isLink } of members.flatMap((index) => ties[index] ?? []))
        if (keyOf(other) !== key)
          pulls.set(keyOf(other), (pulls.get(keyOf(other)) ?? 0) + weight * (isLink ? LINK_FACTOR : 1));
      return { key, members, pulls, weight: key ? sum([...pulls.values()]) : -1 };
    });

  const step = spacing * Math.sqrt((indexes.length * 12 + 200) / TRIED_SPOTS);
  // The group with the most ties to others goes in the middle, and memories of no topic at the rim.
  for (const { key, members, pulls } of waiting.sort((a, b) => b.weight - a.weight)) {
    const radius = radiusOf(members);
    const others = [...discs].map(([other, disc]) => ({ disc, pull: pulls.get(other) ?? 0 }));
    const total = sum(others.map(({ pull }) => pull)) || 1;
    let best = { spot: middle, cost: Infinity };
    for (let index = 0; index < TRIED_SPOTS || best.cost === Infinity; index++) {
      const spot = spiralPoint(middle, index, step);
      if (others.some(({ disc }) => distance(disc, spot) < disc.radius + radius)) continue;
      let cost =
        1.5 * Math.hypot((spot.x - middle.x) / shape.wideness, (spot.y - middle.y) * shape.wideness ** 0.5);
      for (const { disc, pull } of others) if (pull) cost += (distance(disc, spot) * pull) / total;
      if (cost < best.cost) best = { spot, cost };
    }
    discs.set(key, { ...best.spot, radius, members });
  }
  return [...discs.values()];
}

export function discsOf(plan: Plan, spacing: number): Disc[] {
  const { places, topics } = plan;
  const middle = centreOf(places.filter((place) => !!place));
  return pack(
    plan,
    [...places.keys()],
    (index) => topics[index]?.root ?? 0,
    middle,
    places.length <= SMALL_MAP ? FEW_TOPICS : TOPICS,
    spacing,
  ).flatMap((disc) => {
    if (disc.members.length < NESTED_FROM) return disc;
    const parts = pack(plan, disc.members, (index) => topics[index]?.leaf ?? 0, disc, PARTS, spacing);
    if (disc.members.some((index) => places[index])) return parts;
    const mean = centreOf(parts.flatMap((part) => part.members.map(() => part)));
    return parts.map((part) => ({ ...part, x: part.x + disc.x - mean.x, y: part.y + disc.y - mean.y }));
  });
}

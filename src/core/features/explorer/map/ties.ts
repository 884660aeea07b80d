/** One weighted graph of nearness and of links. Topics are its communities, and the layout draws its ties together. */
import type { Neighbour } from './neighbours';

/** The ties of one memory to its neighbours weigh 1 together. */
const LINK_WEIGHT = 0.9;
/** From one neighbour to the next, the weight falls by this much at least. */
const FALL = 0.85;

export interface Tie {
  other: number;
  weight: number;
  isLink: boolean;
}

/** For each memory, by its index, its ties. Each tie is listed at both ends. */
export type Ties = Tie[][];

export function tieTogether(
  members: readonly { row: number; near: readonly Neighbour[] }[],
  links: readonly (readonly [fromRow: number, toRow: number])[],
): Ties {
  const indexOf = new Map(members.map(({ row }, index) => [row, index]));
  const ties = members.map(() => new Map<number, Tie>());
  function tie(one: number, other: number, weight: number, isLink: boolean): void {
    for (const [from, to] of [
      [one, other],
      [other, one],
    ] as const) {
      const held = ties[from]?.get(to);
      ties[from]?.set(to, {
        other: to,
        weight: weight + (held?.weight ?? 0),
        isLink: isLink || !!held?.isLink,
      });
    }
  }

  // In a small store, the tenth nearest is about something else.
  const reach = Math.max(3, Math.round(Math.sqrt(members.length) * 0.7));
  members.forEach(({ near }, index) => {
    const present = near.filter(([row]) => indexOf.has(row)).slice(0, reach);
    const weights = present.map(([, closeness], rank) => closeness ** 2 * FALL ** rank);
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    present.forEach(([row], rank) =>
      tie(index, indexOf.get(row) as number, (weights[rank] as number) / total / 2, false),
    );
  });

  const pairs = links.flatMap(([from, to]) => {
    const one = indexOf.get(from);
    const other = indexOf.get(to);
    return one === undefined || other === undefined || one === other ? [] : [[one, other] as const];
  });
  const degrees = new Uint32Array(members.length);
  for (const end of pairs.flat()) (degrees[end] as number)++;
  // A link between two hubs says less about either than a memory's only link does.
  for (const [one, other] of pairs)
    tie(one, other, LINK_WEIGHT / Math.min(degrees[one] as number, degrees[other] as number) ** 0.75, true);
  return ties.map((held) => [...held.values()]);
}

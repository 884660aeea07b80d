/** Puts single memories on the map without moving any other. Lengths are in map units: pixels at full zoom. */
import { centreOf, distance, spiralPoint, type Point } from '../../../../shared/spiral';
import type { Tie, Ties } from './ties';

const TRIED_SPOTS = 40;
/** In spacings: how far the neighbours that a newcomer goes between may lie from the nearest. */
const NEARBY = 4;
/** In spacings: around a memory on a new subject, so that its region can grow. */
const ROOM_TO_GROW = 3;

/** What is to be placed. All three are by the index of a memory. */
export interface Plan {
  /** Set for those that stand, and stay. */
  places: readonly (Point | undefined)[];
  ties: Ties;
  /** Each is 0 for no topic. */
  topics: readonly { root: number; leaf: number }[];
}

/** A small map leaves room for every label. */
export const spacingFor = (size: number): number => (size <= 60 ? 96 : size <= 150 ? 72 : 56);

/** Finds the points within `reach` of a place, and some beyond it. */
export class PointGrid<Item extends Point> {
  private readonly cells = new Map<number, Item[]>();

  constructor(
    private readonly reach: number,
    items: Iterable<Item>,
  ) {
    for (const item of items) this.add(item);
  }

  add(item: Item): Item {
    const key = this.keyOf(item, 0, 0);
    const cell = this.cells.get(key);
    if (cell) cell.push(item);
    else this.cells.set(key, [item]);
    return item;
  }

  near(point: Point): Item[] {
    const found: Item[] = [];
    for (let column = -1; column <= 1; column++)
      for (let row = -1; row <= 1; row++)
        for (const item of this.cells.get(this.keyOf(point, column, row)) ?? []) found.push(item);
    return found;
  }

  private keyOf({ x, y }: Point, column: number, row: number): number {
    return (Math.floor(x / this.reach) + column) * 32_768 + Math.floor(y / this.reach) + row;
  }
}

/** The spots with nothing within `clearance`, which is at most the grid's reach, from the nearest outward. */
export function* freeSpotsNear(
  centre: Point,
  grid: PointGrid<Point>,
  clearance: number,
): Generator<Point, never> {
  for (let index = 0; ; index++) {
    const spot = spiralPoint(centre, index, clearance * 0.45);
    if (grid.near(spot).every((other) => distance(other, spot) >= clearance)) yield spot;
  }
}

/** Each memory without a place takes a free spot by those that it is most tied to, within its topic's region. */
export function placeSingly({ places: standing, ties, topics }: Plan): Point[] {
  const spacing = spacingFor(standing.length);
  const clearance = spacing * 0.8;
  const places = [...standing];
  const occupants = places.flatMap((place, index) =>
    place ? { x: place.x, y: place.y, root: topics[index]?.root } : [],
  );
  const tight = new PointGrid(clearance, occupants);
  const wide = new PointGrid(spacing * ROOM_TO_GROW, occupants);
  const middle = centreOf(occupants);

  function anchorsOf(index: number): (Point & { weight: number })[] {
    const placed = (ties[index] ?? []).filter(({ other }) => places[other]);
    const links = placed.filter(({ isLink }) => isLink);
    const root = topics[index]?.root;
    const inTopic = (some: Tie[]): Tie[] => some.filter(({ other }) => topics[other]?.root === root);
    // The first of a new topic has none, and begins a region of its own.
    const choices = [inTopic(links), links, inTopic(placed), root ? [] : placed];
    return (choices.find(({ length }) => length > 0) ?? [])
      .map(({ other, weight }) => ({ ...(places[other] as Point), weight }))
      .sort((a, b) => b.weight - a.weight);
  }

  function spotFor(index: number): Point {
    const anchors = anchorsOf(index);
    const [nearest] = anchors;
    if (!nearest)
      return freeSpotsNear(middle, wide, spacing * (places.length > 10 ? ROOM_TO_GROW : 2)).next().value;
    const centre = centreOf(
      anchors.slice(0, 3).filter((anchor) => distance(anchor, nearest) <= spacing * NEARBY),
    );
    const spots = freeSpotsNear(centre, tight, clearance);
    const costOf = (spot: Point): number => {
      const strangers = wide
        .near(spot)
        .filter((other) => other.root !== topics[index]?.root && distance(other, spot) < spacing * 1.6);
      return distance(spot, centre) + strangers.length * spacing * 1.5;
    };
    return Array.from({ length: TRIED_SPOTS }, () => spots.next().value)
      .map((spot) => ({ spot, cost: costOf(spot) }))
      .reduce((best, tried) => (tried.cost < best.cost ? tried : best)).spot;
  }

  function put(index: number): void {
    const occupant = { ...spotFor(index), root: topics[index]?.root };
    places[index] = wide.add(tight.add(occupant));
  }
  const waiting = [...places.keys()].filter((index) => !places[index]);
  // A chain of newcomers grows outward from those that touch the map, and then from any other.
  for (const first of [...waiting.filter((index) => anchorsOf(index).length > 0), ...waiting]) {
    const queue = [first];
    for (const index of queue) {
      if (places[index] || (index !== first && anchorsOf(index).length === 0)) continue;
      put(index);
      queue.push(...(ties[index] ?? []).flatMap(({ other }) => (places[other] ? [] : other)));
    }
  }
  return places as Point[];
}

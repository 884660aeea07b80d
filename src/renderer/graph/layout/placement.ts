/** Puts single nodes on the map without moving any other. Lengths are in map units: pixels at full zoom. */
import type { Point } from '../canvas/viewport';

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
export const NODE_SPACING = 64;
/** Around a newcomer: enough for its label, and for its link to show. */
const CLEARANCE = 90;

/** The nth point of a sunflower spiral, whose points lie about `spacing` apart. */
export function spiralPoint(centre: Point, index: number, spacing: number): Point {
  const radius = spacing * 0.6 * Math.sqrt(index);
  return {
    x: centre.x + radius * Math.cos(index * GOLDEN_ANGLE),
    y: centre.y + radius * Math.sin(index * GOLDEN_ANGLE),
  };
}

export function centreOf(points: readonly Point[]): Point {
  const mean = (axis: keyof Point): number =>
    points.reduce((sum, point) => sum + point[axis], 0) / (points.length || 1);
  return { x: mean('x'), y: mean('y') };
}

/** Finds the points within `reach` of a place, and some beyond it. */
export class PointGrid<Item extends Point> {
  private readonly cells = new Map<number, Item[]>();

  constructor(
    private readonly reach: number,
    items: Iterable<Item>,
  ) {
    for (const item of items) this.add(item);
  }

  add(item: Item): void {
    const key = this.keyOf(item, 0, 0);
    const cell = this.cells.get(key);
    if (cell) cell.push(item);
    else this.cells.set(key, [item]);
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

/** Each node takes the nearest free spot to its placed neighbours, or to the middle if it has none. */
export function placeNodes(
  neighbours: ReadonlyMap<string, readonly string[]>,
  placed: ReadonlyMap<string, Point>,
): Map<string, Point> {
  const standing = [...placed].flatMap(([id, point]) => (neighbours.has(id) ? [] : [point]));
  const grid = new PointGrid(CLEARANCE, standing);
  const result = new Map<string, Point>();
  const pointOf = (id: string): Point | undefined => (neighbours.has(id) ? result.get(id) : placed.get(id));
  const anchorsOf = (id: string): Point[] =>
    neighbours.get(id)?.flatMap((other) => pointOf(other) ?? []) ?? [];
  const isFree = (spot: Point): boolean =>
    grid.near(spot).every(({ x, y }) => Math.hypot(x - spot.x, y - spot.y) >= CLEARANCE);

  const waiting = [...neighbours.keys()];
  while (waiting.length > 0) {
    // A chain of new nodes grows outward from the one that touches the map.
    const next = waiting.findIndex((id) => anchorsOf(id).length > 0);
    const [id] = waiting.splice(Math.max(0, next), 1) as [string];
    const centre = centreOf(next < 0 ? standing : anchorsOf(id));
    let spot = centre;
    for (let index = 8; !isFree(spot); index++) spot = spiralPoint(centre, index, CLEARANCE * 0.7);
    grid.add(spot);
    result.set(id, spot);
  }
  return result;
}

/** Puts any number of nodes in a ring around a map of `order` nodes, whatever their links. */
export const placeAround = (ids: readonly string[], order: number): Map<string, Point> =>
  new Map(ids.map((id, index) => [id, spiralPoint({ x: 0, y: 0 }, order * 2 + index, NODE_SPACING * 1.5)]));

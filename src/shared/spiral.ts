export interface Point {
  x: number;
  y: number;
}

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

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

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

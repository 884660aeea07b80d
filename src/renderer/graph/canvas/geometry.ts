/** Where dots and lines are on the canvas. The curves are those that Sigma draws. */
import { distance } from '../../../shared/spiral';
import type { Dot, Line, Scene } from './scene';
import { sizeFactor, toMap, toScreen, type Point, type Viewport } from './viewport';

const CURVE_STEPS = 16;
const DOT_REACH_PX = 4;
const LINE_REACH_PX = 5;

export const LOOP_ANGLE = Math.PI / 4;
export const LOOP_SPREAD = (80 * Math.PI) / 180;
/** How far a link to itself reaches, in radii of its node. */
export const loopRadius = ({ bend }: Line): number => 3.5 + bend * 1.2;

/** Points along a line, from the middle of one dot to the middle of the other. */
export function traceLine(view: Viewport, line: Line): Point[] {
  const from = toScreen(view, line.from);
  const to = toScreen(view, line.to);
  if (line.from !== line.to && line.bend === 0) return [from, to];
  const reach =
    (loopRadius(line) * line.from.radius * sizeFactor(view.scale)) / (0.75 * Math.cos(LOOP_SPREAD / 2));
  const exit = LOOP_ANGLE - LOOP_SPREAD / 2;
  const entry = LOOP_ANGLE + LOOP_SPREAD / 2;
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const t = step / CURVE_STEPS;
    const u = 1 - t;
    if (line.from === line.to) {
      return {
        x: from.x + 3 * t * u * reach * (u * Math.cos(exit) + t * Math.cos(entry)),
        y: from.y - 3 * t * u * reach * (u * Math.sin(exit) + t * Math.sin(entry)),
      };
    }
    const bow = 2 * u * t * line.bend;
    return {
      x: u * from.x + t * to.x + bow * (to.y - from.y),
      y: u * from.y + t * to.y - bow * (to.x - from.x),
    };
  });
}

function distanceToSegment(point: Point, a: Point, b: Point): number {
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  const along = ((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy || 1);
  const t = Math.min(1, Math.max(0, along));
  return Math.hypot(a.x + t * dx - point.x, a.y + t * dy - point.y);
}

function nearest<Item>(
  items: readonly Item[],
  gapOf: (item: Item) => number,
  reach: number,
): Item | undefined {
  let found: Item | undefined;
  let least = reach;
  for (const item of items) {
    const gap = gapOf(item);
    if (gap <= least) [found, least] = [item, gap];
  }
  return found;
}

export function dotAt(view: Viewport, { dots }: Scene, screenPoint: Point): Dot | undefined {
  const point = toMap(view, screenPoint);
  const factor = sizeFactor(view.scale);
  return nearest(dots, (dot) => distance(dot, point) * view.scale - dot.radius * factor, DOT_REACH_PX);
}

export function lineAt(
  view: Viewport,
  { lines }: { lines: readonly Line[] },
  screenPoint: Point,
): Line | undefined {
  const gapOf = (line: Line): number => {
    const points = traceLine(view, line);
    return Math.min(
      ...points.slice(1).map((end, at) => distanceToSegment(screenPoint, points[at] as Point, end)),
    );
  };
  return nearest(lines, gapOf, LINE_REACH_PX);
}

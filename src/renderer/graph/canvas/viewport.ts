import { clamp } from '../../../shared/clamp';
import type { Point } from '../../../shared/spiral';

export type { Point };

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** The point of the map that is in the middle of the canvas, and the pixels to a unit of the map. */
export interface Camera extends Point {
  scale: number;
}

export interface Viewport extends Camera {
  width: number;
  height: number;
}

const MIN_SCALE = 0.002;
const MAX_SCALE = 4;
const MAX_FITTED_SCALE = 1.4;

export const toScreen = (view: Viewport, { x, y }: Point): Point => ({
  x: (x - view.x) * view.scale + view.width / 2,
  y: (y - view.y) * view.scale + view.height / 2,
});

export const toMap = (view: Viewport, { x, y }: Point): Point => ({
  x: (x - view.width / 2) / view.scale + view.x,
  y: (y - view.height / 2) / view.scale + view.y,
});

export const contains = (box: Box, { x, y }: Point): boolean =>
  x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;

export const encloses = (outer: Box, { left, top, right, bottom }: Box): boolean =>
  contains(outer, { x: left, y: top }) && contains(outer, { x: right, y: bottom });

export function boxAround(points: Iterable<Point>): Box {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export const middleOf = (box: Box): Point => ({
  x: (box.left + box.right) / 2,
  y: (box.top + box.bottom) / 2,
});

/** The part of the map that the canvas shows, with a margin in pixels. */
export const mapInView = (view: Viewport, margin = 0): Box =>
  boxAround([
    toMap(view, { x: -margin, y: -margin }),
    toMap(view, { x: view.width + margin, y: view.height + margin }),
  ]);

/** The camera that shows a point of the map at a point of the canvas. */
export function cameraShowing(
  view: Viewport,
  mapPoint: Point,
  screenPoint: Point,
  wantedScale: number,
): Camera {
  const scale = clamp(wantedScale, MIN_SCALE, MAX_SCALE);
  return {
    x: mapPoint.x - (screenPoint.x - view.width / 2) / scale,
    y: mapPoint.y - (screenPoint.y - view.height / 2) / scale,
    scale,
  };
}

export const zoomedAt = (view: Viewport, screenPoint: Point, factor: number): Camera =>
  cameraShowing(view, toMap(view, screenPoint), screenPoint, view.scale * factor);

/** The camera that fits a box of the map into an area of the canvas. */
function cameraFitting(view: Viewport, box: Box, area: Box): Camera {
  const scale = Math.min(
    MAX_FITTED_SCALE,
    Math.max(80, area.right - area.left) / (box.right - box.left),
    Math.max(80, area.bottom - area.top) / (box.bottom - box.top),
  );
  return cameraShowing(view, middleOf(box), middleOf(area), scale);
}

/** Fits points into an area, giving up no more of its left or bottom than keeps them out of a corner there. */
export function cameraFittingAround(
  view: Viewport,
  points: readonly Point[],
  area: Box,
  corner: Box | undefined,
): Camera {
  const box = boxAround(points);
  if (!corner) return cameraFitting(view, box, area);
  const across = Math.max(0, corner.right - area.left);
  const up = Math.max(0, area.bottom - corner.top);
  const cameras = [0, 0.2, 0.4, 0.6, 0.8, 1].flatMap((share) => [
    cameraFitting(view, box, { ...area, left: area.left + (across + 1) * share }),
    cameraFitting(view, box, { ...area, bottom: area.bottom - (up + 1) * share }),
  ]);
  const isClear = (camera: Camera): boolean => {
    const moved = { ...view, ...camera };
    return !points.some((point) => contains(corner, toScreen(moved, point)));
  };
  return cameras.toSorted((a, b) => b.scale - a.scale).find(isClear) ?? cameraFitting(view, box, area);
}

/** Nodes and edges shrink together as they crowd, though more slowly than the map. */
export const sizeFactor = (scale: number): number => clamp(1.45 * scale ** 0.72, 0.13, 1);

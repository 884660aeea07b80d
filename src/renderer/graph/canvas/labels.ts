/** Chooses the labels that fit: the most important first, and none over another or over a node. */
import { shorten } from '../../../shared/title';
import type { Dot } from './scene';
import { contains, sizeFactor, toScreen, type Box, type Point, type Viewport } from './viewport';

export const LABEL_HEIGHT = 16;
const SHORT_LENGTH = 30;
const GAP_PX = 4;
const CELL_PX = 64;
/** Beyond this many, dots are too small and too close for a label to keep clear of them. */
const MAX_AVOIDED_DOTS = 400;
const MAX_TRIED_DOTS = 600;

/** The boxes of the canvas that are taken. */
export class Space {
  private readonly cells = new Map<number, Box[]>();

  take(box: Box): void {
    for (const key of this.keysOf(box)) this.cells.set(key, [...(this.cells.get(key) ?? []), box]);
  }

  isFree(box: Box): boolean {
    const overlaps = (other: Box): boolean =>
      other.left < box.right && other.right > box.left && other.top < box.bottom && other.bottom > box.top;
    return !this.keysOf(box).some((key) => this.cells.get(key)?.some(overlaps));
  }

  private keysOf({ left, top, right, bottom }: Box): number[] {
    const keys: number[] = [];
    for (let column = Math.floor(left / CELL_PX); column <= right / CELL_PX; column++)
      for (let row = Math.floor(top / CELL_PX); row <= bottom / CELL_PX; row++)
        keys.push(column * 4_096 + row);
    return keys;
  }
}

export const boxAt = ({ x, y }: Point, width: number, height: number): Box => ({
  left: x - width / 2,
  right: x + width / 2,
  top: y - height / 2,
  bottom: y + height / 2,
});

/** `x` and `y` are its middle. */
export interface Label extends Point {
  dot: Dot;
  text: string;
}

export const byProminence = (a: Dot, b: Dot): number =>
  b.node.relationship_count + b.radius / 4 - (a.node.relationship_count + a.radius / 4);

interface Request {
  view: Viewport;
  /** Labelled in full, whatever is in the way. */
  forced: readonly Dot[];
  /** Most important first. */
  candidates: readonly Dot[];
  space: Space;
  widthOf: (text: string) => number;
}

export function placeLabels({ view, forced, candidates, space, widthOf }: Request): Label[] {
  const factor = sizeFactor(view.scale);
  const canvas = { left: 0, top: 0, right: view.width, bottom: view.height };
  const onScreen = candidates.filter((dot) => contains(canvas, toScreen(view, dot)));
  const isCrowded = onScreen.length > MAX_AVOIDED_DOTS;
  for (const dot of isCrowded ? [] : onScreen)
    space.take(boxAt(toScreen(view, dot), dot.radius * factor * 1.7, dot.radius * factor * 1.7));

  const labels: Label[] = [];
  // Labels keep further apart as the map shrinks, so they thin out with distance.
  const margin = isCrowded ? 44 : view.scale < 0.4 ? 10 : 0;
  for (const dot of forced) {
    const { x, y } = toScreen(view, dot);
    if (!contains(canvas, { x, y })) continue;
    const half = widthOf(dot.node.title) / 2 + 12;
    const middle = {
      x: Math.max(half, Math.min(view.width - half, x)),
      y: y + dot.radius * factor + GAP_PX * 2 + LABEL_HEIGHT / 2 + 3,
    };
    space.take(boxAt(middle, half * 2, LABEL_HEIGHT + 8));
    labels.push({ dot, text: dot.node.title, ...middle });
  }
  for (const dot of onScreen.slice(0, MAX_TRIED_DOTS)) {
    if (forced.includes(dot)) continue;
    const { x, y } = toScreen(view, dot);
    const text = shorten(dot.node.title, SHORT_LENGTH);
    const width = widthOf(text);
    const down = dot.radius * factor + GAP_PX / 2 + LABEL_HEIGHT / 2;
    const across = dot.radius * factor + GAP_PX * 1.5 + width / 2;
    const below = { x, y: y + down };
    const spots = isCrowded
      ? [below]
      : [below, { x, y: y - down }, { x: x + across, y }, { x: x - across, y }];
    const spot = spots.find((middle) => {
      const box = boxAt(middle, width + GAP_PX * 2, LABEL_HEIGHT);
      return box.left >= 0 && box.right <= view.width && space.isFree(box);
    });
    if (!spot) continue;
    space.take(boxAt(spot, width + GAP_PX * 2 + margin * 2, LABEL_HEIGHT + margin * 2));
    labels.push({ dot, text, ...spot });
  }
  return labels;
}

/** Chooses the labels that fit: the most important first, and none over another or over a node. */
import { clamp } from '../../../shared/clamp';
import { shorten } from '../../../shared/title';
import { withoutMarks } from '../../kit/plain-text';
import type { Dot, Line } from './scene';
import {
  contains,
  encloses,
  middleOf,
  sizeFactor,
  toScreen,
  type Box,
  type Point,
  type Viewport,
} from './viewport';

export const NAME_HEIGHT = 22;
export const NAME_PADDING = 7;
const LABEL_HEIGHT = 16;
const SHORT_LENGTH = 30;
const LONG_LENGTH = 60;
/** With no more dots than this, labels may be long. */
const FEW_DOTS = 12;
const GAP_PX = 4;
/** Between a label and the edge of the canvas. */
const EDGE_PX = 8;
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

/** A title that was made from a first line has its Markdown marks. */
const titleOf = ({ node }: Dot): string => withoutMarks(node.title);

export const byProminence = (a: Dot, b: Dot): number =>
  b.node.relationship_count + b.radius / 4 - (a.node.relationship_count + a.radius / 4);

const SIDES = ['below', 'above', 'right', 'left'] as const;
type Side = (typeof SIDES)[number];
type Crossings = Record<Side, number>;

/** For each dot, how many of its lines would run through a label on each side. */
function countCrossings(lines: readonly Line[]): Map<Dot, Crossings> {
  const crossings = new Map<Dot, Crossings>();
  const leave = (dot: Dot, toward: Dot): void => {
    const counts = crossings.get(dot) ?? { below: 0, above: 0, right: 0, left: 0 };
    const dx = toward.x - dot.x;
    const dy = toward.y - dot.y;
    // A label is wide, so one above or below is in the way of all but the flattest lines.
    if (Math.abs(dy) > Math.abs(dx) * 0.25) counts[dy > 0 ? 'below' : 'above']++;
    if (Math.abs(dy) < Math.abs(dx) * 0.5) counts[dx > 0 ? 'right' : 'left']++;
    crossings.set(dot, counts);
  };
  for (const { from, to } of lines) {
    leave(from, to);
    leave(to, from);
  }
  return crossings;
}

interface Request {
  view: Viewport;
  /** Labelled in full, whatever is in the way. */
  forced: readonly Dot[];
  /** Most important first. */
  candidates: readonly Dot[];
  /** A label keeps to the side of its dot that these leave free. */
  lines: readonly Line[];
  space: Space;
  widthOf: (text: string, isForced: boolean) => number;
  /** Labels keep this far from the middle of their dot at least, in pixels. */
  leastReach?: number;
}

export function placeLabels({
  view,
  forced,
  candidates,
  lines,
  space,
  widthOf,
  leastReach = 0,
}: Request): Label[] {
  const factor = sizeFactor(view.scale);
  const canvas = { left: 0, top: 0, right: view.width, bottom: view.height };
  const isOnCanvas = (dot: Dot): boolean => contains(canvas, toScreen(view, dot));
  const onCanvas = candidates.filter(isOnCanvas);
  const isCrowded = onCanvas.length > MAX_AVOIDED_DOTS;
  const crossings = countCrossings(isCrowded ? [] : lines);
  for (const dot of isCrowded ? [] : onCanvas)
    space.take(boxAt(toScreen(view, dot), dot.radius * factor * 1.7, dot.radius * factor * 1.7));

  /** The middles that a label may have, best first. */
  function spotsFor(dot: Dot, width: number, height: number, gap: number): Point[] {
    const { x, y } = toScreen(view, dot);
    const reach = Math.max(leastReach, dot.radius * factor) + gap;
    const spots = {
      below: { x, y: y + reach + height / 2 },
      above: { x, y: y - reach - height / 2 },
      right: { x: x + reach + width / 2, y },
      left: { x: x - reach - width / 2, y },
    };
    const cost = (side: Side): number => crossings.get(dot)?.[side] ?? 0;
    return isCrowded ? [spots.below] : SIDES.toSorted((a, b) => cost(a) - cost(b)).map((side) => spots[side]);
  }
  const inner = boxAt(middleOf(canvas), view.width - EDGE_PX * 2, view.height - EDGE_PX * 2);
  const fits = (box: Box): boolean => encloses(inner, box) && space.isFree(box);

  const labels: Label[] = [];
  for (const dot of forced.filter(isOnCanvas)) {
    const name = dot.node.author ? `${titleOf(dot)} · ${dot.node.author}` : titleOf(dot);
    const width = widthOf(name, true) + NAME_PADDING * 2;
    const height = NAME_HEIGHT;
    const spots = spotsFor(dot, width, height, GAP_PX * 2);
    const { x, y } = toScreen(view, dot);
    const spot = spots.find((middle) => fits(boxAt(middle, width, height))) ?? {
      x: clamp(x, width / 2, view.width - width / 2),
      y: y + dot.radius * factor + GAP_PX * 2 + height / 2,
    };
    space.take(boxAt(spot, width, height));
    labels.push({ dot, text: name, ...spot });
  }
  // Labels keep further apart as the map shrinks, so they thin out with distance.
  const margin = isCrowded ? 44 : leastReach ? 0 : clamp((0.55 - view.scale) * 70, 0, 24);
  for (const dot of onCanvas.slice(0, MAX_TRIED_DOTS)) {
    if (forced.includes(dot)) continue;
    for (const length of onCanvas.length <= FEW_DOTS ? [LONG_LENGTH, SHORT_LENGTH] : [SHORT_LENGTH]) {
      const text = shorten(titleOf(dot), length);
      const width = widthOf(text, false) + GAP_PX * 2;
      const spot = spotsFor(dot, width, LABEL_HEIGHT, GAP_PX / 2).find((middle) =>
        fits(boxAt(middle, width, LABEL_HEIGHT)),
      );
      if (!spot) continue;
      space.take(boxAt(spot, width + margin * 2, LABEL_HEIGHT + margin * 2));
      labels.push({ dot, text, ...spot });
      break;
    }
  }
  return labels;
}

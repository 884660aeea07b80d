/** The 2D layer below WebGL: the regions of the topics, and the links that Loci infers. */
import { distance, type Point } from '../../../shared/spiral';
import type { Picture } from './picture';
import { mix, type Line } from './scene';
import { contains, mapInView, toScreen, type Viewport } from './viewport';

const REGION_OPACITY = { fill: 0.065, edge: 0.26 };
/** With less than this between the dots, an inferred link would only blur them. */
const MIN_GAP_FOR_LINKS_PX = 15;
const MIN_GAP_FOR_DASHES_PX = 34;
/** In gaps between dots. A longer one would cross other regions, and shows only when an end is lit. */
const MAX_LINK_LENGTH = 3.5;

function traceSmoothly(context: CanvasRenderingContext2D, ring: readonly Point[]): void {
  const halfway = (at: number): [number, number] => {
    const a = ring[at % ring.length] as Point;
    const b = ring[(at + 1) % ring.length] as Point;
    return [(a.x + b.x) / 2, (a.y + b.y) / 2];
  };
  context.moveTo(...halfway(ring.length - 1));
  for (const [at, { x, y }] of ring.entries()) context.quadraticCurveTo(x, y, ...halfway(at));
}

/** The inferred links that show while nothing is lit. */
export function faintLines(
  view: Viewport,
  { atlas: { gap } }: Picture,
  inferred: readonly Line[],
): readonly Line[] {
  if (gap * view.scale < MIN_GAP_FOR_LINKS_PX) return [];
  const region = mapInView(view, 100);
  return inferred.filter(
    ({ from, to }) =>
      distance(from, to) <= gap * MAX_LINK_LENGTH && (contains(region, from) || contains(region, to)),
  );
}

export function drawUnderlay(
  context: CanvasRenderingContext2D,
  view: Viewport,
  picture: Picture,
  inferred: readonly Line[],
): void {
  const { atlas, palette, colourOf } = picture;
  context.lineWidth = 1;
  context.setLineDash([]);
  for (const { topic, outlines } of atlas.regions) {
    context.beginPath();
    for (const outline of outlines)
      traceSmoothly(
        context,
        outline.slice(1).map((point) => toScreen(view, point)),
      );
    context.fillStyle = mix(palette.surface, colourOf(topic), REGION_OPACITY.fill);
    context.strokeStyle = mix(palette.surface, colourOf(topic), REGION_OPACITY.edge);
    context.fill();
    context.stroke();
  }

  const isNear = atlas.gap * view.scale >= MIN_GAP_FOR_DASHES_PX;
  context.beginPath();
  for (const line of faintLines(view, picture, inferred)) {
    const from = toScreen(view, line.from);
    const to = toScreen(view, line.to);
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
  }
  context.setLineDash(isNear ? [3, 3] : []);
  context.strokeStyle = `${palette.muted}${isNear ? '5c' : '30'}`;
  context.stroke();
}

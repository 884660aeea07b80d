/**
 * The 2D layer above WebGL: labels, and whatever is lit. The browser's own text has every script and emoji,
 * and a hover costs no WebGL frame, however large the graph.
 */
import { HUB_RELATIONSHIPS } from '../data/encoding';
import type { Emphasis } from './emphasis';
import { distance, traceLine } from './geometry';
import { boxAt, byProminence, NAME_HEIGHT, NAME_PADDING, placeLabels, Space, type Label } from './labels';
import { FONTS, Pen } from './pen';
import { mix, type Dot, type Line, type Palette, type Scene } from './scene';
import { boxAround, contains, mapInView, toScreen, type Box, type Point, type Viewport } from './viewport';

const MAX_LIT_DOTS = 4_000;
const MAX_LIT_LINES = 600;
const MAX_EDGE_LABELS = 80;
const MAX_EDGE_LABEL_LENGTH = 28;
/** From this scale every edge that has room says its type. */
const EDGE_LABEL_SCALE = 1.2;
/** Up to this scale clusters are named on the map. */
const CAPTION_SCALE = 0.45;

/** The name of a cluster, at its middle. */
export interface Caption extends Point {
  text: string;
  colour: string;
}

/** What the pointer is drawing, in pixels of the canvas. */
export interface Sketch {
  kind: 'box' | 'link';
  from: Point;
  to: Point;
}

export interface Frame {
  view: Viewport;
  palette: Palette;
  /** What WebGL draws, the most prominent dots first. */
  drawn: Scene;
  emphasis: Emphasis;
  captions: readonly Caption[];
  sketch: Sketch | null;
  /** The parts of the canvas that lie under panels and controls, where no label goes. */
  covered: readonly Box[];
}

function placeCaptions(pen: Pen, space: Space, { view, captions, palette }: Frame): (() => void)[] {
  return captions.flatMap((caption) => {
    const middle = toScreen(view, caption);
    const box = boxAt(middle, pen.widthOf(caption.text, FONTS.cluster) + 32, 40);
    if (!contains(mapInView(view), caption) || !space.isFree(box)) return [];
    space.take(box);
    return [() => pen.text(caption.text, middle, FONTS.cluster, mix(caption.colour, palette.text, 0.45))];
  });
}

function drawEdgeLabels(pen: Pen, space: Space, lines: readonly Line[], frame: Frame): void {
  const { view, palette, emphasis } = frame;
  for (const line of lines.slice(0, MAX_EDGE_LABELS)) {
    const points = traceLine(view, line);
    const [first, last] = [points[0] as Point, points.at(-1) as Point];
    const middle =
      points.length > 2
        ? (points[points.length >> 1] as Point)
        : { x: (first.x + last.x) / 2, y: (first.y + last.y) / 2 };
    const text = line.edge.type.toLowerCase().replaceAll('_', ' ').slice(0, MAX_EDGE_LABEL_LENGTH);
    const box = boxAt(middle, pen.widthOf(text, FONTS.edge) + 6, 13);
    const hasRoom = (line.from === line.to || distance(first, last) > 56) && space.isFree(box);
    if (!hasRoom && line !== emphasis.marked) continue;
    space.take(box);
    pen.text(text, middle, FONTS.edge, mix(line.colour, palette.text, 0.5));
  }
}

function drawName(pen: Pen, label: Label, { surface, text }: Palette): void {
  const box = boxAt(label, pen.widthOf(label.text, FONTS.name) + NAME_PADDING * 2, NAME_HEIGHT);
  pen.plate(box, surface, mix(surface, text, 0.2));
  pen.text(label.text, label, FONTS.name, text);
}

export function drawOverlay(context: CanvasRenderingContext2D, frame: Frame): void {
  const { view, palette, drawn, emphasis, sketch } = frame;
  const pen = new Pen(context, view, palette);
  const region = mapInView(view, 30);
  const isInView = (dot: Dot): boolean => contains(region, dot);
  const litDots = emphasis.dots.filter(isInView).slice(0, MAX_LIT_DOTS);
  const lit = new Set(litDots);
  const isDimmed = emphasis.restOpacity < 0.5;

  for (const line of emphasis.lines.slice(-MAX_LIT_LINES)) pen.line(line, line === emphasis.marked);
  for (const dot of litDots) pen.dot(dot);
  for (const dot of emphasis.selected) if (lit.has(dot)) pen.ring(dot);
  for (const dot of drawn.dots) if (dot.pinned && isInView(dot)) pen.pin(dot);

  const space = new Space();
  for (const box of frame.covered) space.take(box);
  const captions = view.scale < CAPTION_SCALE && !isDimmed ? placeCaptions(pen, space, frame) : [];
  const names = new Set(captions.length > 0 ? frame.captions.map(({ text }) => text) : []);
  const rest = isDimmed
    ? []
    : drawn.dots.filter((dot) => isInView(dot) && !lit.has(dot) && !names.has(dot.node.title));
  const labels = placeLabels({
    view,
    forced: emphasis.named,
    candidates: [...litDots.sort(byProminence), ...(captions.length > 8 ? [] : rest)],
    space,
    lines: drawn.lines,
    widthOf: (text, isForced) => pen.widthOf(text, isForced ? FONTS.name : FONTS.label),
  });

  const nearLines = view.scale >= EDGE_LABEL_SCALE && emphasis.restOpacity === 1 ? drawn.lines : [];
  const typed = new Set([emphasis.marked, ...emphasis.lines, ...nearLines].filter((line) => !!line));
  drawEdgeLabels(
    pen,
    space,
    [...typed].filter(({ from, to }) => isInView(from) || isInView(to)),
    frame,
  );
  const stands = (dot: Dot): boolean => lit.has(dot) || dot.node.relationship_count >= HUB_RELATIONSHIPS;
  for (const label of labels.toReversed()) {
    if (emphasis.named.includes(label.dot)) drawName(pen, label, palette);
    else pen.text(label.text, label, FONTS.label, stands(label.dot) ? palette.text : palette.muted);
  }
  for (const draw of captions) draw();

  if (sketch?.kind === 'link') pen.arrow([sketch.from, sketch.to], 0, palette.accent, 2);
  if (sketch?.kind === 'box')
    pen.plate(boxAround([sketch.from, sketch.to]), `${palette.accent}1a`, palette.accent);
}

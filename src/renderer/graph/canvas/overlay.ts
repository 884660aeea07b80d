/**
 * The 2D layer above WebGL: labels, and whatever is lit. The browser's own text has every script and emoji,
 * and a hover costs no WebGL frame, however large the graph.
 */
import { distance } from '../../../shared/spiral';
import { HUB_RELATIONSHIPS } from '../data/encoding';
import { CAPTION_HEIGHT, placeCaptions, showsMemories, type PlacedCaption } from './captions';
import type { Emphasis } from './emphasis';
import { traceLine } from './geometry';
import { boxAt, byProminence, NAME_HEIGHT, NAME_PADDING, placeLabels, Space, type Label } from './labels';
import { FONTS, Pen, RANK_RADIUS_PX } from './pen';
import type { Picture } from './picture';
import { mix, type Dot, type Line, type Palette, type Scene } from './scene';
import { boxAround, contains, mapInView, toScreen, type Box, type Point, type Viewport } from './viewport';

const MAX_LIT_DOTS = 4_000;
const MAX_LIT_LINES = 600;
const MAX_EDGE_LABELS = 80;
const MAX_EDGE_LABEL_LENGTH = 28;
/** From this scale every edge that has room says its type. */
const EDGE_LABEL_SCALE = 1.2;

/** What the pointer is drawing, in pixels of the canvas. */
export interface Sketch {
  kind: 'box' | 'link';
  from: Point;
  to: Point;
}

export interface Frame extends Picture {
  view: Viewport;
  /** What WebGL draws, the most prominent dots first. */
  drawn: Scene;
  emphasis: Emphasis;

  sketch: Sketch | null;
  /** The parts of the canvas that lie under panels and controls, where no label goes. */
  covered: readonly Box[];
}

function drawCaption(pen: Pen, caption: PlacedCaption, { palette, colourOf, emphasis }: Frame): void {
  const { topic, text, level, box } = caption;
  const colour = colourOf(topic);
  const ink = mix(colour, palette.text, level === 'part' ? 0.7 : 0.52);
  const isDimmed = emphasis.restOpacity < 0.5;
  if (!isDimmed)
    pen.plate(
      box,
      `${palette.surface}${level === 'part' ? 'e0' : 'f2'}`,
      mix(palette.surface, colour, level === 'part' ? 0.25 : 0.5),
      CAPTION_HEIGHT / 2,
    );
  pen.text(
    text,
    caption,
    FONTS[level],
    isDimmed ? mix(palette.surface, ink, emphasis.restOpacity + 0.25) : ink,
  );
}

function drawEdgeLabels(pen: Pen, space: Space, lines: readonly Line[], frame: Frame): void {
  const { view, palette, emphasis } = frame;
  for (const line of lines.slice(0, MAX_EDGE_LABELS)) {
    const points = traceLine(view, line);
    const first = points[0] as Point;
    const last = points.at(-1) as Point;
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

function drawLabel(pen: Pen, label: Label, colour: string): void {
  pen.text(label.text, label, FONTS.label, colour);
  if (!label.dot.marks.includes('outdated')) return;
  const half = pen.widthOf(label.text, FONTS.label) / 2;
  const y = Math.round(label.y) + 0.5;
  pen.trace(
    [
      { x: label.x - half, y },
      { x: label.x + half, y },
    ],
    colour,
    1,
  );
}

/** Returns the names of topics that it drew, which can be clicked. */
export function drawOverlay(context: CanvasRenderingContext2D, frame: Frame): PlacedCaption[] {
  const { view, palette, atlas, drawn, emphasis, sketch } = frame;
  const { ranks } = emphasis;
  const pen = new Pen(context, view, palette);
  const region = mapInView(view, 30);
  const isInView = (dot: Dot): boolean => contains(region, dot);
  const inView = drawn.dots.filter(isInView);
  const rankOf = ({ node }: Dot): number => ranks?.get(node.id) ?? Infinity;
  const litDots = emphasis.dots
    .filter(isInView)
    .slice(0, MAX_LIT_DOTS)
    .sort((a, b) => rankOf(a) - rankOf(b) || byProminence(a, b));
  const ranked = litDots.filter((dot) => ranks?.has(dot.node.id));
  const lit = new Set(litDots);
  const isDimmed = emphasis.restOpacity < 0.5;
  const isOpen = showsMemories(atlas, view, inView.length);

  const space = new Space();
  for (const box of frame.covered) space.take(box);
  for (const dot of ranked) space.take(boxAt(toScreen(view, dot), RANK_RADIUS_PX * 2, RANK_RADIUS_PX * 2));
  const name = (): PlacedCaption[] =>
    placeCaptions({ atlas, view, isOpen, space, widthOf: (text, level) => pen.widthOf(text, FONTS[level]) });
  const inFront = isDimmed ? [] : name();
  const labels = placeLabels({
    view,
    forced: emphasis.named,
    // From afar, a large selection is no reason to label hundreds of memories.
    candidates: isDimmed ? litDots : isOpen ? [...litDots, ...inView.filter((dot) => !lit.has(dot))] : [],
    space,
    lines: drawn.lines,
    widthOf: (text, isForced) => pen.widthOf(text, isForced ? FONTS.name : FONTS.label),
    leastReach: ranks ? RANK_RADIUS_PX + 1 : 0,
  });

  for (const caption of isDimmed ? name() : []) drawCaption(pen, caption, frame);
  for (const line of emphasis.lines.slice(-MAX_LIT_LINES)) pen.line(line, line === emphasis.marked);
  for (const dot of litDots) pen.dot(dot);
  for (const dot of emphasis.selected) if (lit.has(dot)) pen.ring(dot);
  for (const dot of isDimmed ? litDots : inView) {
    if (dot.marks.length > 0) pen.marks(dot);
    if (dot.pinned) pen.pin(dot);
  }
  for (const dot of ranked.toReversed()) pen.rank(dot, rankOf(dot));

  const nearLines = view.scale >= EDGE_LABEL_SCALE && emphasis.restOpacity === 1 ? drawn.lines : [];
  const typed = new Set([emphasis.marked, ...emphasis.lines, ...nearLines].filter((line) => !!line));
  drawEdgeLabels(
    pen,
    space,
    [...typed].filter(({ from, to }) => isInView(from) || isInView(to)),
    frame,
  );
  for (const caption of inFront) drawCaption(pen, caption, frame);
  const stands = (dot: Dot): boolean => lit.has(dot) || dot.node.relationship_count >= HUB_RELATIONSHIPS;
  for (const label of labels.toReversed()) {
    if (emphasis.named.includes(label.dot)) drawName(pen, label, palette);
    else
      drawLabel(
        pen,
        label,
        stands(label.dot) ? palette.text : label.dot.ghost ? label.dot.borderColour : palette.muted,
      );
  }

  if (sketch?.kind === 'link') pen.arrow([sketch.from, sketch.to], 0, palette.accent, 2);
  if (sketch?.kind === 'box')
    pen.plate(boxAround([sketch.from, sketch.to]), `${palette.accent}1a`, palette.accent);
  return isDimmed ? [] : inFront;
}

/** Draws single things on the 2D layer. */
import { distance } from '../../../shared/spiral';
import { traceLine } from './geometry';
import type { Dot, Line, Palette } from './scene';
import { sizeFactor, toScreen, type Box, type Point, type Viewport } from './viewport';

const FONT_FAMILY = '"Inter Variable", system-ui, sans-serif';
export const FONTS = {
  label: `450 12px ${FONT_FAMILY}`,
  name: `600 12px ${FONT_FAMILY}`,
  edge: `500 10.5px ${FONT_FAMILY}`,
  topic: `620 13px ${FONT_FAMILY}`,
  heading: `620 13px ${FONT_FAMILY}`,
  part: `540 12px ${FONT_FAMILY}`,
  rank: `650 11px ${FONT_FAMILY}`,
};

export const RANK_RADIUS_PX = 10;
/** A smaller dot has no room for a sign. */
const MIN_MARKED_RADIUS_PX = 3.2;

/** In a square from -1 to 1. */
const SIGNS = {
  outdated: 'M-.72 .72 L.72 -.72',
  done: 'M-.42 .02 L-.12 .34 L.44 -.3',
  private:
    'M-.62 -.08 h1.24 v.86 h-1.24 z M-.46 -.08 v-.3 a.46 .46 0 0 1 .92 0 v.3 h-.22 v-.3 a.24 .24 0 0 0 -.48 0 v.3 z',
  colleague: 'M0 -.8 a.37 .37 0 1 0 .001 0 z M-.7 .76 a.7 .68 0 0 1 1.4 0 z',
};

/** A lit dot is never too small to see. */
const MIN_RADIUS_PX = 2.5;

export class Pen {
  private readonly factor: number;
  private font = '';

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly view: Viewport,
    private readonly palette: Palette,
  ) {
    this.factor = sizeFactor(view.scale);
    Object.assign(context, { textAlign: 'center', textBaseline: 'middle', lineJoin: 'round' });
  }

  widthOf(text: string, font: string): number {
    this.setFont(font);
    return this.context.measureText(text).width;
  }

  dot(dot: Dot): void {
    const radius = this.radiusOf(dot);
    this.outline(dot, radius);
    this.fill(dot.border ? dot.borderColour : dot.fill);
    this.outline(dot, radius * (1 - (dot.border / dot.radius) * (dot.shape === 'diamond' ? Math.SQRT2 : 1)));
    this.fill(dot.fill);
  }

  ring(dot: Dot): void {
    this.outline(dot, this.radiusOf(dot) + (dot.shape === 'diamond' ? 5 : 3.5));
    this.stroke(this.palette.accent, 2);
  }

  /** The head of a pin, in the middle of the dot. */
  pin(dot: Dot): void {
    const { x, y } = toScreen(this.view, dot);
    this.context.beginPath();
    this.context.arc(x, y, Math.min(2.5, dot.radius * this.factor * 0.35), 0, Math.PI * 2);
    this.fill(this.palette.surface);
  }

  /** A stroke or a tick inside a hollow dot, and a lock or a person at its shoulder. */
  marks(dot: Dot): void {
    const { context, palette } = this;
    const radius = dot.radius * this.factor;
    if (radius < MIN_MARKED_RADIUS_PX) return;
    const { x, y } = toScreen(this.view, dot);
    for (const mark of dot.marks) {
      if (mark === 'done' && dot.marks.includes('outdated')) continue;
      const isInside = mark === 'outdated' || mark === 'done';
      const [size, offset] = isInside
        ? [radius, 0]
        : [Math.min(5.5, Math.max(3.6, radius * 0.7)), radius * 0.7 + 1.5];
      const sign = new Path2D(SIGNS[mark]);
      context.save();
      context.transform(size, 0, 0, size, x + offset, y - offset);
      Object.assign(context, {
        lineCap: 'round',
        lineWidth: (isInside ? 1.5 : 2.5) / size,
        fillStyle: palette.text,
      });
      context.strokeStyle = isInside ? dot.borderColour : palette.surface;
      context.stroke(sign);
      if (!isInside) context.fill(sign);
      context.restore();
    }
  }

  /** Takes the place of the dot. */
  rank(dot: Dot, rank: number): void {
    const { context, palette } = this;
    const { x, y } = toScreen(this.view, dot);
    context.beginPath();
    context.arc(x, y, Math.max(RANK_RADIUS_PX, this.radiusOf(dot)), 0, Math.PI * 2);
    this.stroke(palette.surface, 3);
    this.fill(palette.accent);
    this.setFont(FONTS.rank);
    context.fillStyle = palette.surface;
    context.fillText(String(rank), x, y + 0.5);
  }

  line(line: Line, isMarked: boolean): void {
    const width = Math.max(1.25, line.width * this.factor) + (isMarked ? 1 : 0);
    const points = traceLine(this.view, line);
    const colour = isMarked ? this.palette.accent : line.colour;
    if (line.isInferred) this.trace(points, colour, width, [4, 4]);
    else this.arrow(points, this.radiusOf(line.to), colour, width);
  }

  trace(points: readonly Point[], colour: string, width: number, dashes: number[] = []): void {
    const { context } = this;
    context.beginPath();
    for (const { x, y } of points) context.lineTo(x, y);
    context.setLineDash(dashes);
    this.stroke(colour, width);
    context.setLineDash([]);
  }

  /** Follows the points, and ends in an arrowhead `gap` short of the last. */
  arrow(points: readonly Point[], gap: number, colour: string, width: number): void {
    const { context } = this;
    const end = points.at(-1) as Point;
    const headLength = Math.max(6, width * 3.6);
    const shaft = points.slice(
      0,
      Math.max(1, points.findLastIndex((at) => distance(at, end) > gap + headLength) + 1),
    );
    const last = shaft.at(-1) as Point;
    const length = distance(last, end) || 1;
    const dx = (end.x - last.x) / length;
    const dy = (end.y - last.y) / length;
    const base = { x: end.x - dx * (gap + headLength), y: end.y - dy * (gap + headLength) };
    this.trace([...shaft, base], colour, width);
    const half = headLength * 0.45;
    context.beginPath();
    context.lineTo(end.x - dx * gap, end.y - dy * gap);
    context.lineTo(base.x - dy * half, base.y + dx * half);
    context.lineTo(base.x + dy * half, base.y - dx * half);
    this.fill(colour);
  }

  /** A halo in the colour of the canvas keeps it readable over lines. */
  text(text: string, { x, y }: Point, font: string, colour: string): void {
    const { context } = this;
    this.setFont(font);
    Object.assign(context, { strokeStyle: this.palette.surface, lineWidth: 4, fillStyle: colour });
    context.strokeText(text, x, Math.round(y));
    context.fillText(text, x, Math.round(y));
  }

  plate({ left, top, right, bottom }: Box, fill: string, edge: string, radius = 5): void {
    this.context.beginPath();
    this.context.roundRect(left, top, right - left, bottom - top, radius);
    this.fill(fill);
    this.stroke(edge, 1);
  }

  private radiusOf(dot: Dot): number {
    return Math.max(MIN_RADIUS_PX, dot.radius * this.factor);
  }

  private outline(dot: Dot, radius: number): void {
    const { context } = this;
    const { x, y } = toScreen(this.view, dot);
    context.beginPath();
    if (dot.shape === 'circle') context.arc(x, y, radius, 0, Math.PI * 2);
    else if (dot.shape === 'square') context.rect(x - radius, y - radius, radius * 2, radius * 2);
    else {
      context.lineTo(x, y - radius);
      context.lineTo(x + radius, y);
      context.lineTo(x, y + radius);
      context.lineTo(x - radius, y);
      context.closePath();
    }
  }

  /** Setting a font parses it, even when it is the same. */
  private setFont(font: string): void {
    if (font !== this.font) this.context.font = this.font = font;
  }

  private fill(colour: string): void {
    this.context.fillStyle = colour;
    this.context.fill();
  }

  private stroke(colour: string, width: number): void {
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    this.context.stroke();
  }
}

/** Draws single things on the 2D layer. */
import { distance, traceLine } from './geometry';
import type { Dot, Line, Palette } from './scene';
import { sizeFactor, toScreen, type Box, type Point, type Viewport } from './viewport';

const FONT_FAMILY = '"Inter Variable", system-ui, sans-serif';
export const FONTS = {
  label: `450 12px ${FONT_FAMILY}`,
  name: `600 12px ${FONT_FAMILY}`,
  edge: `500 10.5px ${FONT_FAMILY}`,
  cluster: `650 14px ${FONT_FAMILY}`,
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

  line(line: Line, isMarked: boolean): void {
    const width = Math.max(1.25, line.width * this.factor) + (isMarked ? 1 : 0);
    const points = traceLine(this.view, line);
    this.arrow(points, this.radiusOf(line.to), isMarked ? this.palette.accent : line.colour, width);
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
    const [dx, dy] = [(end.x - last.x) / length, (end.y - last.y) / length];
    const base = { x: end.x - dx * (gap + headLength), y: end.y - dy * (gap + headLength) };
    context.beginPath();
    for (const { x, y } of [...shaft, base]) context.lineTo(x, y);
    this.stroke(colour, width);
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

  plate({ left, top, right, bottom }: Box, fill: string, edge: string): void {
    this.context.beginPath();
    this.context.roundRect(left, top, right - left, bottom - top, 5);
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

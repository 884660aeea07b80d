/** The two layers and their camera. It draws only when something has changed. */
import { detailOf, isLarge, type Detail } from './detail';
import { emphasise, type Attention, type Emphasis, type Target } from './emphasis';
import { dotAt, lineAt } from './geometry';
import { byProminence } from './labels';
import { animate, lerp } from './motion';
import { drawOverlay, type Caption, type Sketch } from './overlay';
import type { Dot, Palette, Scene } from './scene';
import { SigmaLayer } from './sigma-layer';
import { encloses, mapInView, type Box, type Camera, type Point, type Viewport } from './viewport';

const FLIGHT_MS = 380;
const GLIDE_MS = 450;
/** The camera is at rest when it has not moved for this long. */
const REST_MS = 180;
/** A large scene is drawn this far beyond the canvas, so that a pan does not run into nothing. */
const MARGIN_PX = 400;
/** Edges of a map this small cannot be told apart, so they cannot be pointed at. */
const MIN_EDGE_TARGET_SCALE = 0.25;

export interface Picture {
  scene: Scene;
  palette: Palette;
  captions: readonly Caption[];
}

interface Surroundings {
  onThinned: (isThinned: boolean) => void;
  onLost: () => void;
  covered: () => Box[];
}

const NO_SCENE: Scene = { dots: [], lines: [] };

export class Stage {
  view: Viewport;
  private readonly webgl: SigmaLayer;
  private readonly resizing = new ResizeObserver(() => this.resize());
  private picture: Picture | undefined;
  private drawn: Detail = { ...NO_SCENE, isThinned: false };
  private attention: Attention = {
    arrivedIds: new Set(),
    selectedIds: new Set(),
    selectedEdgeId: null,
    spotlight: null,
  };
  private hovered: Target | null = null;
  private emphasis: Emphasis = emphasise(NO_SCENE, this.attention, null);
  private sketch: Sketch | null = null;
  /** The dots that the pointer holds. A new scene does not take them from it. */
  private held: ReadonlyMap<string, Point> = new Map();
  /** The part of the map that `drawn` covers. */
  private region: Box | undefined;
  private isGripped = false;
  private overlayFrame = 0;
  private restTimer: ReturnType<typeof setTimeout> | undefined;
  private stopFlight = (): void => {};
  private stopGlide = (): void => {};

  /** Throws where there is no WebGL 2. */
  constructor(
    private readonly base: HTMLElement,
    private readonly canvas: HTMLCanvasElement,
    camera: Camera,
    private readonly surroundings: Surroundings,
  ) {
    this.view = { ...camera, width: base.offsetWidth, height: base.offsetHeight };
    this.webgl = new SigmaLayer(base, { onDrawn: () => this.drawOverlay(), onLost: surroundings.onLost });
    this.webgl.look(this.view, { withLines: true });
    this.resizing.observe(base);
    document.fonts.addEventListener('loadingdone', this.scheduleOverlay);
  }

  get dots(): readonly Dot[] {
    return this.picture?.scene.dots ?? [];
  }

  /** The stage takes the scene over, and moves its dots. A camera given here is in place for the first frame. */
  show(picture: Picture, camera?: Camera): void {
    const before = new Map(isLarge(picture.scene) ? [] : this.drawn.dots.map((dot) => [dot.node.id, dot]));
    this.stopGlide();
    this.picture = picture;
    if (camera) {
      this.stopFlight();
      this.setCamera(camera);
    }
    const glides = picture.scene.dots.flatMap((dot) => {
      const { x, y } = before.get(dot.node.id) ?? dot;
      return x === dot.x && y === dot.y ? [] : [{ dot, from: { x, y }, to: { x: dot.x, y: dot.y } }];
    });
    for (const { dot, from } of glides) Object.assign(dot, from);
    this.redraw();
    const moveTo = (share: number): void => {
      for (const { dot, from, to } of glides) {
        if (!this.held.has(dot.node.id))
          this.put(dot, { x: lerp(from.x, to.x, share), y: lerp(from.y, to.y, share) });
      }
    };
    this.stopGlide = animate(glides.length > 0 ? GLIDE_MS : 0, moveTo);
    if (this.held.size > 0) this.hold(this.held);
  }

  attend(attention: Attention): void {
    this.attention = attention;
    this.updateEmphasis();
  }

  hover(target: Target | null): void {
    if (target?.id === this.hovered?.id) return;
    this.hovered = target;
    this.updateEmphasis();
  }

  draft(sketch: Sketch | null): void {
    this.sketch = sketch;
    this.scheduleOverlay();
  }

  hold(places: ReadonlyMap<string, Point>): void {
    this.held = places;
    for (const dot of places.size > 0 ? this.dots : []) {
      const place = places.get(dot.node.id);
      if (place) this.put(dot, place);
    }
  }

  targetAt(point: Point): Target | null {
    const dot = dotAt(this.view, this.drawn, point) ?? dotAt(this.view, this.emphasis, point);
    if (dot) return { kind: 'node', id: dot.node.id };
    const line = this.view.scale < MIN_EDGE_TARGET_SCALE ? undefined : lineAt(this.view, this.drawn, point);
    return line ? { kind: 'edge', id: line.edge.id } : null;
  }

  /** The camera is not at rest while the pointer holds the map. */
  grip(isGripped: boolean): void {
    if (isGripped === this.isGripped) return;
    this.isGripped = isGripped;
    if (!isGripped) this.move(this.view);
  }

  jumpTo(camera: Camera): void {
    this.stopFlight();
    this.move(camera);
  }

  flyTo(to: Camera, durationMs = FLIGHT_MS): void {
    const from = this.view;
    this.hover(null);
    this.stopFlight();
    this.stopFlight = animate(durationMs, (share) => {
      // The width of the view changes evenly, which keeps a point that is zoomed at in its place.
      const scale = 1 / lerp(1 / from.scale, 1 / to.scale, share);
      this.move({ x: lerp(from.x, to.x, share), y: lerp(from.y, to.y, share), scale });
    });
  }

  /** The view as it is on the screen, on the colour of the canvas. */
  snapshot(): HTMLCanvasElement {
    const layer = this.webgl.drawNow();
    this.drawOverlay([]);
    this.scheduleOverlay();
    const { width, height } = this.canvas;
    const image = Object.assign(document.createElement('canvas'), { width, height });
    const context = image.getContext('2d') as CanvasRenderingContext2D;
    context.fillStyle = this.picture?.palette.surface ?? 'white';
    context.fillRect(0, 0, width, height);
    context.globalAlpha = this.emphasis.restOpacity;
    context.drawImage(layer, 0, 0, width, height);
    context.globalAlpha = 1;
    context.drawImage(this.canvas, 0, 0);
    return image;
  }

  dispose(): void {
    this.stopFlight();
    this.stopGlide();
    clearTimeout(this.restTimer);
    cancelAnimationFrame(this.overlayFrame);
    document.fonts.removeEventListener('loadingdone', this.scheduleOverlay);
    this.resizing.disconnect();
    this.webgl.dispose();
  }

  private put(dot: Dot, { x, y }: Point): void {
    this.webgl.update(Object.assign(dot, { x, y }));
  }

  private resize(): void {
    const { offsetWidth: width, offsetHeight: height } = this.base;
    if (width * height === 0 || (width === this.view.width && height === this.view.height)) return;
    this.view = { ...this.view, width, height };
    this.move(this.view);
  }

  private setCamera({ x, y, scale }: Camera, withLines = true): void {
    this.view = { ...this.view, x, y, scale };
    this.webgl.look(this.view, { withLines });
  }

  /** While the camera moves, a large scene draws no lines, and keeps its dots until the view runs past them. */
  private move(camera: Camera): void {
    const large = isLarge(this.picture?.scene ?? NO_SCENE);
    this.setCamera(camera, !large);
    clearTimeout(this.restTimer);
    if (!large) return;
    if (this.region && !encloses(this.region, mapInView(this.view))) this.redraw();
    if (!this.isGripped) this.restTimer = setTimeout(() => this.rest(), REST_MS);
  }

  private rest(): void {
    this.setCamera(this.view);
    this.redraw();
  }

  private redraw(): void {
    if (!this.picture) return;
    const { arrivedIds, selectedIds } = this.attention;
    const keptIds = new Set([...arrivedIds, ...(selectedIds.size === 1 ? selectedIds : [])]);
    this.region = mapInView(this.view, MARGIN_PX);
    const detail = detailOf(this.picture.scene, this.region, keptIds);
    this.webgl.show(detail);
    this.drawn = { ...detail, dots: detail.dots.toSorted(byProminence) };
    this.updateEmphasis();
    this.surroundings.onThinned(detail.isThinned);
  }

  private updateEmphasis(): void {
    this.emphasis = emphasise(this.picture?.scene ?? NO_SCENE, this.attention, this.hovered);
    this.base.style.opacity = String(this.emphasis.restOpacity);
    this.scheduleOverlay();
  }

  readonly scheduleOverlay = (): void => {
    this.overlayFrame ||= requestAnimationFrame(() => this.drawOverlay());
  };

  private drawOverlay(covered = this.surroundings.covered()): void {
    cancelAnimationFrame(this.overlayFrame);
    this.overlayFrame = 0;
    const { canvas, view, picture, drawn, emphasis, sketch } = this;
    const context = canvas.getContext('2d');
    if (!context || !picture) return;
    const [width, height] = [
      Math.round(view.width * devicePixelRatio),
      Math.round(view.height * devicePixelRatio),
    ];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, view.width, view.height);
    drawOverlay(context, { ...picture, view, drawn, emphasis, sketch, covered });
    canvas.dataset.camera = `${view.x} ${view.y} ${view.scale}`;
  }
}

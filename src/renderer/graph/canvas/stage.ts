/** The three layers, kept in step with the camera. It draws only when something has changed. */
import { MAX_INFERRED_AMONG } from '../../../shared/operations/explorer';
import type { InferredEdge } from '../data/inferred';
import type { PlacedCaption } from './captions';
import { detailOf, isLarge, type Detail } from './detail';
import { emphasise, type Attention, type Emphasis, type Target } from './emphasis';
import { dotAt, lineAt } from './geometry';
import { byProminence } from './labels';
import { animate, lerp } from './motion';
import { drawOverlay, type Sketch } from './overlay';
import type { Picture } from './picture';
import { inferredLines, type Dot, type Line, type Scene } from './scene';
import { SigmaLayer } from './sigma-layer';
import { drawUnderlay, faintLines } from './underlay';
import { contains, encloses, mapInView, type Box, type Camera, type Point, type Viewport } from './viewport';

const FLIGHT_MS = 380;
const GLIDE_MS = 450;
/** The camera is at rest when it has not moved for this long. */
const REST_MS = 180;
/** A large scene is drawn this far beyond the canvas, so that a pan does not run into nothing. */
const MARGIN_PX = 400;
/** Edges of a map this small cannot be told apart, so they cannot be pointed at. */
const MIN_EDGE_TARGET_SCALE = 0.25;

interface Layers {
  /** Holds the two lower layers, which dim together. */
  base: HTMLElement;
  underlay: HTMLCanvasElement;
  overlay: HTMLCanvasElement;
}

interface Surroundings {
  /** `nearIds` are the memories near the view, if they are few enough for links between them to be seen. */
  onDetail: (isThinned: boolean, nearIds: string[]) => void;
  onLost: () => void;
  covered: () => Box[];
}

const NO_SCENE: Scene = { dots: [], lines: [] };

/** Gives a canvas this size in CSS pixels, and returns its empty context. */
function cleared(
  canvas: HTMLCanvasElement,
  size: { width: number; height: number },
): CanvasRenderingContext2D {
  const width = Math.round(size.width * devicePixelRatio);
  const height = Math.round(size.height * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, size.width, size.height);
  return context;
}

export class Stage {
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
  private inferredEdges: readonly InferredEdge[] = [];
  private inferred: Line[] = [];
  private captions: readonly PlacedCaption[] = [];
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

  private stopGlide = (): void => {};

  /** Throws where there is no WebGL 2. */
  constructor(
    private readonly layers: Layers,
    camera: Camera,
    private readonly surroundings: Surroundings,
  ) {
    const { base } = layers;
    this.webgl = new SigmaLayer(base, {
      onDrawn: () => {
        this.drawUnderlay();
        this.drawOverlay();
      },
      onMoved: () => this.followCamera(),
      onLost: surroundings.onLost,
    });
    this.webgl.resize({ width: base.offsetWidth || 1, height: base.offsetHeight || 1 }, camera);
    this.resizing.observe(base);
    document.fonts.addEventListener('loadingdone', this.scheduleOverlay);
  }

  get view(): Viewport {
    return this.webgl.view;
  }

  get dots(): readonly Dot[] {
    return this.picture?.scene.dots ?? [];
  }

  /** The stage takes the scene over, and moves its dots. A camera given here is in place for the first frame. */
  show(picture: Picture, camera?: Camera): void {
    const before = new Map(isLarge(picture.scene) ? [] : this.drawn.dots.map((dot) => [dot.node.id, dot]));
    this.stopGlide();
    if (camera) this.webgl.look(camera);
    this.picture = picture;
    this.inferred = inferredLines(picture.scene, this.inferredEdges, picture.palette).concat(
      picture.ghostLines,
    );
    this.rest();
    const glides = picture.scene.dots.flatMap((dot) => {
      const { x, y } = before.get(dot.node.id) ?? dot;
      return x === dot.x && y === dot.y ? [] : [{ dot, from: { x, y }, to: { x: dot.x, y: dot.y } }];
    });
    for (const { dot, from } of glides) this.put(dot, from);
    this.drawUnderlay();
    const moveTo = (share: number): void => {
      for (const { dot, from, to } of glides) {
        if (!this.held.has(dot.node.id))
          this.put(dot, { x: lerp(from.x, to.x, share), y: lerp(from.y, to.y, share) });
      }
    };
    this.stopGlide = animate(glides.length > 0 ? GLIDE_MS : 0, moveTo);
    if (this.held.size > 0) this.hold(this.held);
  }

  infer(edges: readonly InferredEdge[]): void {
    this.inferredEdges = edges;
    if (!this.picture) return;
    this.inferred = inferredLines(this.picture.scene, edges, this.picture.palette).concat(
      this.picture.ghostLines,
    );
    this.drawUnderlay();
    this.updateEmphasis();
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
    const { view, picture } = this;
    const caption = this.captions.find(({ box }) => contains(box, point));
    if (caption) return { kind: 'topic', id: String(caption.topic.id) };
    const dot = dotAt(view, this.drawn, point) ?? dotAt(view, this.emphasis, point);
    if (dot) return { kind: dot.ghost ? 'ghost' : 'node', id: dot.node.id, ghost: dot.ghost };
    if (!picture || view.scale < MIN_EDGE_TARGET_SCALE) return null;
    const inferred = [...faintLines(view, picture, this.inferred), ...this.emphasis.lines].filter(
      ({ to }) => !to.ghost,
    );
    const line = lineAt(view, this.drawn, point) ?? lineAt(view, { lines: inferred }, point);
    return line ? { kind: 'edge', id: line.edge.id } : null;
  }

  /** The camera is not at rest while the pointer holds the map. */
  grip(isGripped: boolean): void {
    if (isGripped === this.isGripped) return;
    this.isGripped = isGripped;
    if (!isGripped) this.followCamera();
  }

  jumpTo(camera: Camera): void {
    this.webgl.look(camera);
  }

  flyTo(camera: Camera, durationMs = FLIGHT_MS): void {
    this.hover(null);
    this.webgl.look(camera, durationMs);
  }

  /** A part of the view as it is on the screen, on the colour of the canvas. */
  snapshot(part: Box): HTMLCanvasElement {
    const { underlay, overlay } = this.layers;
    const dots = this.webgl.drawNow();
    const { width, height } = this.view;
    this.drawOverlay([
      { left: 0, top: 0, right: part.left, bottom: height },
      { left: part.right, top: 0, right: width, bottom: height },
    ]);
    this.scheduleOverlay();
    const image = document.createElement('canvas');
    const context = cleared(image, { width: part.right - part.left, height: part.bottom - part.top });
    context.translate(-part.left, -part.top);
    context.fillStyle = this.picture?.palette.surface ?? 'white';
    context.fillRect(0, 0, width, height);
    for (const layer of [underlay, dots, overlay]) {
      context.globalAlpha = layer === overlay ? 1 : this.emphasis.restOpacity;
      context.drawImage(layer, 0, 0, width, height);
    }
    return image;
  }

  dispose(): void {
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
    const { offsetWidth: width, offsetHeight: height } = this.layers.base;
    if (width * height === 0 || (width === this.view.width && height === this.view.height)) return;
    this.webgl.resize({ width, height });
    this.followCamera();
  }

  /** While the camera moves, a large scene draws no lines, and keeps its dots until the view runs past them. */
  private followCamera(): void {
    clearTimeout(this.restTimer);
    if (!isLarge(this.picture?.scene ?? NO_SCENE)) return;
    this.webgl.showLines({ hidesOnMove: true, isMoving: true });
    if (this.region && !encloses(this.region, mapInView(this.view))) this.redraw();
    if (!this.isGripped) this.restTimer = setTimeout(() => this.rest(), REST_MS);
  }

  private rest(): void {
    this.webgl.showLines({ hidesOnMove: isLarge(this.picture?.scene ?? NO_SCENE), isMoving: this.isGripped });
    this.redraw();
  }

  private redraw(): void {
    if (!this.picture) return;
    const { arrivedIds, selectedIds, spotlight } = this.attention;
    const keptIds = new Set([
      ...arrivedIds,
      ...(spotlight?.ranks?.keys() ?? []),
      ...(selectedIds.size === 1 ? selectedIds : []),
    ]);
    this.region = mapInView(this.view, MARGIN_PX);
    const detail = detailOf(this.picture.scene, this.region, keptIds);
    this.webgl.show(detail);
    this.drawn = { ...detail, dots: detail.dots.toSorted(byProminence) };
    this.updateEmphasis();
    const near = detail.dots.length > MAX_INFERRED_AMONG ? [] : detail.dots;
    this.surroundings.onDetail(
      detail.isThinned,
      near.map(({ node }) => node.id),
    );
  }

  private updateEmphasis(): void {
    const { dots, lines } = this.picture?.scene ?? NO_SCENE;
    this.emphasis = emphasise({ dots, lines: this.inferred.concat(lines) }, this.attention, this.hovered);
    this.layers.base.style.opacity = String(this.emphasis.restOpacity);
    this.scheduleOverlay();
  }

  readonly scheduleOverlay = (): void => {
    this.overlayFrame ||= requestAnimationFrame(() => this.drawOverlay());
  };

  private drawUnderlay(): void {
    const { view, picture } = this;
    if (picture) drawUnderlay(cleared(this.layers.underlay, view), view, picture, this.inferred);
  }

  private drawOverlay(covered = this.surroundings.covered()): void {
    cancelAnimationFrame(this.overlayFrame);
    this.overlayFrame = 0;
    const { view, picture, drawn, emphasis, sketch } = this;
    const { overlay } = this.layers;
    if (!picture) return;
    this.captions = drawOverlay(cleared(overlay, view), {
      ...picture,
      view,
      drawn,
      emphasis,
      sketch,
      covered,
    });
    overlay.dataset.camera = [view.x, view.y, view.scale].map((value) => Number(value.toFixed(6))).join(' ');
  }
}

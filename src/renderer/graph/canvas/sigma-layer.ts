/**
 * The WebGL layer, which draws the dots and lines, and whose camera is the map's. It takes no input: Sigma finds what is under the pointer
 * by reading pixels back, which stalls the page until the frame is finished.
 */
import { MultiDirectedGraph } from 'graphology';
import type { Attributes } from 'graphology-types';
import Sigma from 'sigma';
import { motionMs } from './motion';
import type { Dot, Scene } from './scene';
import { edgeAttributes, nodeAttributes, sigmaStyle } from './sigma-style';
import { sizeFactor, type Camera, type Viewport } from './viewport';

/** Sigma measures its camera in this square, which is fixed so that no change to the graph moves the view. */
const FRAME_SIDE = 1_000;
const RESTORE_TIMEOUT_MS = 1_500;

const differ = (held: Attributes, wanted: Attributes): boolean => {
  for (const name in wanted) if (held[name] !== wanted[name]) return true;
  return false;
};

interface Listeners {
  onDrawn: () => void;
  onMoved: () => void;
  /** WebGL was lost, and the browser did not give it back. */
  onLost: () => void;
}

export class SigmaLayer {
  private readonly graph = new MultiDirectedGraph();
  private readonly sigma: Sigma;
  /** Sigma's keys are numbers that are used again, since it never frees the texture rows of a cleared graph. */
  private readonly nodeKeys = new Map<string, string>();
  private readonly edgeKeys = new Map<string, string>();
  private size = { width: 1, height: 1 };
  private restoreTimer: ReturnType<typeof setTimeout> | undefined;

  /** Throws where there is no WebGL 2. */
  constructor(container: HTMLElement, { onDrawn, onMoved, onLost }: Listeners) {
    this.sigma = new Sigma(this.graph, container, {
      ...sigmaStyle(),
      settings: {
        allowInvalidContainer: true,
        renderLabels: false,

        itemSizesReference: 'screen',
        zoomToSizeRatioFunction: (ratio) => 1 / sizeFactor(this.inverse(ratio)),
        minEdgeThickness: 1,
        stagePadding: 0,
        pickingDownSizingRatio: 64,
      },
    });
    this.sigma.setCustomBBox({ x: [0, FRAME_SIDE], y: [0, FRAME_SIDE] });
    this.sigma.getMouseCaptor().enabled = false;
    this.sigma.getTouchCaptor().enabled = false;
    this.sigma.on('afterRender', onDrawn);
    this.sigma.getCamera().on('updated', onMoved);
    this.sigma.on('webglContextLost', () => (this.restoreTimer = setTimeout(onLost, RESTORE_TIMEOUT_MS)));
    this.sigma.on('webglContextRestored', () => clearTimeout(this.restoreTimer));
  }

  /** Changes only what differs from the last scene, unless something has gone. */
  show({ dots, lines }: Scene): void {
    const { graph, nodeKeys, edgeKeys } = this;
    const keptDots = dots.filter(({ node }) => nodeKeys.has(node.id)).length;
    const keptLines = lines.filter(({ edge }) => edgeKeys.has(edge.id)).length;
    // Sigma reads the whole graph again for each item that is dropped, so dropping them all is cheaper.
    if (keptDots < nodeKeys.size || keptLines < edgeKeys.size) {
      graph.clear();
      nodeKeys.clear();
      edgeKeys.clear();
    }
    for (const dot of dots) {
      if (nodeKeys.has(dot.node.id)) this.update(dot);
      else nodeKeys.set(dot.node.id, graph.addNode(nodeKeys.size, nodeAttributes(dot)));
    }
    for (const line of lines) {
      const key = edgeKeys.get(line.edge.id);
      const attributes = edgeAttributes(line);
      if (key === undefined) {
        const from = nodeKeys.get(line.from.node.id);
        const to = nodeKeys.get(line.to.node.id);
        edgeKeys.set(line.edge.id, graph.addEdgeWithKey(edgeKeys.size, from, to, attributes));
      } else if (differ(graph.getEdgeAttributes(key), attributes))
        graph.replaceEdgeAttributes(key, attributes);
    }
  }

  update(dot: Dot): void {
    const key = this.nodeKeys.get(dot.node.id);
    const attributes = nodeAttributes(dot);
    if (key !== undefined && differ(this.graph.getNodeAttributes(key), attributes))
      this.graph.replaceNodeAttributes(key, attributes);
  }

  get view(): Viewport {
    const { x, y, ratio } = this.sigma.getCamera();
    return { x: x * FRAME_SIDE, y: -y * FRAME_SIDE, scale: this.inverse(ratio), ...this.size };
  }

  /** The map keeps its scale. */
  resize(size: { width: number; height: number }, camera: Camera = this.view): void {
    this.size = size;
    this.look(camera);
    this.sigma.scheduleRender();
  }

  /** Ends any flight that is under way. */
  look({ x, y, scale }: Camera, durationMs = 0): void {
    const state = { x: x / FRAME_SIDE, y: -y / FRAME_SIDE, ratio: this.inverse(scale) };
    void this.sigma.getCamera().animate(state, { duration: motionMs(durationMs), easing: 'cubicOut' });
  }

  /** `hidesOnMove` leaves the lines out during a flight, and `isMoving` between flights too. */
  showLines({ hidesOnMove, isMoving }: Record<'hidesOnMove' | 'isMoving', boolean>): void {
    const { sigma } = this;
    if (sigma.getSetting('hideEdgesOnMove') !== hidesOnMove) sigma.setSetting('hideEdgesOnMove', hidesOnMove);
    if (sigma.getMouseCaptor().isMoving !== isMoving) sigma.scheduleRender();
    sigma.getMouseCaptor().isMoving = isMoving;
  }

  /** Turns a scale into Sigma's ratio, and back. */
  private inverse(value: number): number {
    return Math.min(this.size.width, this.size.height) / FRAME_SIDE / value;
  }

  /** Draws at once. The canvas can be read only until the page is next painted. */
  drawNow(): HTMLCanvasElement {
    this.sigma.refresh({ partialGraph: {}, skipIndexation: true });
    return this.sigma.getStageCanvas();
  }

  dispose(): void {
    clearTimeout(this.restoreTimer);
    this.sigma.getCamera().cancelAnimation();
    this.sigma.kill();
  }
}

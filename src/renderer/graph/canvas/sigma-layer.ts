/**
 * The WebGL layer, which draws the dots and lines. It takes no input: Sigma finds what is under the pointer
 * by reading pixels back, which stalls the page until the frame is finished.
 */
import { MultiDirectedGraph } from 'graphology';
import type { Attributes } from 'graphology-types';
import Sigma from 'sigma';
import type { Dot, Scene } from './scene';
import { edgeAttributes, nodeAttributes, sigmaStyle } from './sigma-style';
import { sizeFactor, type Viewport } from './viewport';

/** Sigma measures its camera in this square, which is fixed so that no change to the graph moves the view. */
const FRAME_SIDE = 1_000;
const RESTORE_TIMEOUT_MS = 1_500;

const differ = (held: Attributes, wanted: Attributes): boolean => {
  for (const name in wanted) if (held[name] !== wanted[name]) return true;
  return false;
};

interface Listeners {
  onDrawn: () => void;
  /** WebGL was lost, and the browser did not give it back. */
  onLost: () => void;
}

export class SigmaLayer {
  private readonly graph = new MultiDirectedGraph();
  private readonly sigma: Sigma;
  /** Sigma's keys are numbers that are used again, since it never frees the texture rows of a cleared graph. */
  private readonly nodeKeys = new Map<string, string>();
  private readonly edgeKeys = new Map<string, string>();
  private sizeFactor = 1;
  private restoreTimer: ReturnType<typeof setTimeout> | undefined;

  /** Throws where there is no WebGL 2. */
  constructor(container: HTMLElement, { onDrawn, onLost }: Listeners) {
    this.sigma = new Sigma(this.graph, container, {
      ...sigmaStyle(),
      settings: {
        allowInvalidContainer: true,
        renderLabels: false,
        hideEdgesOnMove: true,
        itemSizesReference: 'screen',
        zoomToSizeRatioFunction: () => 1 / this.sizeFactor,
        minEdgeThickness: 1,
        stagePadding: 0,
        pickingDownSizingRatio: 64,
      },
    });
    this.sigma.setCustomBBox({ x: [0, FRAME_SIDE], y: [0, FRAME_SIDE] });
    this.sigma.getMouseCaptor().enabled = false;
    this.sigma.getTouchCaptor().enabled = false;
    this.sigma.on('afterRender', onDrawn);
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
      const [key, attributes] = [edgeKeys.get(line.edge.id), edgeAttributes(line)];
      if (key === undefined) {
        const [from, to] = [nodeKeys.get(line.from.node.id), nodeKeys.get(line.to.node.id)];
        edgeKeys.set(line.edge.id, graph.addEdgeWithKey(edgeKeys.size, from, to, attributes));
      } else if (differ(graph.getEdgeAttributes(key), attributes))
        graph.replaceEdgeAttributes(key, attributes);
    }
  }

  update(dot: Dot): void {
    const [key, attributes] = [this.nodeKeys.get(dot.node.id), nodeAttributes(dot)];
    if (key !== undefined && differ(this.graph.getNodeAttributes(key), attributes))
      this.graph.replaceNodeAttributes(key, attributes);
  }

  look(view: Viewport, { withLines }: { withLines: boolean }): void {
    this.sizeFactor = sizeFactor(view.scale);
    this.sigma.getMouseCaptor().isMoving = !withLines;
    this.sigma.getCamera().setState({
      x: view.x / FRAME_SIDE,
      y: -view.y / FRAME_SIDE,
      ratio: Math.min(view.width, view.height) / FRAME_SIDE / view.scale,
    });
    this.sigma.scheduleRender();
  }

  /** Draws at once. The canvas can be read only until the page is next painted. */
  drawNow(): HTMLCanvasElement {
    this.sigma.refresh({ partialGraph: {}, skipIndexation: true });
    return this.sigma.getStageCanvas();
  }

  dispose(): void {
    clearTimeout(this.restoreTimer);
    this.sigma.kill();
  }
}

/** The baseline: the whole graph in Sigma with the explorer's styles, read from a static file. It has no labels. */
import { MultiDirectedGraph } from 'graphology';
import Sigma from 'sigma';
import { composeScene } from '../../../src/renderer/graph/canvas/scene';
import { edgeAttributes, nodeAttributes, sigmaStyle } from '../../../src/renderer/graph/canvas/sigma-style';
import { sizeFactor } from '../../../src/renderer/graph/canvas/viewport';

import { fromAnswer } from '../../../src/renderer/graph/data/graph-data';
import { groupNodes } from '../../../src/renderer/graph/data/groups';
import { NO_TOPICS } from '../../../src/renderer/graph/data/topics';
import type { Output } from '../../../src/shared/operations';

const { width, height, scale } = Object.fromEntries(new URLSearchParams(location.search));
const answer = (await (await fetch('./graph.json')).json()) as Output<'get_graph'>;
const data = fromAnswer(answer);
const { dots, lines } = composeScene(
  data,
  new Map(answer.nodes.flatMap(({ id, position }) => (position ? [[id, position]] : []))),
  groupNodes(data.nodes, 'status', NO_TOPICS, []),
  { surface: '#ffffff', text: '#000000', muted: '#000000', accent: '#000000' },
);

const graph = new MultiDirectedGraph();
for (const dot of dots) graph.addNode(dot.node.id, nodeAttributes(dot));
for (const line of lines) graph.addEdge(line.from.node.id, line.to.node.id, edgeAttributes(line));

const container = document.getElementById('graph') as HTMLElement;
Object.assign(container.style, { width: `${width}px`, height: `${height}px` });
new Sigma(graph, container, {
  ...sigmaStyle(),
  settings: {
    renderLabels: false,
    itemSizesReference: 'screen',
    zoomToSizeRatioFunction: () => 1 / sizeFactor(Number(scale)),
    minEdgeThickness: 1,
    stagePadding: 56,
    inertiaRatio: 0,
  },
});

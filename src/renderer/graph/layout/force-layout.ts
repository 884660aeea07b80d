/** ForceAtlas2 from a start that already has the communities apart, cooled until it stands still. */
import type { UndirectedGraph } from 'graphology';
import forceAtlas2 from 'graphology-layout-forceatlas2';
import type { Point } from '../canvas/viewport';
import { findCommunities, toGraphology, type Topology } from './communities';
import { centreOf, NODE_SPACING, PointGrid, spiralPoint } from './placement';

export interface LayoutTask extends Topology {
  /** An x and a y for each node that must not move, and NaN for the others. */
  fixed: Float64Array;
}

interface Body extends Point {
  fixed: boolean;
}

const ITERATIONS_PER_ROUND = 10;
/** Screens and labels are wide, so the map is too. */
const STRETCH = 1.3;
const ORIGIN = { x: 0, y: 0 };

/** Puts each community on a disc of its own, or beside the fixed nodes that it links to. */
function scatter(graph: UndirectedGraph, bodies: Body[]): void {
  let taken = bodies.filter(({ fixed }) => fixed).length;
  findCommunities(graph).forEach((community, rank) => {
    const free = community
      .filter((node) => !bodies[node]?.fixed)
      .sort((a, b) => graph.degree(b) - graph.degree(a));
    const anchors = free.flatMap((node) =>
      graph.neighbors(node).map((other) => bodies[Number(other)] as Body),
    );
    const fixedAnchors = anchors.filter(({ fixed }) => fixed);
    const direction = spiralPoint(ORIGIN, rank + 1, 1 / (0.6 * Math.sqrt(rank + 1)));
    const distance = taken && NODE_SPACING * Math.sqrt(taken + free.length / 2);
    const centre = fixedAnchors.length
      ? centreOf(fixedAnchors)
      : { x: direction.x * distance, y: direction.y * distance };
    // Two nodes at one point would never part, so the rank sets communities with one centre apart.
    free.forEach((node, index) =>
      Object.assign(bodies[node] as Body, spiralPoint(centre, index + 1 / (rank + 2), NODE_SPACING)),
    );
    taken += free.length;
  });
}

/** ForceAtlas2 packs leaves tightly around a hub, where no label would fit. */
function separate(bodies: Body[], spacing: number, passes: number): void {
  for (let pass = 0; pass < passes; pass++) {
    const grid = new PointGrid(spacing, bodies);
    for (const body of bodies) {
      if (body.fixed) continue;
      for (const other of grid.near(body)) {
        const [dx, dy] = [body.x - other.x, body.y - other.y];
        const distance = Math.sqrt(dx * dx + dy * dy);
        if (distance === 0 || distance >= spacing) continue;
        const push = (spacing - distance) / distance / 2;
        body.x += dx * push;
        body.y += dy * push;
      }
    }
  }
}

/** Yields every node's place after each round. The last is final. */
export function* forceLayout(task: LayoutTask): Generator<readonly Point[]> {
  const { order, fixed } = task;
  const graph = toGraphology(task);
  const bodies = Array.from({ length: order }, (_, node): Body => {
    const [x = NaN, y = NaN] = fixed.subarray(node * 2, node * 2 + 2);
    return { x: x / STRETCH, y, fixed: !Number.isNaN(x) };
  });
  scatter(graph, bodies);
  bodies.forEach((body, node) => graph.replaceNodeAttributes(node, body));
  const places = (): Point[] => bodies.map(({ x, y }) => ({ x: x * STRETCH, y }));
  yield places();

  const rounds = order <= 300 ? 60 : order <= 3_000 ? 30 : order <= 15_000 ? 15 : 8;
  for (let round = 0; round < rounds; round++) {
    forceAtlas2.assign(graph, {
      iterations: ITERATIONS_PER_ROUND,
      getEdgeWeight: null,
      settings: {
        scalingRatio: 400,
        gravity: order <= 300 ? 0.25 : 0.4,
        strongGravityMode: true,
        barnesHutOptimize: order > 1_000,
        barnesHutTheta: 1,
        slowDown: 1 + 9 * (round / rounds) ** 3,
      },
    });
    yield places();
  }
  separate(bodies, NODE_SPACING * (order <= 300 ? 1.35 : 0.8), order <= 3_000 ? 30 : 8);
  yield places();
}

/**
 * Lays out many memories at once, with t-SNE's forces: ties pull, and everything pushes. The forces have a
 * fixed strength, so that memories laid out beside a map that stands get the scale of that map.
 */
import { spiralPoint, type Point } from '../../../../shared/spiral';
import { discsOf, SMALL_MAP } from './discs';
import { freeSpotsNear, PointGrid, spacingFor, type Plan } from './placement';
import { repel, type Body } from './repulsion';

const REPULSION = 0.1;
/** Neighbours first find each other, while ties pull this much harder. */
const GATHERING = { share: 0.3, pull: 6 };
/** Ties between two topics are slack, which leaves a gap between their regions. */
const ACROSS_TOPICS = 0.25;
const ACROSS_PARTS = 0.6;
/** Draws a topic's memories to its disc, against the repulsion that would scatter them. */
const GRAVITY = 0.15;
/** A small map shows all of its labels at once, and labels are wide. */
const SMALL_STRETCH = 1.35;
/** A link is drawn, so it must not run across the map more than nearness may. */
const LINK_PULL = 2.5;
const MOMENTUM = 0.85;
const PACE = 0.6;
const STEPS = { least: 100, most: 500, budget: 16_000 };
/** From this share of the steps on, nodes keep their distance. */
const SEPARATING_FROM = 0.7;

interface Node extends Body {
  vx: number;
  vy: number;
  isFixed: boolean;
  ties: { other: Node; weight: number }[];
  /** The middle of its topic's disc, and how hard that draws it. */
  home: Point & { pull: number };
}

/** From here on, lengths are in spacings of the nodes. */
function toNodes(plan: Plan, spacing: number): Node[] {
  const { places, ties, topics } = plan;
  const nodes: Node[] = [];
  for (const [rank, { members, radius, ...centre }] of discsOf(plan, spacing).entries()) {
    const home = { x: centre.x / spacing, y: centre.y / spacing, pull: GRAVITY / (radius / spacing) ** 2 };
    members.sort((a, b) => (topics[a]?.leaf ?? 0) - (topics[b]?.leaf ?? 0));
    members.forEach((index, at) => {
      // Two nodes at one point would never part, so the rank sets discs with one centre apart.
      const { x, y } = places[index] ?? spiralPoint(centre, at + 1 / (rank + 2), spacing);
      nodes[index] = {
        x: x / spacing,
        y: y / spacing,
        fx: 0,
        fy: 0,
        vx: 0,
        vy: 0,
        isFixed: !!places[index],
        ties: [],
        home,
      };
    });
  }
  nodes.forEach((node, index) => {
    const own = topics[index];
    node.ties = (ties[index] ?? []).map(({ other, weight, isLink }) => {
      const slack =
        topics[other]?.root !== own?.root
          ? ACROSS_TOPICS
          : topics[other]?.leaf !== own?.leaf
            ? ACROSS_PARTS
            : 1;
      return { other: nodes[other] as Node, weight: weight * slack * (isLink ? LINK_PULL : 1) };
    });
  });
  return nodes;
}

function separate(moving: readonly Node[], all: readonly Node[]): void {
  const grid = new PointGrid(1, all);
  for (const node of moving) {
    for (const other of grid.near(node)) {
      const dx = node.x - other.x;
      const dy = node.y - other.y;
      const gap = Math.sqrt(dx * dx + dy * dy);
      if (gap === 0 || gap >= 1) continue;
      const push = (1 - gap) / gap / 2;
      node.x += dx * push;
      node.y += dy * push;
      if (other.isFixed) continue;
      other.x -= dx * push;
      other.y -= dy * push;
    }
  }
}

function step(moving: readonly Node[], all: Node[], pull: number, pace: number): void {
  repel(moving, all, REPULSION);

  for (const node of moving) {
    const { home } = node;
    let stiffness = 0.02 + home.pull;
    for (const { other, weight } of node.ties) {
      const dx = other.x - node.x;
      const dy = other.y - node.y;
      const force = (pull * weight) / (1 + dx * dx + dy * dy);
      node.fx += dx * force;
      node.fy += dy * force;
      stiffness += force;
    }
    node.fx += (home.x - node.x) * home.pull;
    node.fy += (home.y - node.y) * home.pull;
    node.vx = node.vx * MOMENTUM + (node.fx / stiffness) * pace;
    node.vy = node.vy * MOMENTUM + (node.fy / stiffness) * pace;
  }
  for (const node of moving) {
    node.x += node.vx;
    node.y += node.vy;
  }
}

/** Yields the share that is done, and returns a place for every node. The same plan always gives the same places. */
export function* layOut(plan: Plan): Generator<number, Point[]> {
  const { places } = plan;
  const spacing = spacingFor(places.length);
  const nodes = toNodes(plan, spacing);
  const all = [...nodes];
  const moving = nodes.filter(({ isFixed }) => !isFixed);

  const steps = Math.round(
    Math.min(STEPS.most, Math.max(STEPS.least, STEPS.budget / Math.sqrt(nodes.length))),
  );
  for (let done = 0; done < steps; done++) {
    const share = done / steps;
    const pull = 1 + (GATHERING.pull - 1) * Math.max(0, 1 - share / GATHERING.share);
    const cooling = Math.min(1, (1 - share) / (1 - SEPARATING_FROM));
    step(moving, all, pull, PACE * cooling ** 2);
    if (share >= SEPARATING_FROM) separate(moving, all);
    yield share;
  }

  const stretch = moving.length === nodes.length && nodes.length <= SMALL_MAP ? SMALL_STRETCH : 1;
  const least = spacing * 0.75;
  const grid = new PointGrid(
    least,
    places.filter((place) => !!place),
  );
  return nodes.map(
    ({ x, y }, index) =>
      places[index] ??
      grid.add(freeSpotsNear({ x: x * spacing * stretch, y: y * spacing }, grid, least).next().value),
  );
}

/** The graph as things to draw: data, groups and positions in, plain shapes and colours out. */
import type { GraphEdge, GraphNode } from '../../../shared/operations/explorer';
import type { Positions } from '../data/arrangement';
import {
  EDGE_COLOURS,
  edgeKind,
  edgeWidth,
  nodeBorder,
  nodeOpacity,
  nodeRadius,
  STATUS_SHAPES,
  type Shape,
} from '../data/encoding';
import type { Graph } from '../data/graph-data';
import { NO_GROUP_COLOUR, type Grouping } from '../data/groups';
import type { Ghost } from '../data/ghosts';
import type { InferredEdge } from '../data/inferred';
import { marksOf, type Mark, type OutdatedById } from '../data/marks';
import type { Point } from './viewport';

/** The colours of the theme, as `#rrggbb`. */
export type Palette = Record<'surface' | 'text' | 'muted' | 'accent', string>;

export interface Dot extends Point {
  node: GraphNode;
  shape: Shape;
  radius: number;
  border: number;
  fill: string;
  borderColour: string;
  pinned: boolean;
  marks: readonly Mark[];
  ghost?: Ghost;
}

export interface Line {
  edge: GraphEdge;
  from: Dot;
  to: Dot;
  width: number;
  colour: string;
  /** How far it bows, as a share of its length; for a link to itself, which loop it is. */
  bend: number;
  isInferred?: true;
}

export interface Scene {
  dots: Dot[];
  lines: Line[];
}

/** These give the three shapes about the same area. */
const SHAPE_SCALES: Record<Shape, number> = { circle: 1, diamond: 1.2, square: 0.88 };
const HOLLOW_BORDER = 2.5;
const BEND_STEP = 0.36;
const OPACITY_STEPS = 50;

export function mix(from: string, to: string, share: number): string {
  const channel = (at: number): string => {
    const a = parseInt(from.slice(at, at + 2), 16);
    const b = parseInt(to.slice(at, at + 2), 16);
    return Math.round(a + (b - a) * share)
      .toString(16)
      .padStart(2, '0');
  };
  return `#${channel(1)}${channel(3)}${channel(5)}`;
}

/** Opacity is mixed into the colours, since edges would show through a translucent node. */
function painter({ surface, text }: Palette): (colour: string, opacity: number) => [string, string] {
  const mixed = new Map<string, [fill: string, border: string]>();
  return (colour, opacity) => {
    const step = Math.round(opacity * OPACITY_STEPS);
    let colours = mixed.get(colour + step);
    if (!colours) {
      const share = step / OPACITY_STEPS;
      // A border fades only half as far, which keeps a faded node from vanishing.
      colours = [mix(surface, colour, share), mix(surface, mix(colour, text, 0.32), (1 + share) / 2)];
      mixed.set(colour + step, colours);
    }
    return colours;
  };
}

/** Bows the edges between one pair of nodes apart, whichever way each points. */
function spread(lines: Line[]): void {
  const firstOfPair = new Map<Dot, Map<Dot, Line[]>>();
  const bundles: Line[][] = [];
  for (const line of lines) {
    // Most nodes have one link, and so none beside it.
    if (line.from.node.relationship_count < 2 || line.to.node.relationship_count < 2) continue;
    const [low, high] = line.from.node.id < line.to.node.id ? [line.from, line.to] : [line.to, line.from];
    const pairs = firstOfPair.get(low) ?? new Map<Dot, Line[]>();
    const bundle = pairs.get(high) ?? [];
    if (bundle.push(line) === 2) bundles.push(bundle);
    firstOfPair.set(low, pairs.set(high, bundle));
  }
  for (const bundle of bundles) {
    bundle.sort((a, b) => (a.edge.id < b.edge.id ? -1 : 1));
    bundle.forEach((line, index) => {
      const side = line.from.node.id < line.to.node.id ? 1 : -1;
      line.bend = line.from === line.to ? index : (index - (bundle.length - 1) / 2) * BEND_STEP * side;
    });
  }
}

/** A node that has no position yet is left out. */
export function composeScene(
  graph: Graph,
  positions: Positions,
  grouping: Grouping,
  palette: Palette,
  outdated: OutdatedById = new Map(),
): Scene {
  const paint = painter(palette);
  const dots = new Map<string, Dot>();
  for (const node of graph.nodes.values()) {
    const position = positions.get(node.id);
    if (!position) continue;
    const shape = STATUS_SHAPES[node.status];
    const colour = grouping.groups.get(grouping.keyOf(node))?.colour ?? NO_GROUP_COLOUR;
    const [fill, borderColour] = paint(colour, nodeOpacity(node.decay_score));
    const marks = marksOf(node, outdated);
    // What no longer holds, or needs nothing more, is an empty outline.
    const isHollow = marks.includes('outdated') || marks.includes('done');
    dots.set(node.id, {
      node,
      x: position.x,
      y: position.y,
      pinned: position.pinned,
      shape,
      radius: nodeRadius(node.use_count) * SHAPE_SCALES[shape],
      border: isHollow ? HOLLOW_BORDER : nodeBorder(node.relationship_count),
      fill: isHollow ? palette.surface : fill,
      marks,
      borderColour: isHollow ? paint(colour, Math.max(0.55, nodeOpacity(node.decay_score)))[0] : borderColour,
    });
  }
  const lines: Line[] = [];
  for (const edge of graph.edges) {
    const from = dots.get(edge.from_memory_id);
    const to = dots.get(edge.to_memory_id);
    const colour = EDGE_COLOURS[edgeKind(edge.type)];
    if (from && to) lines.push({ edge, from, to, width: edgeWidth(edge.strength), colour, bend: 0 });
  }
  spread(lines);
  return { dots: [...dots.values()], lines };
}

export function inferredLines({ dots }: Scene, edges: readonly InferredEdge[], { muted }: Palette): Line[] {
  const byId = new Map(edges.length > 0 ? dots.map((dot) => [dot.node.id, dot]) : []);
  return edges.flatMap((edge) => {
    const from = byId.get(edge.from_memory_id);
    const to = byId.get(edge.to_memory_id);
    return from && to
      ? [{ edge, from, to, width: 1, colour: muted, bend: 0, isInferred: true as const }]
      : [];
  });
}

/** The region of each topic: where its memories are denser than those of all others together. */
import { contours } from 'd3-contour';
import { clamp } from '../../../shared/clamp';
import type { Topic } from '../../../shared/operations/explorer';
import { centreOf, distance, type Point } from '../../../shared/spiral';
import { topicOf, type Topics } from '../data/topics';
import type { Dot } from './scene';
import { boxAround, type Box } from './viewport';

const SAMPLED_DOTS = 48;
/** How far a dot's weight reaches, in gaps between dots. */
const REACH = 1.55;
const CELLS_PER_REACH = 3;
/** However large the map, an outline has no finer detail than this. */
const MAX_REACHES_ACROSS = 60;
const MAX_REACH = 400;
const MAX_CELLS_ACROSS = 400;
const BORDER_DENSITY = 0.42;
const MIN_REGION_DOTS = 2;
const MIN_PART_DOTS = 3;
const MAX_REACH_BEYOND_GAP = 50;
/** The least shares of the dots that lie in their region's main piece, and next to one of their own topic. */
const GATHERED = { inOnePiece: 0.75, amongOwn: 0.6, fromDots: 30 };

/** A name, and the middle of what it names. */
export interface Caption extends Point {
  topic: Topic;
  size: number;
}

export interface Region extends Caption {
  outlines: Point[][];
  /** Of its largest piece. */
  box: Box;
  top: Point;
  bottom: Point;
  parts: Caption[];
}

export interface Atlas {
  /** Largest first. */
  regions: Region[];
  /** The usual distance from a dot to those around it. */
  gap: number;
  /** Topics lie in many pieces. That says little where many memories are out of view. */
  isInPieces: boolean;
  isMixedUp: boolean;
}

export const NO_ATLAS: Atlas = { regions: [], gap: 120, isInPieces: false, isMixedUp: false };

/** Some of the dots, each with its three nearest, the nearest first. */
function sampleNeighbours(dots: readonly Dot[]): { dot: Dot; nearest: Dot[] }[] {
  return dots
    .filter((_, at) => at % Math.ceil(dots.length / SAMPLED_DOTS) === 0)
    .map((dot) => {
      const squared = (other: Dot): number => (dot.x - other.x) ** 2 + (dot.y - other.y) ** 2;
      const nearest: Dot[] = [];
      let limit = Infinity;
      for (const other of dots) {
        if (other === dot || squared(other) >= limit) continue;
        nearest.push(other);
        nearest.sort((a, b) => squared(a) - squared(b)).splice(3);
        if (nearest[2]) limit = squared(nearest[2]);
      }
      return { dot, nearest };
    });
}

/** The density of some dots, on the cells of a grid that all fields share. */
class Field {
  readonly values: Float32Array;
  readonly left: number;
  readonly top: number;
  readonly columns: number;
  readonly rows: number;

  constructor(
    dots: readonly Dot[],
    readonly cell: number,
    reach: number,
  ) {
    const box = boxAround(dots);
    const margin = Math.ceil(reach / cell) + 1;
    [this.left, this.top] = [Math.floor(box.left / cell) - margin, Math.floor(box.top / cell) - margin];
    this.columns = Math.ceil(box.right / cell) + margin - this.left;
    this.rows = Math.ceil(box.bottom / cell) + margin - this.top;
    this.values = new Float32Array(this.columns * this.rows);
    for (const { x, y } of dots) {
      for (let row = Math.ceil((y - reach) / cell); row * cell < y + reach; row++) {
        for (let column = Math.ceil((x - reach) / cell); column * cell < x + reach; column++) {
          const nearness = 1 - ((column * cell - x) ** 2 + (row * cell - y) ** 2) / reach ** 2;
          if (nearness > 0) (this.values[this.indexOf(column, row)] as number) += nearness * nearness;
        }
      }
    }
  }

  indexOf(column: number, row: number): number {
    return (row - this.top) * this.columns + column - this.left;
  }

  /** Where this field outweighs the rest of `all`. Holes are filled. */
  outlinesWithin(all: Field, border: number): Point[][] {
    const { cell, left, top, columns, rows } = this;
    const lead = Array.from(
      this.values,
      (own, at) =>
        own &&
        2 * own - (all.values[all.indexOf(left + (at % columns), top + Math.floor(at / columns))] as number),
    );
    return contours()
      .size([columns, rows])
      .contour(lead, border)
      .coordinates.map(([ring = []]) =>
        ring.map(([x = 0, y = 0]) => ({ x: (x - 0.5 + left) * cell, y: (y - 0.5 + top) * cell })),
      );
  }
}

function isInside({ x, y }: Point, ring: readonly Point[]): boolean {
  let inside = false;
  for (let at = 1; at < ring.length; at++) {
    const a = ring[at - 1] as Point;
    const b = ring[at] as Point;
    if (a.y > y !== b.y > y && x < a.x + ((y - a.y) / (b.y - a.y)) * (b.x - a.x)) inside = !inside;
  }
  return inside;
}

function groupBy<Key>(dots: readonly Dot[], keyOf: (dot: Dot) => Key | undefined): [Key, Dot[]][] {
  const groups = new Map<Key, Dot[]>();
  for (const dot of dots) {
    const key = keyOf(dot);
    if (key === undefined) continue;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(dot);
  }
  return [...groups].sort(([, a], [, b]) => b.length - a.length);
}

/** The middle of the nearer half, so that a few strays do not draw a name off its memories. */
function middleOfMost(dots: readonly Dot[]): Point {
  const mean = centreOf(dots);
  return centreOf(
    dots.toSorted((a, b) => distance(a, mean) - distance(b, mean)).slice(0, Math.ceil(dots.length * 0.7)),
  );
}

export function atlasOf(dots: readonly Dot[], topics: Topics): Atlas {
  const groups = groupBy(dots, ({ node }) => topicOf(topics, node.id));
  const members = groups.flatMap(([, own]) => own);
  if (members.length === 0) return NO_ATLAS;
  const sampled = sampleNeighbours(members);
  const gaps = sampled.map(({ dot, nearest }) => distance(dot, nearest.at(-1) ?? dot)).sort((a, b) => a - b);
  const gap = clamp(gaps[gaps.length >> 1] ?? 0, 48, 400);
  const areOwn = sampled.flatMap(({ dot, nearest }) =>
    nearest.map(({ node }) => topicOf(topics, node.id) === topicOf(topics, dot.node.id)),
  );
  const { left, right, top, bottom } = boxAround(members);
  const reach = Math.max(
    Math.min(gap * REACH, gap + MAX_REACH_BEYOND_GAP),
    Math.min(MAX_REACH, Math.max(right - left, bottom - top) / MAX_REACHES_ACROSS),
  );
  // A memory that was dragged far away must not make the grid huge.
  const cell = Math.max(reach / CELLS_PER_REACH, Math.max(right - left, bottom - top) / MAX_CELLS_ACROSS);
  const all = new Field(members, cell, reach);
  // Where a dot's weight reaches over many others, the border lies at a greater density.
  const border = BORDER_DENSITY * Math.min(2, reach / (gap * REACH));

  let gathered = 0;
  const regions = groups.flatMap(([topic, own]): Region[] => {
    const stride = Math.ceil(own.length / 120);
    const sample = own.filter((_, at) => at % stride === 0);
    const pieces = new Field(own, cell, reach)
      .outlinesWithin(all, border)
      .map((outline) => ({ outline, held: sample.filter((dot) => isInside(dot, outline)) }))
      .filter(({ held }) => held.length >= MIN_REGION_DOTS)
      .sort((a, b) => b.held.length - a.held.length);
    const [main] = pieces;
    if (!main) return [];
    gathered += main.held.length * stride;
    const box = boxAround(main.outline);
    const rimAt = (y: number): Point => ({
      x: centreOf(main.outline.filter((point) => Math.abs(point.y - y) < gap / 4)).x,
      y,
    });
    const parts = groupBy(own, ({ node }) => topics.leafOf.get(node.id))
      .filter(([part, held]) => part !== topic && held.length >= MIN_PART_DOTS)
      .map(([part, held]) => ({ ...middleOfMost(held), topic: part, size: held.length }));
    return [
      {
        ...centreOf(main.held),
        topic,
        size: own.length,
        outlines: pieces.map(({ outline }) => outline),
        box,
        top: rimAt(box.top),
        bottom: rimAt(box.bottom),
        parts,
      },
    ];
  });
  return {
    regions,
    gap,
    isInPieces: members.length >= GATHERED.fromDots && gathered < members.length * GATHERED.inOnePiece,
    isMixedUp:
      members.length >= GATHERED.fromDots &&
      areOwn.filter(Boolean).length < areOwn.length * GATHERED.amongOwn,
  };
}

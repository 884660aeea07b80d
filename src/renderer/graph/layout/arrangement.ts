/**
 * Where every node stands. A node with a place keeps it: only the person moves it, here or on another
 * device. The one exception is a node that came with no link, which joins its first neighbour.
 */
import { MAX_COORDINATE, type Position } from '../../../shared/operations/explorer';
import type { Point } from '../canvas/viewport';
import { clamp } from '../data/encoding';
import { neighboursOf, NO_DATA, type Graph } from '../data/graph-data';
import { placeAround, placeNodes } from './placement';
import type { startLayout } from './worker-client';

/** More newcomers than this are laid out together, by force. */
const MAX_PLACED_SINGLY = 12;

export type Positions = ReadonlyMap<string, Position>;

interface Surroundings {
  startLayout: typeof startLayout;
  save: (positions: Positions, automatic: boolean) => Promise<unknown>;
  onChange: (positions: Positions, isArranging: boolean) => void;
  onFailure: (error: unknown) => void;
}

const onMap = (value: number): number => Math.round(clamp(value || 0, -MAX_COORDINATE, MAX_COORDINATE));
const isSame = (a: Position | undefined, b: Position): boolean =>
  a?.x === b.x && a.y === b.y && a.pinned === b.pinned;

export class Arrangement {
  private graph: Graph = NO_DATA;
  private positions: Positions = new Map();
  /** Placed by this window while they had no link. */
  private readonly adrift = new Set<string>();
  /** For each node, the saves under way. What the store says of it meanwhile is out of date. */
  private readonly saving = new Map<string, number>();
  private layout: { ids: Set<string>; automatic: boolean; stop: () => void } | undefined;

  constructor(private readonly surroundings: Surroundings) {}

  /**
   * Takes in a new state of the graph, with the positions that the store holds for some of its nodes.
   * `isWhole` says that no memory is filtered out, so any other node is gone and its place is free.
   */
  update(graph: Graph, stored: Iterable<readonly [string, Position]>, isWhole = false): void {
    this.graph = graph;
    if (isWhole && this.positions.size > graph.nodes.size)
      this.positions = this.positionsOf(graph.nodes.keys());
    const moved = [...stored].filter(
      ([id, position]) =>
        !this.saving.has(id) && !this.layout?.ids.has(id) && !isSame(this.positions.get(id), position),
    );
    for (const [id] of moved) this.adrift.delete(id);
    if (moved.length > 0) this.show(moved);

    const newcomers: string[] = [];
    for (const id of graph.nodes.keys())
      if (!this.positions.has(id) && !this.layout?.ids.has(id)) newcomers.push(id);
    const joining = [...neighboursOf(this.adrift, graph.edges)].filter(([, others]) => others.length > 0);
    for (const [id] of joining) this.adrift.delete(id);
    const ids = [...newcomers, ...joining.map(([id]) => id)];
    if (ids.length === 0) return;

    const isFew = ids.length <= MAX_PLACED_SINGLY && (ids.length < graph.nodes.size || ids.length === 1);
    if (!isFew)
      return this.startLayout([...(this.layout?.ids ?? []), ...ids], this.layout?.automatic ?? true);
    this.commit(this.unpinned(placeNodes(neighboursOf(ids, graph.edges), this.positions)), true);
  }

  /** Puts nodes where the person wants them. */
  place(positions: Positions): void {
    for (const id of positions.keys()) this.layout?.ids.delete(id);
    this.commit(
      new Map([...positions].map(([id, { x, y, pinned }]) => [id, { x: onMap(x), y: onMap(y), pinned }])),
      false,
    );
  }

  /** Lays out anew all that is not pinned. Returns the way to put it back. */
  rearrange(): () => void {
    const ids = [...this.graph.nodes.keys()].filter((id) => !this.positions.get(id)?.pinned);
    const before = this.positionsOf(ids);
    this.startLayout(ids, false);
    return () => {
      this.stop();
      this.place(before);
    };
  }

  /** Ends the layout, and keeps what it has reached. */
  stop(): void {
    if (!this.layout) return;
    const { ids, automatic, stop } = this.layout;
    this.layout = undefined;
    stop();
    const unplaced = [...ids].filter((id) => !this.positions.has(id));
    // Stopped before its first report, it has placed nothing.
    const rest = unplaced.length > 0 ? this.unpinned(placeAround(unplaced, this.positions.size)) : [];
    this.commit(new Map([...this.positionsOf(ids), ...rest]), automatic);
  }

  private startLayout(movable: string[], automatic: boolean): void {
    this.layout?.stop();
    const ids = new Set(movable);
    const stop = this.surroundings.startLayout(
      // Nodes that are out of view stand in the way too, so that two parts of the map never lie on each other.
      { ids: [...new Set([...this.graph.nodes.keys(), ...this.positions.keys()])], edges: this.graph.edges },
      (id) => (ids.has(id) ? undefined : this.positions.get(id)),
      (places, done) => {
        this.show([...this.unpinned(places)].filter(([id]) => ids.has(id)));
        if (done) this.stop();
      },
      () => this.stop(),
    );
    this.layout = { ids, automatic, stop };
    this.surroundings.onChange(this.positions, true);
  }

  private commit(positions: Positions, automatic: boolean): void {
    for (const id of positions.keys()) {
      if (automatic && this.graph.nodes.get(id)?.relationship_count === 0) this.adrift.add(id);
      else this.adrift.delete(id);
      this.saving.set(id, (this.saving.get(id) ?? 0) + 1);
    }
    this.show(positions);
    this.surroundings
      .save(positions, automatic)
      .catch(this.surroundings.onFailure)
      .finally(() => {
        for (const id of positions.keys()) {
          const left = (this.saving.get(id) ?? 1) - 1;
          if (left > 0) this.saving.set(id, left);
          else this.saving.delete(id);
        }
      });
  }

  private show(changed: Iterable<readonly [string, Position]>): void {
    const positions = new Map(this.positions);
    for (const [id, position] of changed) positions.set(id, position);
    this.positions = positions;
    this.surroundings.onChange(positions, this.layout !== undefined);
  }

  private positionsOf(ids: Iterable<string>): Positions {
    const wanted = new Set(ids);
    return new Map([...this.positions].filter(([id]) => wanted.has(id)));
  }

  private unpinned(points: ReadonlyMap<string, Point>): Positions {
    return new Map([...points].map(([id, { x, y }]) => [id, { x: onMap(x), y: onMap(y), pinned: false }]));
  }
}

/** Where every node stands: where the store has it, or where the person has just put it. */
import { clamp } from '../../../shared/clamp';
import { MAX_COORDINATE, type Position } from '../../../shared/operations/explorer';
import { centreOf, distance, spiralPoint } from '../../../shared/spiral';

const STAND_IN_SPACING = 64;

export type Positions = ReadonlyMap<string, Position>;

interface Surroundings {
  save: (positions: Positions) => Promise<unknown>;
  onChange: (positions: Positions) => void;
  onFailure: (error: unknown) => void;
}

const onMap = (value: number): number => Math.round(clamp(value || 0, -MAX_COORDINATE, MAX_COORDINATE));
const isSame = (a: Position | undefined, b: Position): boolean =>
  a?.x === b.x && a.y === b.y && a.pinned === b.pinned;

export class Arrangement {
  private readonly stored = new Map<string, Position>();
  /** Shown while they are being saved, since what the store says of them meanwhile is out of date. */
  private readonly saving = new Map<string, Position>();

  constructor(private readonly surroundings: Surroundings) {}

  /** Takes in the positions that the store holds. Null is none. */
  update(stored: Iterable<readonly [string, Position | null]>): void {
    let hasChanged = false;
    for (const [id, position] of stored) {
      if (position ? isSame(this.stored.get(id), position) : !this.stored.has(id)) continue;
      if (position) this.stored.set(id, position);
      else this.stored.delete(id);
      hasChanged = true;
    }
    if (hasChanged) this.show();
  }

  /** Puts nodes where the person wants them. If that cannot be saved, they go back. */
  async place(wanted: Positions): Promise<void> {
    const positions = new Map(
      [...wanted].map(([id, { x, y, pinned }]) => [id, { x: onMap(x), y: onMap(y), pinned }]),
    );
    for (const [id, position] of positions) this.saving.set(id, position);
    this.show();
    try {
      await this.surroundings.save(positions);
      for (const [id, position] of positions) this.stored.set(id, position);
    } catch (error) {
      this.surroundings.onFailure(error);
    }
    for (const [id, position] of positions) if (this.saving.get(id) === position) this.saving.delete(id);
    this.show();
  }

  private show(): void {
    this.surroundings.onChange(new Map([...this.stored, ...this.saving]));
  }
}

/** Gives the nodes that have no place yet one in a ring around the others, so that they can be seen meanwhile. */
export function withStandIns(ids: Iterable<string>, positions: Positions): Positions {
  const all = [...ids];
  const waiting = all.filter((id) => !positions.has(id));
  if (waiting.length === 0) return positions;
  const standing = all.flatMap((id) => positions.get(id) ?? []);
  const middle = centreOf(standing);
  const radius = standing.reduce(
    (most, point) => Math.max(most, distance(point, middle) + STAND_IN_SPACING * 2),
    0,
  );
  const first = (radius / STAND_IN_SPACING / 0.6) ** 2;
  return new Map([
    ...positions,
    ...waiting.map(
      (id, index) =>
        [id, { ...spiralPoint(middle, first + index, STAND_IN_SPACING), pinned: false }] as const,
    ),
  ]);
}

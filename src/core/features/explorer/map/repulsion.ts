/** How all bodies push each other apart, by Barnes and Hut's approximation: far ones count as their centre of mass. */

export interface Body {
  x: number;
  y: number;
  /** The force on it. */
  fx: number;
  fy: number;
}

const LEAF_SIZE = 6;
/** A cell counts as one mass from this many times its diagonal. */
const FAR = 1.3;

interface Cell {
  x: number;
  y: number;
  /** Its bodies, as a range of the sorted list. */
  start: number;
  end: number;
  /** The square of the distance from which it counts as one mass. */
  reach: number;
  /** The first cell that is not inside it. */
  next: number;
}

/** Sorts the bodies into a k-d tree, whose cells are listed depth first. */
function addCells(bodies: Body[], start: number, end: number, cells: Cell[]): void {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  const cell = { x: 0, y: 0, start, end, reach: 0, next: 0 };
  for (let at = start; at < end; at++) {
    const { x, y } = bodies[at] as Body;
    cell.x += x / (end - start);
    cell.y += y / (end - start);
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  const width = box.right - box.left;
  const height = box.bottom - box.top;
  cell.reach = (width * width + height * height) * FAR * FAR;
  cells.push(cell);
  let middle = start;
  for (let at = start; at < end && end - start > LEAF_SIZE; at++) {
    const body = bodies[at] as Body;
    if (width > height ? body.x >= cell.x : body.y >= cell.y) continue;
    bodies[at] = bodies[middle] as Body;
    bodies[middle++] = body;
  }
  if (middle > start && middle < end) {
    addCells(bodies, start, middle, cells);
    addCells(bodies, middle, end, cells);
  }
  cell.next = cells.length;
}

/** Sets the force on each of `moving` to t-SNE's repulsion from `all`, which it reorders. */
export function repel(moving: readonly Body[], all: Body[], strength: number): void {
  const cells: Cell[] = [];
  addCells(all, 0, all.length, cells);
  for (const body of moving) {
    const { x, y } = body;
    let fx = 0;
    let fy = 0;
    for (let at = 0; at < cells.length;) {
      const cell = cells[at] as Cell;
      const dx = x - cell.x;
      const dy = y - cell.y;
      const squared = dx * dx + dy * dy;
      if (squared >= cell.reach) {
        const push = (cell.end - cell.start) / ((1 + squared) * (1 + squared));
        fx += dx * push;
        fy += dy * push;
        at = cell.next;
      } else if (cell.next === ++at) {
        for (let inside = cell.start; inside < cell.end; inside++) {
          const ox = x - (all[inside] as Body).x;
          const oy = y - (all[inside] as Body).y;
          const spread = 1 + ox * ox + oy * oy;
          fx += ox / (spread * spread);
          fy += oy / (spread * spread);
        }
      }
    }
    body.fx = fx * strength;
    body.fy = fy * strength;
  }
}

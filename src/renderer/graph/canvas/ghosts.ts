/** A ghost has no saved place, and stands in the nearest gap beside a memory that links to it. */
import { distance, spiralPoint } from '../../../shared/spiral';
import type { Ghost } from '../data/ghosts';
import { mix, type Dot, type Line, type Palette, type Scene } from './scene';

const RADIUS = 6;
const CLEARANCE = 36;
const REACH = 400;
const MAX_TRIED_SPOTS = 400;

export function ghostsAmong({ dots }: Scene, ghosts: readonly Ghost[], { surface, muted }: Palette): Scene {
  const byId = new Map(ghosts.length > 0 ? dots.map((dot) => [dot.node.id, dot]) : []);
  const scene: Scene = { dots: [], lines: [] };
  for (const ghost of ghosts) {
    const linking = ghost.linked_ids.flatMap((id) => byId.get(id) ?? []);
    const [first] = linking;
    if (!first) continue;
    const isNear = ({ x, y }: Dot): boolean => Math.abs(x - first.x) < REACH && Math.abs(y - first.y) < REACH;
    const around = [...dots.filter(isNear), ...scene.dots.filter(isNear)];
    let spot = spiralPoint(first, 8, CLEARANCE);
    for (
      let index = 9;
      index < MAX_TRIED_SPOTS && around.some((dot) => distance(dot, spot) < CLEARANCE);
      index++
    )
      spot = spiralPoint(first, index, CLEARANCE * 0.9);

    // No memory has such an id, since ids hold no control characters.
    const node = {
      ...first.node,
      id: `\t${ghost.memory_id ?? ghost.name}`,
      title: ghost.name,
      author: undefined,
      relationship_count: 0,
    };
    const borderColour = mix(surface, muted, 0.6);
    const dot: Dot = {
      ...spot,
      node,
      ghost,
      shape: 'circle',
      radius: RADIUS,
      border: 1.5,
      fill: surface,
      borderColour,
      pinned: false,
      marks: [],
    };
    scene.dots.push(dot);
    for (const from of linking) {
      const edge = {
        id: from.node.id + node.id,
        from_memory_id: from.node.id,
        to_memory_id: node.id,
        type: 'not written yet',
        strength: 0,
      };
      scene.lines.push({
        edge,
        from,
        to: dot,
        width: 1,
        colour: muted,
        bend: 0,
        isInferred: true,
      } satisfies Line);
    }
  }
  return scene;
}

/** Level of detail: of a large scene, only what is near the view is drawn, and no more than can be told apart. */
import type { Dot, Line, Scene } from './scene';
import { contains, type Box } from './viewport';

export const MAX_DOTS = 10_000;
export const MAX_LINES = 2_500;
/** A scene with no more than this is drawn whole, wherever the camera is. */
const SMALL_DOTS = 2_000;

export const isLarge = ({ dots, lines }: Scene): boolean =>
  dots.length > SMALL_DOTS || lines.length > MAX_LINES;

/** A number in [0, 1) that an id always gives, so that the same items stay as the view or the graph changes. */
function lot(id: string): number {
  let hash = 0x811c9dc5;
  for (let at = Math.max(0, id.length - 12); at < id.length; at++)
    hash = Math.imul(hash ^ id.charCodeAt(at), 0x01000193);
  return (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
}

/** The share to keep, in steps, so that one more item does not change it. */
const shareOf = (count: number, budget: number): number =>
  count <= budget ? 1 : 0.8 ** Math.ceil(Math.log(budget / count) / Math.log(0.8));

export interface Detail extends Scene {
  /** Something within the region was left out. */
  isThinned: boolean;
}

/** `keptIds` are drawn in any case. Well linked nodes are the last to go. */
export function detailOf(scene: Scene, region: Box, keptIds: ReadonlySet<string>): Detail {
  if (!isLarge(scene)) return { ...scene, isThinned: false };
  const inRegion = scene.dots.filter((dot) => contains(region, dot));
  const dotShare = shareOf(inRegion.length, MAX_DOTS);
  const stays = ({ node }: Dot): boolean =>
    dotShare === 1 ||
    keptIds.has(node.id) ||
    lot(node.id) < dotShare * Math.max(1, node.relationship_count / 8);
  const dots = new Set(inRegion.filter(stays));

  const near = scene.lines.filter(
    ({ from, to }) => (dots.has(from) && stays(to)) || (dots.has(to) && stays(from)),
  );
  const lineShare = shareOf(near.length, MAX_LINES);
  const isInside = ({ from, to }: Line): boolean => dots.has(from) && dots.has(to);
  const lines =
    lineShare === 1 ? near : near.filter((line) => isInside(line) && lot(line.edge.id) < lineShare);
  for (const { from, to } of lines) dots.add(from).add(to);
  return { dots: [...dots], lines, isThinned: dotShare < 1 || lineShare < 1 };
}

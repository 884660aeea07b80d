/** What stands out from the rest of the scene. It never changes the scene itself. */
import type { Dot, Line, Scene } from './scene';

/** Nodes that are lit together: a path, an answer, the matches of a search, or a group of the legend. */
export interface Spotlight {
  nodeIds: ReadonlySet<string>;
  edgeIds?: ReadonlySet<string>;
  /** The place of each node in an answer, from 1. */
  ranks?: ReadonlyMap<string, number>;
}

export interface Attention {
  arrivedIds: ReadonlySet<string>;
  selectedIds: ReadonlySet<string>;
  selectedEdgeId: string | null;
  spotlight: Spotlight | null;
  pointedId?: string | null;
}

export type Target = { kind: 'node' | 'ghost' | 'edge' | 'topic'; id: string; ghost?: Dot['ghost'] };

export interface Emphasis extends Scene {
  /** How much of the rest shows, from 0 to 1. */
  restOpacity: number;
  selected: Dot[];
  /** Their labels show in full. */
  named: Dot[];
  /** The edge that is selected or under the pointer. */
  marked: Line | undefined;
  ranks: Spotlight['ranks'];
}

const DIMMED = 0.18;
/** An answer stays for a while, and is read against the map. */
const BEHIND_ANSWER = 0.42;
const SOFTENED = 0.75;

function withEnds(dots: readonly Dot[], lines: Line[]): Scene {
  return { dots: [...new Set([...dots, ...lines.flatMap(({ from, to }) => [from, to])])], lines };
}

export function emphasise(scene: Scene, attention: Attention, hovered: Target | null): Emphasis {
  const { arrivedIds, selectedIds, selectedEdgeId, spotlight, pointedId } = attention;
  const dotsOf = (ids: ReadonlySet<string>): Dot[] =>
    ids.size > 0 ? scene.dots.filter(({ node }) => ids.has(node.id)) : [];
  const selected = dotsOf(selectedIds);
  const arrived = dotsOf(arrivedIds);
  const pointedAt =
    hovered?.kind === 'node' || hovered?.kind === 'ghost'
      ? scene.dots.find(({ node }) => node.id === hovered.id)
      : undefined;
  const markedId = hovered?.kind === 'edge' ? hovered.id : selectedEdgeId;
  const marked = markedId === null ? undefined : scene.lines.find(({ edge }) => edge.id === markedId);
  const [only] = selected.length === 1 ? selected : [];
  const around = (dot: Dot): Line[] => scene.lines.filter(({ from, to }) => from === dot || to === dot);

  let [dots, lines, restOpacity]: [Dot[], Line[], number] = [[], [], 1];
  if (pointedAt) [dots, lines, restOpacity] = [[pointedAt], around(pointedAt), DIMMED];
  else if (spotlight) {
    dots = dotsOf(spotlight.nodeIds);
    lines = spotlight.edgeIds ? scene.lines.filter(({ edge }) => spotlight.edgeIds?.has(edge.id)) : [];
    restOpacity = spotlight.ranks ? BEHIND_ANSWER : DIMMED;
  } else if (only) [lines, restOpacity] = [around(only), SOFTENED];

  return {
    ...withEnds(
      [...dots, ...selected, ...arrived],
      marked && !lines.includes(marked) ? [...lines, marked] : lines,
    ),
    restOpacity,
    selected,
    ranks: spotlight?.ranks,
    named: [
      ...new Set([only, pointedAt, ...dotsOf(new Set(pointedId ? [pointedId] : [])), ...arrived]),
    ].filter((dot) => dot !== undefined),
    marked,
  };
}

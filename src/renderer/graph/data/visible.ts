import { edgeKind } from './encoding';
import { edgesAmong, type Graph } from './graph-data';
import type { Grouping } from './groups';
import { marksOf, type OutdatedById } from './marks';

export const HIDDEN_PARTS = ['ids', 'groups', 'marks', 'edgeKinds'] as const;

/** What the person has put out of sight. None of it is asked of the store, so it takes effect at once. */
export type Hidden = Record<(typeof HIDDEN_PARTS)[number], ReadonlySet<string>>;

export const NOTHING_HIDDEN: Hidden = {
  ids: new Set(),
  groups: new Set(),
  marks: new Set(),
  edgeKinds: new Set(),
};

interface Circumstances {
  keyOf: Grouping['keyOf'];
  outdated: OutdatedById;
  /** These show, whatever is hidden. */
  shownIds: ReadonlySet<string>;
  shownEdgeIds?: ReadonlySet<string> | undefined;
}

export function visiblePart(
  graph: Graph,
  hidden: Hidden,
  { keyOf, outdated, shownIds, shownEdgeIds }: Circumstances,
): Graph {
  let { nodes, edges } = graph;
  if (hidden.ids.size + hidden.groups.size + hidden.marks.size > 0) {
    const shown = [...nodes].filter(([id, node]) => {
      const isHidden =
        hidden.ids.has(id) ||
        hidden.groups.has(keyOf(node)) ||
        marksOf(node, outdated).some((mark) => hidden.marks.has(mark));
      return !isHidden || shownIds.has(id);
    });
    nodes = new Map(shown);
    edges = edgesAmong(nodes, edges);
  }
  if (hidden.edgeKinds.size > 0)
    edges = edges.filter(({ id, type }) => !hidden.edgeKinds.has(edgeKind(type)) || shownEdgeIds?.has(id));
  return { nodes, edges };
}

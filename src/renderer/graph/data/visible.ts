import { edgesAmong, type Graph } from './graph-data';
import type { Grouping } from './groups';
import { edgeKind } from './encoding';

/** What the person has put out of sight. None of it is asked of the store, so it takes effect at once. */
export interface Hidden {
  ids: ReadonlySet<string>;
  groups: ReadonlySet<string>;
  edgeKinds: ReadonlySet<string>;
  /** The time slider: memories made later are hidden. */
  after: string | null;
}

export const NOTHING_HIDDEN: Hidden = {
  ids: new Set(),
  groups: new Set(),
  edgeKinds: new Set(),
  after: null,
};

const hidesNodes = ({ ids, groups, after }: Hidden): boolean => ids.size + groups.size > 0 || after !== null;

/** A revealed memory shows although its group or its time is hidden. */
export function visiblePart(
  graph: Graph,
  hidden: Hidden,
  keyOf: Grouping['keyOf'],
  revealed: ReadonlySet<string>,
): Graph {
  let { nodes, edges } = graph;
  if (hidesNodes(hidden)) {
    const shown = [...nodes].filter(([id, node]) => {
      const isLater = hidden.after !== null && node.created_at > hidden.after;
      return !hidden.ids.has(id) && (revealed.has(id) || !(isLater || hidden.groups.has(keyOf(node))));
    });
    nodes = new Map(shown);
    edges = edgesAmong(nodes, edges);
  }
  if (hidden.edgeKinds.size > 0) edges = edges.filter(({ type }) => !hidden.edgeKinds.has(edgeKind(type)));
  return { nodes, edges };
}

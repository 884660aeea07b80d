/** What sets a memory apart from the rest, whatever its colour stands for. */
import type { GraphNode } from '../../../shared/operations/explorer';
import type { Outdated } from '../../../shared/outdated';

export const MARKS = ['outdated', 'done', 'private', 'colleague'] as const;
export type Mark = (typeof MARKS)[number];

export type OutdatedById = ReadonlyMap<string, Outdated>;

const NO_MARKS: readonly Mark[] = [];

export function marksOf(node: GraphNode, outdated: OutdatedById): readonly Mark[] {
  const isOutdated = outdated.has(node.id);
  if (!isOutdated && !node.done && !node.private && !node.author) return NO_MARKS;
  const has = { outdated: isOutdated, done: node.done, private: node.private, colleague: node.author };
  return MARKS.filter((mark) => has[mark]);
}

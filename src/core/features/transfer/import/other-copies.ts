/** Two devices may import copies of one file that have since grown apart. Neither may take back what the other brought. */
import { deviceOf, isEdit } from '../../../kernel/clock';
import { deviceId } from '../../../kernel/device';
import { fromRevisionToken, loadRevisionGraph } from '../../../model/text/revisions';
import type { Database } from '../../../platform/db/database';
import type { MemoryDraft } from '../draft';
import type { HeldRecord } from './find-home';
import { isSameText, lineageKey, lineagesOf, type Lineage } from './identity';

const MAX_COMPARED = 50;

function linesApart(a: string, b: string): number {
  const ours = new Set(a.split('\n'));
  const theirs = new Set(b.split('\n'));
  return 2 * new Set([...ours, ...theirs]).size - ours.size - theirs.size;
}

/**
 * What the source brought last, as far as this copy knew it. If another device brought that, the draft builds on the
 * version that it is nearest to, and is `old` if it is that very version.
 */
export function lineageOfCopy(
  db: Database,
  { text }: MemoryDraft,
  { key, cells, source }: HeldRecord & { source: string },
): Lineage | 'old' | undefined {
  const lineages = lineagesOf(cells);
  const lineage = lineages.get(source);
  if (!lineage || deviceOf(cells[lineageKey(source)]?.[0] ?? '') === deviceId(db)) return lineage;
  const graph = loadRevisionGraph(db, key);
  const [latest = ''] = fromRevisionToken(lineage.revision);
  if (!graph.find(latest)) return lineage;
  const past = new Set([latest]);
  for (const id of past) for (const parent of graph.find(id)?.parents ?? []) past.add(parent);
  // Beside other sources, only its own past is known to be this one's.
  const earlier = graph.nodes
    .filter(({ id, stamp }) => id !== latest && !isEdit(stamp) && (past.has(id) || lineages.size === 1))
    .slice(0, MAX_COMPARED)
    .map(({ id }) => id);
  const wasUndone = earlier.some((id) => past.has(id) && isSameText(graph.textOf(id), graph.textOf(latest)));
  if (wasUndone || isSameText(text, graph.textOf(latest))) return lineage;
  if (earlier.some((id) => isSameText(text, graph.textOf(id)))) return 'old';
  const [nearest] = [latest, ...earlier]
    .map((id) => ({ id, distance: linesApart(text.content, graph.textOf(id).content) }))
    .sort((a, b) => a.distance - b.distance);
  return { ...lineage, revision: nearest?.id ?? latest };
}

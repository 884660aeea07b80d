/** What the menu, the keys, the canvas and the list can ask for. */
import { plural } from '../../shared/plural';
import { MAX_SELECTION_SIZE } from '../../shared/limits';
import { run } from '../api/client';
import { closeMemory, HOME_SCREEN, navigate, openMemory, useRoute } from '../app/navigation';
import { toast } from '../app/toasts';
import { showLinkDialog } from '../editor/link-dialog';
import { offerToWrite } from '../editor/open-wiki-link';
import { showRelationshipDialog } from '../editor/relationship-dialog';
import { inWords, pickMemory } from '../kit';
import { newChangeset, viewStep } from '../undo/undo';
import type { Ghost } from './data/ghosts';
import type { InferredEdge } from './data/inferred';
import { membersOf } from './data/topics';
import { arrangement, refresh } from './feed';
import { hide } from './hiding';
import { select, useGraph } from './state';

type Ids = readonly string[];

const endOf = (id: string): { id: string; title: string } => ({
  id,
  title: useGraph.getState().data.nodes.get(id)?.title ?? '',
});

export function clearSelection(): void {
  select([]);
  useGraph.setState({ pathEnds: null });
  closeMemory();
}

/** Selects a memory and opens it. The camera centres it, or only moves if the panel would cover it. */
export function visit(id: string, type: 'centre' | 'uncover'): void {
  select([id]);
  openMemory(id);
  useGraph.setState({ goal: { type, id } });
}

export function selectAndFit(ids: Ids): void {
  closeMemory();
  select(ids);
  useGraph.setState({ goal: { type: 'fit', ids } });
}

function unhide(ids: Ids): void {
  const wanted = new Set(ids);
  const hiddenIds = [...useGraph.getState().hidden.ids];
  if (hiddenIds.some((id) => wanted.has(id)))
    hide({ ids: new Set(hiddenIds.filter((id) => !wanted.has(id))) });
}

export function openGhost({ memory_id, name, linked_ids }: Ghost): void {
  const { nodes } = useGraph.getState().data;
  const linking = linked_ids.flatMap((id) => nodes.get(id) ?? []);
  if (memory_id) openMemory(memory_id);
  else offerToWrite(name, linking);
}

export function openTopic(topicId: number): void {
  const { topics, data } = useGraph.getState();
  useGraph.setState({
    goal: { type: 'fit', ids: membersOf(topics, topicId).filter((id) => data.nodes.has(id)) },
  });
}

/** Shows memories whatever the filters, the limit or hiding say. */
export function reveal(ids: Ids): void {
  const { revealedIds, data } = useGraph.getState();
  useGraph.setState({ revealedIds: new Set([...revealedIds, ...ids].slice(-MAX_SELECTION_SIZE)) });
  unhide(ids);
  refresh({ memories: ids.filter((id) => !data.nodes.has(id)) });
}

export function hideMemories(ids: Ids): void {
  const added = new Set(ids);
  const hideThem = (): void => {
    const { revealedIds, hidden } = useGraph.getState();
    useGraph.setState({ revealedIds: new Set([...revealedIds].filter((id) => !added.has(id))) });
    hide({ ids: new Set([...hidden.ids, ...ids]) });
  };
  clearSelection();
  hideThem();
  toast(`Hid ${plural(ids.length, 'memory')} from this view`, {
    undo: viewStep(`hiding ${plural(ids.length, 'memory')}`, () => unhide(ids), hideThem),
  });
}

/** Brings in every memory that is linked to this one, and selects them. */
export async function expand(id: string): Promise<void> {
  const { nodes } = await run('get_graph', {
    scope: 'all',
    statuses: ['active', 'promoted', 'archived'],
    around: { memory_id: id, depth: 1 },
  });
  if (nodes.length < 2) return toast('Nothing is linked to this memory', { tone: 'info' });
  const ids = nodes.map((node) => node.id);
  reveal(ids);
  selectAndFit(ids);
}

/** Goes to a mode of the screen, or with no parameters to the plain map. The panel stays as it is. */
export function showMode(params: Record<string, string>, options?: { replace?: boolean }): void {
  const { memoryId } = useRoute.getState();
  navigate(HOME_SCREEN, { ...params, ...(memoryId && { memory: memoryId }) }, options);
}

export const showLocalGraph = (id: string | null, options?: { replace?: boolean }): void =>
  showMode(id ? { around: id } : {}, options);

export function askOnMap(question: string): void {
  const { params } = useRoute.getState();
  select([]);
  navigate(HOME_SCREEN, { ask: question, ...(params.from && { from: params.from }) });
}

/** With one memory given, it asks for the other. */
async function pairOf(
  [from, to]: Ids,
  title: string,
): Promise<Parameters<typeof showLinkDialog>[0] | undefined> {
  if (from === undefined) return undefined;
  const other = to === undefined ? await pickMemory({ title, exclude: [from] }) : endOf(to);
  return other && { from: endOf(from), to: other };
}

export async function linkMemories(ids: Ids): Promise<void> {
  const ends = await pairOf(ids, 'Link to');
  if (ends) await showLinkDialog(ends);
}

export async function showPath(ids: Ids): Promise<void> {
  const ends = await pairOf(ids, 'Find the path to');
  if (!ends) return;
  const pathEnds = { from_memory_id: ends.from.id, to_memory_id: ends.to.id };
  const { found } = await run('find_path', { scope: 'all', ...pathEnds });
  if (!found) return toast('No chain of relationships joins these two memories', { tone: 'info' });
  clearSelection();
  useGraph.setState({ pathEnds, asOf: null });
}

export async function makeReal({ from_memory_id, to_memory_id, basis }: InferredEdge): Promise<void> {
  const { reason: _reason, ...link } = await run('explain_inferred_link', {
    from_memory_id,
    to_memory_id,
    basis,
  });
  const change = newChangeset();
  await change.run('create_relationship', link);
  toast(`Linked: ${inWords(link.relationship_type)}`, { undo: change.undo });
}

export async function refuseInferred({ from_memory_id, to_memory_id }: InferredEdge): Promise<void> {
  const dismiss = (undo: boolean): Promise<unknown> =>
    run('dismiss_suggestion', { kind: 'link', memory_ids: [from_memory_id, to_memory_id], undo });
  await dismiss(false);
  toast('Loci will not infer this link again on this device', {
    undo: viewStep(
      'the dismissal',
      () => dismiss(true),
      () => dismiss(false),
    ),
  });
}

/** For the keyboard: selects one inferred link of a memory after another. */
export function selectNextInferred(id: string): void {
  const { inferred, selectedEdgeId } = useGraph.getState();
  const own = inferred.filter((edge) => edge.from_memory_id === id || edge.to_memory_id === id);
  const next = own[(own.findIndex((edge) => edge.id === selectedEdgeId) + 1) % own.length];
  if (next) useGraph.setState({ selectedEdgeId: next.id });
  else toast('Loci infers no link from this memory', { tone: 'info' });
}

export async function editEdge(id: string): Promise<void> {
  const edge = useGraph.getState().data.edges.find((held) => held.id === id);
  if (!edge) return;
  await showRelationshipDialog({
    relationshipId: id,
    from: endOf(edge.from_memory_id),
    to: endOf(edge.to_memory_id),
  });
}

export function setPinned(ids: Ids, pinned: boolean): void {
  const { positions } = useGraph.getState();
  void arrangement.place(
    new Map(
      ids.flatMap((id) => {
        const position = positions.get(id);
        return position ? [[id, { ...position, pinned }] as const] : [];
      }),
    ),
  );
}

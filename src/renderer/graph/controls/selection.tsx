/** The bar and the menu for what is selected. */
import { PanelRight, X } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { GraphEdge } from '../../../shared/operations/explorer';
import { useQuery } from '../../api/use-query';
import { useCommands } from '../../app/commands';
import type { Command } from '../../app/feature';
import { useRoute } from '../../app/navigation';
import { attempt } from '../../app/toasts';
import { Button, ContextMenu, IconButton, inWords, type MenuItem } from '../../kit';
import { SelectionBar, selectionCommands } from '../../list/actions';
import { clearSelection, visit } from '../actions';
import type { Target } from '../canvas/emphasis';
import type { Point } from '../canvas/viewport';
import { edgeCommands, inferredCommands, nodeCommands, viewCommands } from '../commands';
import type { Graph } from '../data/graph-data';
import type { InferredEdge } from '../data/inferred';
import { select, useGraph } from '../state';

const BAR_COMMANDS = new Set(['graph.join', 'graph.path']);

const applies = ({ when }: Command): boolean => when?.() ?? true;

/** What is selected but out of view is never acted on. */
function useSelectedIds({ nodes }: Graph): string[] {
  const selectedIds = useGraph((state) => state.selectedIds);
  return useMemo(() => [...selectedIds].filter((id) => nodes.has(id)), [selectedIds, nodes]);
}

function Buttons({ commands }: { commands: Command[] }): ReactNode {
  return commands.map(
    ({ id, title, icon, shortcut, run }) =>
      icon && <IconButton key={id} label={title} onClick={() => attempt(run)} {...{ icon, shortcut }} />,
  );
}

function EdgeBar({ edge, nodes }: { edge: GraphEdge; nodes: Graph['nodes'] }): ReactNode {
  const commands = [
    ...edgeCommands(edge.id),
    { id: 'selection.clear', title: 'Clear the selection', icon: X, shortcut: 'escape', run: clearSelection },
  ];
  useCommands(commands);
  return (
    <div className="action-bar floating graph-edge-bar" role="group" aria-label="Selected relationship">
      <span className="action-count row" role="status">
        <span className="truncate">{nodes.get(edge.from_memory_id)?.title}</span>
        <strong>{inWords(edge.type).toLowerCase()}</strong>
        <span className="truncate">{nodes.get(edge.to_memory_id)?.title}</span>
      </span>
      <Buttons commands={commands} />
    </div>
  );
}

function InferredBar({ edge, nodes }: { edge: InferredEdge; nodes: Graph['nodes'] }): ReactNode {
  const { from_memory_id, to_memory_id, basis } = edge;
  const { data, loading } = useQuery(
    'explain_inferred_link',
    { from_memory_id, to_memory_id, basis },
    { refresh: 'records' },
  );
  const leave = (): void => useGraph.setState({ selectedEdgeId: null });
  const { makeReal: accept, refuse } = inferredCommands(edge);
  const others = [
    refuse,
    { id: 'selection.clear', title: 'Clear the selection', icon: X, shortcut: 'escape', run: leave },
  ];
  useCommands([accept, ...others]);
  return (
    <div
      className="action-bar floating graph-edge-bar graph-inferred-bar"
      role="group"
      aria-label="Inferred link"
    >
      <span className="action-count" role="status">
        <span className="row">
          <span className="truncate">{nodes.get(from_memory_id)?.title}</span>
          <span className="graph-swatch" data-shape="dashes" />
          <span className="truncate">{nodes.get(to_memory_id)?.title}</span>
        </span>
        <span className="muted small">Inferred · {(!loading && data?.reason) || inWords(edge.type)}</span>
      </span>
      <Button variant="ghost" icon={accept.icon} onClick={() => attempt(accept.run)}>
        Link
      </Button>
      <Buttons commands={others} />
    </div>
  );
}

const useInferredEdge = (id: string | null | undefined): InferredEdge | undefined =>
  useGraph(({ inferred }) => (id ? inferred.find((edge) => edge.id === id) : undefined));

export function SelectionActions({ visible }: { visible: Graph }): ReactNode {
  const ids = useSelectedIds(visible);
  const openId = useRoute(({ memoryId }) => memoryId);
  const edgeId = useGraph(({ selectedEdgeId }) => selectedEdgeId);
  // The pin command follows the positions.
  useGraph(({ positions }) => positions);
  const commands = nodeCommands(ids, visible);
  useCommands(commands);

  const inferred = useInferredEdge(edgeId);
  if (inferred) return <InferredBar edge={inferred} nodes={visible.nodes} />;

  const edge = edgeId === null ? undefined : visible.edges.find(({ id }) => id === edgeId);
  if (edge) return <EdgeBar edge={edge} nodes={visible.nodes} />;
  // The panel has the actions of the memory that is open in it.
  if (ids.length === 1 && ids[0] === openId) return null;
  return (
    <SelectionBar ids={ids} onClear={clearSelection}>
      <Buttons commands={commands.filter((command) => BAR_COMMANDS.has(command.id) && applies(command))} />
    </SelectionBar>
  );
}

export interface MenuRequest {
  target: Target | null;
  /** In the window's coordinates. */
  at: Point;
}

/** A menu is about the selection, so what it is opened on becomes that, unless it is part of it. */
export function selectForMenu({ target }: MenuRequest): void {
  if (target?.kind === 'edge') useGraph.setState({ selectedIds: new Set(), selectedEdgeId: target.id });
  else if (target?.kind === 'node' && !useGraph.getState().selectedIds.has(target.id)) select([target.id]);
}

interface MenuProps extends MenuRequest {
  visible: Graph;
  onClose: () => void;
}

export function GraphMenu({ target, at, visible, onClose }: MenuProps): ReactNode {
  const ids = useSelectedIds(visible);
  const inferred = useInferredEdge(target?.kind === 'edge' ? target.id : undefined);
  const forEdge = (id: string): MenuItem[] =>
    inferred ? Object.values(inferredCommands(inferred)) : edgeCommands(id);
  const forNodes = (id: string): MenuItem[] => [
    ids.length === 1 && { title: 'Open', icon: PanelRight, run: () => visit(id, 'uncover') },
    ...nodeCommands(ids, visible).filter(applies),
    'separator',
    ...selectionCommands(ids, clearSelection).filter(({ label }) => label),
  ];
  const items =
    target?.kind === 'node'
      ? forNodes(target.id)
      : target?.kind === 'edge'
        ? forEdge(target.id)
        : viewCommands(visible, { hasCanvas: true });
  return <ContextMenu label="Graph actions" {...{ at, items, onClose }} />;
}

/** The bar and the menu for what is selected. */
import { PanelRight, X } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { GraphEdge } from '../../../shared/operations/explorer';
import { useCommands } from '../../app/commands';
import type { Command } from '../../app/feature';
import { useRoute } from '../../app/navigation';
import { attempt } from '../../app/toasts';
import { ContextMenu, IconButton, inWords, type MenuItem } from '../../kit';
import { SelectionBar, selectionCommands } from '../../list/actions';
import { clearSelection, visit } from '../actions';
import type { Target } from '../canvas/emphasis';
import type { Point } from '../canvas/viewport';
import { edgeCommands, nodeCommands, viewCommands } from '../commands';
import type { Graph } from '../data/graph-data';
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

export function SelectionActions({ visible }: { visible: Graph }): ReactNode {
  const ids = useSelectedIds(visible);
  const openId = useRoute(({ memoryId }) => memoryId);
  const edgeId = useGraph(({ selectedEdgeId }) => selectedEdgeId);
  // The pin command follows the positions.
  useGraph(({ positions }) => positions);
  const commands = nodeCommands(ids);
  useCommands(commands);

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
  else if (target && !useGraph.getState().selectedIds.has(target.id)) select([target.id]);
}

interface MenuProps extends MenuRequest {
  visible: Graph;
  onClose: () => void;
}

export function GraphMenu({ target, at, visible, onClose }: MenuProps): ReactNode {
  const ids = useSelectedIds(visible);
  const forNodes = (id: string): MenuItem[] => [
    ids.length === 1 && { title: 'Open', icon: PanelRight, run: () => visit(id, 'uncover') },
    ...nodeCommands(ids).filter(applies),
    'separator',
    ...selectionCommands(ids, clearSelection).filter(({ label }) => label),
  ];
  const items = !target
    ? viewCommands(visible, { hasCanvas: true })
    : target.kind === 'edge'
      ? edgeCommands(target.id)
      : forNodes(target.id);
  return <ContextMenu label="Graph actions" {...{ at, items, onClose }} />;
}

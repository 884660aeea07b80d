/** The graph's commands. The same objects fill the palette, the shortcuts and the menus. */
import {
  Crosshair,
  Download,
  EyeOff,
  FilterX,
  ImageDown,
  Link2,
  Link2Off,
  Maximize,
  MousePointer2,
  Network,
  Pencil,
  Pin,
  PinOff,
  Route,
  Shuffle,
  Sparkles,
  Spline,
  SquareDashedMousePointer,
  Unlink,
  ZoomIn,
  ZoomOut,
} from 'lucide-react';
import type { Command } from '../app/feature';
import { unlink } from '../editor/relationship-dialog';
import { showExportDialog } from '../transfer/export-dialog';
import {
  editEdge,
  expand,
  hideMemories,
  linkMemories,
  makeReal,
  refuseInferred,
  selectNextInferred,
  setPinned,
  showLocalGraph,
  showPath,
} from './actions';
import { rearrange } from './arranging';
import { saveImage, zoomBy } from './canvas/camera';
import type { Tool } from './canvas/gestures';
import type { Graph } from './data/graph-data';
import type { InferredEdge } from './data/inferred';
import { select, useGraph } from './state';
import { resetFilters } from './use-filters';

const ZOOM_STEP = 1.5;

/** Gives each command the id `graph.<its key>`. */
function inGraphGroup<Name extends string>(
  commands: Record<Name, Omit<Command, 'id'>>,
): Record<Name, Command> {
  const entries = Object.entries<Omit<Command, 'id'>>(commands).map(([name, command]) => [
    name,
    { ...command, id: `graph.${name}`, group: 'Graph' },
  ]);
  return Object.fromEntries(entries) as Record<Name, Command>;
}

const pick = (tool: Tool) => (): void => useGraph.setState({ tool });

export const TOOLS = inGraphGroup<Tool>({
  move: { title: 'Move and pin', icon: MousePointer2, shortcut: 'v', run: pick('move') },
  select: { title: 'Select with a box', icon: SquareDashedMousePointer, shortcut: 's', run: pick('select') },
  link: { title: 'Draw a link', icon: Spline, shortcut: 'd', run: pick('link') },
});

function fit(): void {
  const ids = [...useGraph.getState().selectedIds];
  useGraph.setState({ goal: ids.length > 0 ? { type: 'fit', ids } : { type: 'fit' } });
}

export const CAMERA = inGraphGroup({
  zoomIn: { title: 'Zoom in', icon: ZoomIn, shortcut: 'plus', run: () => zoomBy(ZOOM_STEP) },
  zoomOut: { title: 'Zoom out', icon: ZoomOut, shortcut: '-', run: () => zoomBy(1 / ZOOM_STEP) },
  fit: { title: 'Fit the selection, or everything', icon: Maximize, shortcut: 'f', run: fit },
});

/** Without the links that the view leaves out: those that are hidden, have ended, or had not begun at its date. */
async function exportView(
  { nodes, edges }: Graph,
  ids: readonly string[] = [...nodes.keys()],
): Promise<void> {
  await showExportDialog({ memoryIds: [...ids], linkIds: edges.map(({ id }) => id) });
}

export function viewCommands(visible: Graph, { hasCanvas }: { hasCanvas: boolean }): Command[] {
  const { fitAll, image, arrange, ...anywhere } = inGraphGroup({
    fitAll: {
      title: 'Fit everything',
      icon: Maximize,
      shortcut: 'shift+f',
      run: () => useGraph.setState({ goal: { type: 'fit' } }),
    },
    selectAll: {
      title: 'Select all in view',
      icon: SquareDashedMousePointer,
      shortcut: 'mod+a',
      run: () => select(visible.nodes.keys()),
    },
    arrange: { title: 'Rearrange the map', icon: Shuffle, keywords: 'layout', run: rearrange },
    reset: { title: 'Reset the filters', icon: FilterX, keywords: 'unhide show all', run: resetFilters },
    image: { title: 'Save as PNG', icon: ImageDown, keywords: 'export image picture', run: saveImage },
    export: {
      title: 'Export the memories in view…',
      icon: Download,
      run: () => exportView(visible),
    },
  });
  return [...(hasCanvas ? [fitAll, arrange, image] : []), ...Object.values(anywhere)];
}

/** `when` says whether each fits a selection of this size. */
export function nodeCommands(ids: readonly string[], visible: Graph): Command[] {
  const [first = ''] = ids;
  const [isOne, isOneOrTwo, isAny] = [1, 2, Infinity].map(
    (most) => () => ids.length > 0 && ids.length <= most,
  );
  const { positions } = useGraph.getState();
  const arePinned = ids.every((id) => positions.get(id)?.pinned);
  return Object.values(
    inGraphGroup({
      local: {
        title: 'Local graph',
        icon: Crosshair,
        shortcut: 'o',
        when: isOne,
        run: () => showLocalGraph(first),
      },
      expand: {
        title: 'Expand its neighbours',
        icon: Network,
        shortcut: 'x',
        when: isOne,
        run: () => expand(first),
      },
      path: {
        title: ids.length === 2 ? 'Shortest path' : 'Shortest path to…',
        icon: Route,
        shortcut: 'r',
        when: isOneOrTwo,
        run: () => showPath(ids),
      },
      join: {
        title: ids.length === 2 ? 'Link these two…' : 'Link to…',
        icon: Link2,
        shortcut: 'shift+l',
        when: isOneOrTwo,
        run: () => linkMemories(ids),
      },
      inferred: {
        title: 'Next inferred link',
        icon: Sparkles,
        shortcut: 'n',
        when: isOne,
        run: () => selectNextInferred(first),
      },
      pin: {
        title: arePinned ? 'Unpin from its place' : 'Pin in place',
        icon: arePinned ? PinOff : Pin,
        shortcut: 'p',
        when: isAny,
        run: () => setPinned(ids, !arePinned),
      },
      hide: { title: 'Hide', icon: EyeOff, shortcut: 'h', when: isAny, run: () => hideMemories(ids) },
      exportSelection: {
        title: 'Export the selection…',
        icon: Download,
        when: isAny,
        run: () => exportView(visible, ids),
      },
    }),
  );
}

export const inferredCommands = (edge: InferredEdge): Record<'makeReal' | 'refuse', Command> =>
  inGraphGroup({
    makeReal: { title: 'Make it a real link', icon: Link2, shortcut: 'y', run: () => makeReal(edge) },
    refuse: {
      title: 'They are not related',
      icon: Link2Off,
      shortcut: 'delete',
      run: () => refuseInferred(edge),
    },
  });

export const edgeCommands = (id: string): Command[] =>
  Object.values(
    inGraphGroup({
      editEdge: { title: 'Edit the relationship…', icon: Pencil, shortcut: 'e', run: () => editEdge(id) },
      unlink: { title: 'Unlink', icon: Unlink, shortcut: 'delete', run: () => unlink(id) },
    }),
  );

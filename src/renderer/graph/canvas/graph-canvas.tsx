import {
  useCallback,
  useEffect,
  useEffectEvent,
  useMemo,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactNode,
  type RefObject,
} from 'react';
import { useTheme } from '../../app/theme';
import { attempt } from '../../app/toasts';
import { clearSelection, linkMemories, openGhost, openTopic, showLocalGraph, visit } from '../actions';
import { withStandIns, type Positions } from '../data/arrangement';
import { GHOSTS, NO_GHOSTS } from '../data/ghosts';
import type { Graph } from '../data/graph-data';
import { NO_GROUP_COLOUR, paletteColour } from '../data/groups';
import { arrangement } from '../feed';
import { select, toggled, useGraph } from '../state';
import { useGivesWay } from '../typing';
import { useLocalRoot, type GraphView } from '../use-graph-view';
import { cameraFor, mountStage, panBy, steer, zoomBy } from './camera';
import { coveredParts, measure } from './cover';
import type { Target } from './emphasis';
import { listenForGestures, type Intentions } from './gestures';
import { ghostsAmong } from './ghosts';
import type { Picture } from './picture';
import { atlasOf, NO_ATLAS } from './regions';
import { composeScene, type Palette } from './scene';
import { Stage } from './stage';
import { useInferredLinks } from './use-inferred';
import type { Camera } from './viewport';

/** Memories that have had no place for this long are shown beside the map meanwhile. */
const STAND_IN_AFTER_MS = 2_000;
const NEARLY_ALL = 0.8;

const PAN_STEP_PX = 80;
const ARROWS: Record<string, [across: number, down: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

let lastCamera: Camera = { x: 0, y: 0, scale: 1 };

/** The browser resolves a token, in whatever notation the build left it, to `#rrggbb`. */
function readPalette(): Palette {
  const style = getComputedStyle(document.documentElement);
  const context = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
  const token = (name: string): string => {
    context.fillStyle = style.getPropertyValue(name);
    return context.fillStyle;
  };
  return {
    surface: token('--surface'),
    text: token('--text'),
    muted: token('--text-muted'),
    accent: token('--accent-text'),
  };
}

function usePositions({ nodes }: Graph): Positions {
  const positions = useGraph((state) => state.positions);
  const isGivenUp = useGraph(
    ({ arranging }) => arranging.state === 'stopped' || arranging.state === 'failed',
  );
  const all = useMemo(() => withStandIns(nodes.keys(), positions), [nodes, positions]);
  const isWaiting = all !== positions;
  const [isLate, setLate] = useState(false);
  useEffect(() => {
    if (!isWaiting) return;
    const timer = setTimeout(setLate, STAND_IN_AFTER_MS, true);
    return () => {
      clearTimeout(timer);
      setLate(false);
    };
  }, [isWaiting]);
  return isLate || isGivenUp ? all : positions;
}

function click(target: Target | null, adds: boolean): void {
  if (target?.ghost) return openGhost(target.ghost);
  if (target?.kind === 'topic') return openTopic(Number(target.id));
  if (target?.kind === 'node' && adds) return select(toggled(useGraph.getState().selectedIds, target.id));
  if (target?.kind === 'node') return visit(target.id, 'uncover');
  if (adds) return;
  clearSelection();
  if (target) useGraph.setState({ selectedEdgeId: target.id });
}

const INTENTIONS: Omit<Intentions, 'menu'> = {
  tool: () => useGraph.getState().tool,
  selectedIds: () => useGraph.getState().selectedIds,
  click,
  doubleClick: showLocalGraph,
  select: (ids, adds) => select(adds ? [...useGraph.getState().selectedIds, ...ids] : ids),
  link: (from, to) => attempt(() => linkMemories([from, to])),
  drop: (places) =>
    void arrangement.place(new Map([...places].map(([id, place]) => [id, { ...place, pinned: true }]))),
  steer,
};

function onKeyDown(event: KeyboardEvent): void {
  const arrow = ARROWS[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || (!arrow && event.key !== '=')) return;
  event.preventDefault();
  const step = PAN_STEP_PX * (event.shiftKey ? 4 : 1);
  if (arrow) panBy(arrow[0] * step, arrow[1] * step);
  else zoomBy(1.5);
}

interface Props {
  view: GraphView;
  /** The element that fills the part of the canvas that no panel covers. */
  freeArea: RefObject<HTMLElement | null>;
  onMenu: Intentions['menu'];
  /** WebGL is gone. It is `lost` if it was there, and may come back with a new canvas. */
  onFailure: (cause: 'lost' | 'missing') => void;
}

export function GraphCanvas({ view, freeArea, onMenu, onFailure }: Props): ReactNode {
  const { visible, grouping, colouring, topics, outdated } = view;
  const underlay = useRef<HTMLCanvasElement>(null);
  const base = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const shown = useRef<{ compose: unknown; picture: Picture }>(undefined);
  const staged = useRef<Stage>(undefined);
  const { goal, tool, arrivedIds, selectedIds, selectedEdgeId, path, answer, preview, pointedId, inferred } =
    useGraph();
  const positions = usePositions(visible);
  const isLocal = useLocalRoot() !== undefined;
  const shownGhosts = useGraph(({ hidden, asOf }) =>
    hidden.edgeKinds.has(GHOSTS) || asOf ? NO_GHOSTS : view.ghosts,
  );
  const inferAmong = useInferredLinks();
  const theme = useTheme();
  const palette = useMemo(() => ({ ...readPalette(), theme }), [theme]);
  const menu = useEffectEvent(onMenu);
  const fail = useEffectEvent(onFailure);

  useEffect(() => {
    const below = base.current;
    const above = canvas.current;
    const controls = freeArea.current;
    if (!below || !underlay.current || !above || !controls) return;
    let made: Stage;
    try {
      made = new Stage({ base: below, underlay: underlay.current, overlay: above }, lastCamera, {
        onDetail(isThinned, nearIds) {
          useGraph.setState({ isThinned });
          inferAmong(nearIds.filter((id) => useGraph.getState().positions.has(id)));
        },
        onLost: () => fail('lost'),
        covered: () => coveredParts(above, controls),
      });
    } catch {
      return fail('missing');
    }
    mountStage({ stage: made, measure: () => measure(above, controls) });
    const resizing = new ResizeObserver(made.scheduleOverlay);
    resizing.observe(controls);
    staged.current = made;
    const stopListening = listenForGestures(above, made, {
      ...INTENTIONS,
      menu: (...where) => menu(...where),
    });
    if (document.activeElement === document.body) above.focus({ focusVisible: false } as FocusOptions);
    return () => {
      lastCamera = made.view;
      stopListening();
      resizing.disconnect();
      mountStage(undefined);
      made.dispose();
    };
  }, [freeArea, inferAmong]);

  const givesWay = useGivesWay();
  // It runs only when the picture is drawn, which may wait for a pause in typing.
  const compose = useCallback((): Picture => {
    const scene = composeScene(visible, positions, grouping, palette, outdated);
    const placed = scene.dots.filter(({ node }) => useGraph.getState().positions.has(node.id));
    const haunting = ghostsAmong(scene, shownGhosts, palette);
    return {
      scene: { dots: scene.dots.concat(haunting.dots), lines: scene.lines },
      ghostLines: haunting.lines,
      palette,
      atlas: isLocal ? NO_ATLAS : atlasOf(placed, topics),
      colourOf: ({ colour }) => (colouring === 'topic' ? paletteColour(colour) : NO_GROUP_COLOUR),
    };
  }, [visible, positions, grouping, palette, outdated, topics, colouring, isLocal, shownGhosts]);

  useEffect(
    () =>
      staged.current?.attend({
        arrivedIds,
        selectedIds,
        selectedEdgeId,
        pointedId,
        spotlight: preview ?? path ?? answer,
      }),
    [arrivedIds, selectedIds, selectedEdgeId, pointedId, preview, path, answer],
  );
  useEffect(() => staged.current?.infer(inferred), [inferred]);

  useEffect(() => {
    const stage = staged.current;
    if (!stage || givesWay) return;
    const { isSteered, data, asOf } = useGraph.getState();
    const held = shown.current?.compose === compose ? shown.current.picture : undefined;
    const picture = held ?? compose();
    const { dots } = picture.scene;
    const camera = goal ? cameraFor(goal, picture) : 'wait';
    const isFirst = !shown.current?.picture.scene.dots.length;
    if (!held) {
      // The first picture shows something, also while the goal waits for a memory that is not there.
      const first = isFirst && (camera === 'wait' ? cameraFor({ type: 'fit' }, picture) : camera);
      stage.show(picture, typeof first === 'object' ? first : undefined);
      shown.current = { compose, picture };
      const { isInPieces, isMixedUp } = picture.atlas;
      useGraph.setState({
        isScattered: !asOf && (isMixedUp || (isInPieces && dots.length > data.totalMemories * NEARLY_ALL)),
      });
    }
    if (typeof camera === 'object' && !isFirst) stage.flyTo(camera);
    if (!goal || camera === 'wait') return;
    const fitsAll = goal.type === 'rescue' || (goal.type === 'fit' && !goal.ids);
    useGraph.setState({ goal: null, isSteered: camera === 'stay' ? isSteered : !fitsAll });
  }, [compose, givesWay, goal]);

  return (
    <>
      <div className="graph-webgl" ref={base} aria-hidden>
        <canvas className="graph-underlay" ref={underlay} />
      </div>
      <canvas
        className="graph-canvas"
        ref={canvas}
        role="application"
        tabIndex={0}
        aria-label="Map of memories"
        aria-description="Arrow keys pan, plus and minus zoom. The list in the toolbar has the same memories."
        data-tool={tool}
        onKeyDown={onKeyDown}
      />
    </>
  );
}

import {
  useEffect,
  useEffectEvent,
  useMemo,
  useRef,
  type KeyboardEvent,
  type ReactNode,
  type RefObject,
} from 'react';
import { useTheme } from '../../app/theme';
import { attempt } from '../../app/toasts';
import { clearSelection, linkMemories, showLocalGraph, visit } from '../actions';
import type { Clusters } from '../data/clusters';
import { arrangement } from '../feed';
import { centreOf } from '../layout/placement';
import { select, toggled, useGraph } from '../state';
import { useGivesWay } from '../typing';
import type { GraphView } from '../use-graph-view';
import { cameraFor, mountStage, panBy, steer, zoomBy } from './camera';
import { coveredParts, measure } from './cover';
import type { Target } from './emphasis';
import { listenForGestures, type Intentions } from './gestures';
import type { Caption } from './overlay';
import { composeScene, type Palette, type Scene } from './scene';
import { Stage } from './stage';
import type { Camera, Point } from './viewport';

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

function captionsOf({ byKey, keyOf }: Clusters, { dots }: Scene): Caption[] {
  const members = new Map([...byKey.keys()].map((key): [string | undefined, Point[]] => [key, []]));
  for (const dot of dots) members.get(keyOf.get(dot.node.id))?.push(dot);
  return [...byKey.values()].flatMap(({ key, name, colour }) => {
    const points = members.get(key) ?? [];
    return points.length > 0 ? [{ ...centreOf(points), text: name, colour }] : [];
  });
}

function click(target: Target | null, adds: boolean): void {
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
    arrangement.place(new Map([...places].map(([id, place]) => [id, { ...place, pinned: true }]))),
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
  const { visible, grouping, colouring, clusters } = view;
  const base = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const shown = useRef<{ inputs: unknown; scene: Scene }>(undefined);
  const staged = useRef<Stage>(undefined);
  const { positions, goal, tool, arrivedIds, selectedIds, selectedEdgeId, path, preview, isArranging } =
    useGraph();
  const theme = useTheme();
  const palette = useMemo(() => ({ ...readPalette(), theme }), [theme]);
  const menu = useEffectEvent(onMenu);
  const fail = useEffectEvent(onFailure);

  useEffect(() => {
    const [below, above, controls] = [base.current, canvas.current, freeArea.current];
    if (!below || !above || !controls) return;
    let made: Stage;
    try {
      made = new Stage(below, above, lastCamera, {
        onThinned: (isThinned) => useGraph.setState({ isThinned }),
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
  }, [freeArea]);

  const givesWay = useGivesWay();
  const inputs = useMemo(
    () => [visible, positions, grouping, palette] as const,
    [visible, positions, grouping, palette],
  );
  const wasArranging = useRef(false);

  useEffect(
    () => staged.current?.attend({ arrivedIds, selectedIds, selectedEdgeId, spotlight: preview ?? path }),
    [arrivedIds, selectedIds, selectedEdgeId, preview, path],
  );

  useEffect(() => {
    const stage = staged.current;
    if (!stage || givesWay) return;
    const { isSteered } = useGraph.getState();
    const held = shown.current?.inputs === inputs ? shown.current.scene : undefined;
    const [scene, isNew] = [held ?? composeScene(...inputs), !held];
    const followsLayout = isNew && (isArranging || wasArranging.current) && !isSteered;
    const wanted = goal ?? (followsLayout ? { type: 'fit' as const } : null);
    const camera = wanted ? cameraFor(wanted, scene.dots) : 'wait';
    const isFirst = !shown.current?.scene.dots.length;
    if (isNew) {
      const captions = colouring === 'cluster' ? captionsOf(clusters, scene) : [];
      const picture = { scene, palette, captions };
      // The first picture shows something, also while the goal waits for a memory that is not there.
      const first = isFirst && (camera === 'wait' ? cameraFor({ type: 'fit' }, scene.dots) : camera);
      stage.show(picture, typeof first === 'object' ? first : undefined);
      [shown.current, wasArranging.current] = [{ inputs, scene }, isArranging];
    }
    if (typeof camera === 'object' && !isFirst) stage.flyTo(camera);
    if (!goal || camera === 'wait') return;
    const fitsAll = goal.type === 'rescue' || (goal.type === 'fit' && !goal.ids);
    useGraph.setState({ goal: null, isSteered: camera === 'stay' ? isSteered : !fitsAll });
  }, [inputs, givesWay, goal, palette, colouring, clusters, isArranging]);

  return (
    <>
      <div className="graph-webgl" ref={base} aria-hidden />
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

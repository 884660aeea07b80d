/**
 * Turns the pointer and the wheel into camera moves and intentions. A drag is never a click. Sigma's own
 * captors do not serve: they zoom by a fixed step however far the wheel or a pinch goes, and know nothing
 * of what the 2D layers draw.
 */
import { distance } from '../../../shared/spiral';
import { hasMod } from '../../app/keys';
import type { Target } from './emphasis';

import type { Stage } from './stage';
import { boxAround, cameraShowing, contains, toMap, toScreen, zoomedAt, type Point } from './viewport';

export type Tool = 'move' | 'select' | 'link';

const DRAG_THRESHOLD_PX = 4;
const WHEEL_ZOOM_PER_PX = 0.0022;
const PINCH_ZOOM_PER_PX = 0.01;
const PX_PER_WHEEL_LINE = 32;

export interface Intentions {
  tool: () => Tool;
  selectedIds: () => ReadonlySet<string>;
  click: (target: Target | null, adds: boolean) => void;
  doubleClick: (id: string) => void;
  menu: (target: Target | null, at: Point) => void;
  select: (ids: string[], adds: boolean) => void;
  link: (fromId: string, toId: string) => void;
  drop: (places: ReadonlyMap<string, Point>) => void;
  /** The person moved the camera. */
  steer: () => void;
}

interface Drag {
  move: (to: Point) => void;
  end?: (at: Point) => void;
}

function startDrag(stage: Stage, intend: Intentions, from: Point, event: PointerEvent): Drag {
  const target = event.button === 0 ? stage.targetAt(from) : null;
  const dot = target?.kind === 'node' ? stage.dots.find(({ node }) => node.id === target.id) : undefined;
  const grabbed = toMap(stage.view, from);
  const adds = event.shiftKey || hasMod(event);

  if (dot && (event.altKey || intend.tool() === 'link')) {
    const otherAt = (point: Point): Target | null => {
      const other = stage.targetAt(point);
      return other?.kind === 'node' && other.id !== dot.node.id ? other : null;
    };
    return {
      move(to) {
        stage.hover(otherAt(to));
        stage.draft({ kind: 'link', from: toScreen(stage.view, dot), to });
      },
      end(at) {
        const other = otherAt(at);
        if (other) intend.link(dot.node.id, other.id);
      },
    };
  }
  if (dot) {
    const selected = intend.selectedIds();
    const dots = selected.has(dot.node.id) ? stage.dots.filter(({ node }) => selected.has(node.id)) : [dot];
    const offsets = dots.map(({ node, x, y }) => ({ id: node.id, x: x - grabbed.x, y: y - grabbed.y }));
    const placesAt = (point: Point): Map<string, Point> => {
      const { x, y } = toMap(stage.view, point);
      return new Map(offsets.map((offset) => [offset.id, { x: x + offset.x, y: y + offset.y }]));
    };
    return { move: (to) => stage.hold(placesAt(to)), end: (at) => intend.drop(placesAt(at)) };
  }
  if (event.button === 0 && (adds || intend.tool() === 'select')) {
    return {
      move: (to) => stage.draft({ kind: 'box', from, to }),
      end(at) {
        const box = boxAround([grabbed, toMap(stage.view, at)]);
        intend.select(
          stage.dots.filter((inside) => !inside.ghost && contains(box, inside)).map(({ node }) => node.id),
          adds,
        );
      },
    };
  }
  return {
    move(to) {
      intend.steer();
      stage.hover(null);
      stage.grip(true);
      stage.jumpTo(cameraShowing(stage.view, grabbed, to, stage.view.scale));
    },
  };
}

/**
 * The first click opens the panel, which may cover the node or move the map. So the second counts for the
 * node that the first hit, whatever lies under the pointer by then.
 */
function listenForDoubleClicks(
  nodeHitBy: (click: MouseEvent) => string | undefined,
  intend: Intentions,
  signal: AbortSignal,
): void {
  let firstId: string | undefined;
  function onMouse(event: MouseEvent): void {
    if (event.type === 'click' && event.detail < 2) firstId = nodeHitBy(event);
    if (event.detail !== 2 || event.button !== 0 || firstId === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === 'click') intend.doubleClick(firstId);
  }
  for (const name of ['mousedown', 'click'] as const)
    addEventListener(name, onMouse, { capture: true, signal });
}

/** Returns the way to stop. */
export function listenForGestures(canvas: HTMLCanvasElement, stage: Stage, intend: Intentions): () => void {
  const listening = new AbortController();
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    listener: (event: HTMLElementEventMap[Name]) => void,
  ): void => canvas.addEventListener(name, listener, { signal: listening.signal, passive: false });
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const zoom = (at: Point, factor: number): void => {
    intend.steer();
    stage.jumpTo(zoomedAt(stage.view, at, factor));
  };
  const pointers = new Map<number, Point>();
  let press: { from: Point; event: PointerEvent; drag?: Drag } | undefined;
  let clicked: Target | null = null;

  function release(): void {
    press = undefined;
    stage.grip(false);
    stage.draft(null);
    stage.hold(new Map());
    delete canvas.dataset.dragging;
  }

  on('pointerdown', (event) => {
    // On macOS a click with Ctrl opens the menu.
    if (event.button > 1 || (event.ctrlKey && !hasMod(event))) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    if (pointers.size === 1) press = { from: pointOf(event), event };
    else release();
  });
  on('pointermove', (event) => {
    const point = pointOf(event);
    const last = pointers.get(event.pointerId);
    const [, otherFinger] = [...pointers].find(([id]) => id !== event.pointerId) ?? [];
    if (last) pointers.set(event.pointerId, point);
    if (last && otherFinger)
      return zoom(otherFinger, distance(point, otherFinger) / (distance(last, otherFinger) || 1));
    if (!press) {
      const target = stage.targetAt(point);
      canvas.dataset.over = target?.kind ?? '';
      return stage.hover(target);
    }
    if (!press.drag && distance(point, press.from) < DRAG_THRESHOLD_PX) return;
    press.drag ??= startDrag(stage, intend, press.from, press.event);
    canvas.dataset.dragging = '';
    press.drag.move(point);
  });
  on('pointerup', (event) => {
    const ended = press;
    release();
    clicked = ended && !ended.drag ? stage.targetAt(ended.from) : null;
    if (ended?.drag) ended.drag.end?.(pointOf(event));
    else if (ended && event.button === 0) intend.click(clicked, event.shiftKey || hasMod(event));
  });
  on('lostpointercapture', ({ pointerId }) => {
    pointers.delete(pointerId);
    release();
  });
  on('pointerleave', () => stage.hover(null));
  listenForDoubleClicks(
    ({ target }) => (target === canvas && clicked?.kind === 'node' ? clicked.id : undefined),
    intend,
    listening.signal,
  );
  on('contextmenu', (event) => {
    event.preventDefault();
    intend.menu(stage.targetAt(pointOf(event)), { x: event.clientX, y: event.clientY });
  });
  on('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PX_PER_WHEEL_LINE);
    // A pinch on a trackpad comes as a wheel with Ctrl, in far smaller steps.
    const steps = pixels * (event.ctrlKey ? PINCH_ZOOM_PER_PX : WHEEL_ZOOM_PER_PX);
    zoom(pointOf(event), Math.exp(-Math.max(-0.4, Math.min(0.4, steps))));
  });
  return () => listening.abort();
}

/** What the screen can ask of the stage that is mounted. */
import { clamp } from '../../../shared/clamp';
import { useGraph, type Goal } from '../state';
import type { Picture } from './picture';
import type { Stage } from './stage';
import {
  boxAround,
  cameraFittingAround,
  cameraShowing,
  contains,
  mapInView,
  middleOf,
  toScreen,
  zoomedAt,
  type Box,
  type Camera,
  type Point,
} from './viewport';

const STEP_MS = 140;
const LABEL_ROOM_PX = 48;
/** At this scale the labels around a node have room. */
const READABLE_SCALE = 0.9;
/** In map units: about a region to each side. */
const SURROUNDINGS = 420;

interface Mounted {
  stage: Stage;
  /** The part of the canvas that no panel covers, and the legend within it, in pixels of the canvas. */
  measure: () => { area: Box; legend: Box | undefined };
}

let mounted: Mounted | undefined;

export function mountStage(next: Mounted | undefined): void {
  mounted = next;
}

export const steer = (): void => {
  const { isSteered, goal } = useGraph.getState();
  if (!isSteered || goal) useGraph.setState({ isSteered: true, goal: null });
};

function inset({ left, top, right, bottom }: Box, across: number, down: number): Box {
  return { left: left + across, top: top + down, right: right - across, bottom: bottom - down };
}

/** The camera that meets a goal: `stay` if it is met already, and `wait` while its nodes are not on the map. */
export function cameraFor(goal: Goal, { scene: { dots }, atlas }: Picture): Camera | 'stay' | 'wait' {
  if (!mounted || dots.length === 0) return 'wait';
  const { view } = mounted.stage;
  const { area, legend } = mounted.measure();
  const everything = (): Point[] => [...dots, ...atlas.regions.flatMap(({ top, bottom }) => [top, bottom])];
  function fitting(fitted: readonly Point[]): Camera {
    const roomy = inset(area, clamp((area.right - area.left) / 12, 56, 110), 44);
    const kept = legend && inset(legend, -LABEL_ROOM_PX, -LABEL_ROOM_PX / 2);
    return cameraFittingAround(view, fitted, roomy, kept);
  }

  if (goal.type === 'rescue') {
    const region = mapInView(view);
    return dots.some((dot) => contains(region, dot)) ? 'stay' : fitting(everything());
  }
  if (goal.type === 'fit') {
    if (!goal.ids) return fitting(everything());
    const { data, positions } = useGraph.getState();
    const wanted = new Set(goal.ids);
    const found = dots.filter(({ node }) => wanted.has(node.id));
    const isAwaited = (id: string): boolean =>
      !data.nodes.has(id) || (found.length < wanted.size && !positions.has(id));
    if (found.length === 0 || goal.ids.some(isAwaited)) return 'wait';
    const { x, y } = middleOf(boxAround(found));
    const around = goal.withSurroundings ? [-SURROUNDINGS, SURROUNDINGS] : [];
    return fitting([...found, ...around.map((reach) => ({ x: x + reach, y: y + reach }))]);
  }
  const dot = dots.find(({ node }) => node.id === goal.id);
  if (!dot) return 'wait';
  if (goal.type === 'centre')
    return cameraShowing(view, dot, middleOf(area), Math.max(view.scale, READABLE_SCALE));
  return contains(area, toScreen(view, dot)) ? 'stay' : cameraShowing(view, dot, middleOf(area), view.scale);
}

export function zoomBy(factor: number): void {
  if (!mounted) return;
  steer();
  mounted.stage.flyTo(zoomedAt(mounted.stage.view, middleOf(mounted.measure().area), factor), STEP_MS);
}

export function panBy(acrossPx: number, downPx: number): void {
  if (!mounted) return;
  const { x, y, scale } = mounted.stage.view;
  steer();
  mounted.stage.flyTo({ x: x + acrossPx / scale, y: y + downPx / scale, scale }, STEP_MS);
}

export async function saveImage(): Promise<void> {
  const image = mounted?.stage.snapshot(mounted.measure().area);
  const blob = image && (await new Promise<Blob | null>((made) => image.toBlob(made)));
  if (!blob) return;
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: 'loci-graph.png' }).click();
  // The download has its own hold on the image once it has started.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

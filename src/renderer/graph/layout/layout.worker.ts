import { findCommunities, toGraphology, type Topology } from './communities';
import { forceLayout, type LayoutTask } from './force-layout';
import type { Point } from '../canvas/viewport';

export type WorkerTask = ({ type: 'layout' } & LayoutTask) | ({ type: 'communities' } & Topology);

export interface LayoutReport {
  /** An x and a y for each node. */
  places: Float64Array;
  done: boolean;
}

function reportLayout(task: LayoutTask): void {
  // A small graph is done before its first report, and a large one leaves the page time between them.
  const pauseMs = 300 + task.order / 8;
  let dueMs = performance.now() + 300;
  let points: readonly Point[] = [];
  const report = (done: boolean): void => {
    const places = Float64Array.from(points.flatMap(({ x, y }) => [x, y]));
    postMessage({ places, done } satisfies LayoutReport, { transfer: [places.buffer] });
    dueMs = performance.now() + pauseMs;
  };
  for (points of forceLayout(task)) if (performance.now() > dueMs) report(false);
  report(true);
}

addEventListener('message', ({ data: task }: MessageEvent<WorkerTask>) => {
  if (task.type === 'layout') reportLayout(task);
  else postMessage(findCommunities(toGraphology(task)));
});

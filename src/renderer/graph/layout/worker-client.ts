/** Each task has a worker of its own, so stopping one is immediate. Each function returns the way to stop. */
import type { Point } from '../canvas/viewport';
import type { Graph } from '../data/graph-data';
import type { Topology } from './communities';
import type { LayoutReport, WorkerTask } from './layout.worker';

function toTopology(ids: readonly string[], edges: Graph['edges']): Topology {
  const numbers = new Map(ids.map((id, index) => [id, index]));
  const links = new Uint32Array(edges.length * 2);
  edges.forEach((edge, index) =>
    links.set([numbers.get(edge.from_memory_id) ?? 0, numbers.get(edge.to_memory_id) ?? 0], index * 2),
  );
  return { order: ids.length, links };
}

function start<Report>(
  task: WorkerTask,
  onReport: (report: Report) => void,
  onFailure: () => void,
): () => void {
  const worker = new Worker(new URL('./layout.worker.ts', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }: MessageEvent<Report>) => onReport(data);
  worker.onerror = onFailure;
  worker.postMessage(task);
  return () => {
    worker.onmessage = null;
    worker.terminate();
  };
}

/** Places the nodes for which `fixedAt` has no point. */
export function startLayout(
  { ids, edges }: { ids: readonly string[]; edges: Graph['edges'] },
  fixedAt: (id: string) => Point | undefined,
  onPlaces: (places: Map<string, Point>, done: boolean) => void,
  onFailure: () => void,
): () => void {
  const fixed = Float64Array.from(ids.flatMap((id) => [fixedAt(id)?.x ?? NaN, fixedAt(id)?.y ?? NaN]));
  const onReport = ({ places, done }: LayoutReport): void => {
    const moved = new Map<string, Point>();
    ids.forEach((id, index) => {
      const [x = 0, y = 0] = places.subarray(index * 2, index * 2 + 2);
      if (Number.isNaN(fixed[index * 2])) moved.set(id, { x, y });
    });
    onPlaces(moved, done);
  };
  return start({ type: 'layout', ...toTopology(ids, edges), fixed }, onReport, onFailure);
}

export function startCommunities(
  graph: Graph,
  onFound: (communities: string[][]) => void,
  onFailure: () => void,
): () => void {
  const ids = [...graph.nodes.keys()];
  const stop = start<number[][]>(
    { type: 'communities', ...toTopology(ids, graph.edges) },
    (communities) => {
      stop();
      onFound(communities.map((members) => members.map((index) => ids[index] as string)));
    },
    onFailure,
  );
  return stop;
}

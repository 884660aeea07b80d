import { expect, test } from 'vitest';
import { detailOf, MAX_DOTS, MAX_LINES } from '../../src/renderer/graph/canvas/detail';
import { emphasise } from '../../src/renderer/graph/canvas/emphasis';
import { dotAt, lineAt, traceLine } from '../../src/renderer/graph/canvas/geometry';
import { placeLabels, Space } from '../../src/renderer/graph/canvas/labels';
import { composeScene } from '../../src/renderer/graph/canvas/scene';
import { cameraFittingAround, contains, toScreen } from '../../src/renderer/graph/canvas/viewport';
import { nameClusters, NO_CLUSTERS } from '../../src/renderer/graph/data/clusters';
import {
  EDGE_COLOURS,
  edgeKind,
  edgeWidth,
  nodeBorder,
  nodeOpacity,
  nodeRadius,
} from '../../src/renderer/graph/data/encoding';
import { DEFAULT_FILTERS, readFilters, toGraphInput } from '../../src/renderer/graph/data/filters';
import { groupNodes, paletteColour } from '../../src/renderer/graph/data/groups';
import { NOTHING_HIDDEN, visiblePart } from '../../src/renderer/graph/data/visible';
import { graphOf } from '../support/graph';

const PALETTE = { surface: '#ffffff', text: '#000000', muted: '#666666', accent: '#0000ff' };
const VIEW = { x: 0, y: 0, scale: 1, width: 1000, height: 800 };
const NO_ATTENTION = {
  arrivedIds: new Set<string>(),
  selectedIds: new Set<string>(),
  selectedEdgeId: null,
  spotlight: null,
};

/** The nodes stand in rows of `columns`, 100 apart. */
function sceneOf(graph, columns = 100) {
  const positions = new Map(
    [...graph.nodes.keys()].map((id, index) => [
      id,
      { x: (index % columns) * 100, y: Math.floor(index / columns) * 100, pinned: false },
    ]),
  );
  return composeScene(graph, positions, groupNodes(graph.nodes, 'status', NO_CLUSTERS, []), PALETTE);
}
const numbered = (count: number) => Array.from({ length: count }, (_, index) => `n${index}`);
const idsOf = ({ dots }) => dots.map(({ node }) => node.id);

test('decay, use, links and strength show as opacity, size, border and width', () => {
  expect([0, 0.05, 0.525, 1, 9].map(nodeOpacity)).toEqual([0.3, 0.3, expect.closeTo(0.65), 1, 1]);
  expect([0, 1, Math.sqrt(10), 10, 500].map(nodeRadius)).toEqual([8, 8, 14, 20, 20]);
  expect([0, 5, 80].map(nodeBorder)).toEqual([0, 3, 3]);
  expect([0, 0.5, 1].map(edgeWidth)).toEqual([1, 2.5, 4]);
});

test('a status has a colour and a shape, and a faded memory is paler', () => {
  const statuses = ['active', 'promoted', 'archived'] as const;
  const graph = graphOf([
    ...statuses.map((status) => ({ id: status, status })),
    { id: 'faded', decay_score: 0 },
  ]);
  expect(sceneOf(graph).dots.map(({ fill, shape }) => `${fill} ${shape}`)).toEqual([
    '#4caf50 circle',
    '#2196f3 diamond',
    '#9e9e9e square',
    '#c9e7cb circle',
  ]);
});

test('four relationship types have their own colour, and the others that of their category', () => {
  const colourOf = (type: string) => EDGE_COLOURS[edgeKind(type)];
  expect(['relates to', 'CAUSES', 'supports', 'CONTRADICTS'].map(colourOf)).toEqual([
    '#666666',
    '#ff9800',
    '#4caf50',
    '#f44336',
  ]);
  expect(['depends on', 'BLOCKS', 'works_at', 'constructor'].map(edgeKind)).toEqual([
    'workflow',
    'workflow',
    'custom',
    'custom',
  ]);
});

test('edges between one pair stay apart, whichever way they point, and each can be pointed at', () => {
  const scene = sceneOf(graphOf(['a', 'far', 'b'], ['a>b', 'b>a', 'a>b:SOLVES', 'far>far']));
  for (const line of scene.lines) {
    const points = traceLine(VIEW, line);
    const onLine =
      line.bend || line.from === line.to
        ? points[8]
        : { x: points[0].x + (points[1].x - points[0].x) / 4, y: points[0].y };
    expect(lineAt(VIEW, scene, onLine)).toBe(line);
  }
  expect(dotAt(VIEW, scene, { x: 705, y: 403 })?.node.id).toBe('b');
  expect(dotAt(VIEW, scene, { x: 730, y: 403 })).toBeUndefined();
});

test('a fit keeps the nodes from under the legend, and gives up only the room that this takes', () => {
  const area = { left: 0, top: 0, right: 1000, bottom: 800 };
  const legend = { left: 0, top: 600, right: 220, bottom: 800 };
  const ring = Array.from({ length: 60 }, (_, at) => ({ x: 1000 * Math.cos(at), y: 800 * Math.sin(at) }));
  const free = cameraFittingAround(VIEW, ring, area, undefined);
  const isCovered = (camera) =>
    ring.some((point) => contains(legend, toScreen({ ...VIEW, ...camera }, point)));
  const camera = cameraFittingAround(VIEW, ring, area, legend);
  expect([isCovered(free), isCovered(camera)]).toEqual([true, false]);
  expect(camera.scale / free.scale).toBeGreaterThan(0.85);
});

test('a hover lights a node, its links and their ends, and dims the rest', () => {
  const scene = sceneOf(graphOf(['a', 'b', 'c', 'd'], ['a>b', 'c>b', 'c>d']));
  const lit = emphasise(scene, NO_ATTENTION, { kind: 'node', id: 'b' });
  expect(idsOf(lit).sort()).toEqual(['a', 'b', 'c']);
  expect(lit.lines.map(({ edge }) => edge.id)).toEqual(['a>b', 'c>b']);
  expect(lit.restOpacity).toBeLessThan(0.5);
  expect(emphasise(scene, NO_ATTENTION, null)).toMatchObject({ dots: [], restOpacity: 1 });
});

test('labels thin out with distance and never overlap, and the selected one always shows in full', () => {
  const title = 'A long title '.repeat(7);
  const { dots } = sceneOf(graphOf([...numbered(24), { id: 'chosen', title }]), 5);
  const widthOf = (text: string) => text.length * 7;
  const labelsAt = (scale: number) =>
    placeLabels({
      view: { ...VIEW, x: 200, y: 200, scale },
      forced: dots.slice(-1),
      candidates: dots,
      lines: [],
      space: new Space(),
      widthOf,
    });
  const counts = [1.5, 0.3, 0.02].map((scale) => {
    const labels = labelsAt(scale);
    expect(labels[0].text).toBe(title);
    for (const a of labels) {
      const touching = labels.filter(
        (b) => Math.abs(a.y - b.y) < 16 && Math.abs(a.x - b.x) < (widthOf(a.text) + widthOf(b.text)) / 2,
      );
      expect(touching).toEqual([a]);
    }
    return labels.length;
  });
  expect(counts[0]).toBe(25);
  expect(counts[1]).toBeLessThan(20);
  expect(counts[2]).toBeLessThan(counts[1]);
});

test('a large scene is thinned from afar, the same way after one more node, and whole from near', () => {
  const ids = numbered(20_000);
  const links = ids.slice(1).map((id, index) => `${ids[index]}>${id}`);
  const everything = { left: -1e6, top: -1e6, right: 1e6, bottom: 1e6 };
  const scene = sceneOf(graphOf(ids, links));
  const far = detailOf(scene, everything, new Set());
  expect(far.isThinned).toBe(true);
  expect(far.dots.length / MAX_DOTS).toBeCloseTo(0.9, 0);
  expect(far.lines.length / MAX_LINES).toBeCloseTo(0.9, 0);
  const grown = detailOf(sceneOf(graphOf([...ids, 'new'], links)), everything, new Set(['new']));
  expect(idsOf(grown)).toEqual([...idsOf(far), 'new']);

  const near = detailOf(scene, { left: 150, top: 50, right: 350, bottom: 150 }, new Set());
  expect(near.isThinned).toBe(false);
  expect(near.lines.map(({ edge }) => edge.id)).toEqual(['n101>n102', 'n102>n103', 'n103>n104']);
});

test('hiding by id, group, time and kind of link combines, and a revealed memory shows', () => {
  const later = '2026-05-01T00:00:00.000Z';
  const graph = graphOf(
    [
      'a',
      'b',
      'hidden',
      { id: 'fix', type: 'fix' },
      { id: 'late', created_at: later },
      { id: 'shown', created_at: later },
    ],
    ['a>b', 'a>b:SOLVES', 'a>fix'],
  );
  const hidden = {
    ids: new Set(['hidden']),
    groups: new Set(['fix']),
    edgeKinds: new Set(['solution']),
    after: '2026-04-01',
  };
  const { nodes, edges } = visiblePart(graph, hidden, ({ type }) => type, new Set(['shown']));
  expect([...nodes.keys(), ...edges.map(({ id }) => id)]).toEqual(['a', 'b', 'shown', 'a>b']);
  expect(visiblePart(graph, NOTHING_HIDDEN, () => '', new Set()).nodes).toBe(graph.nodes);
});

test('a cluster is named by the tag that sets it apart, else by its hub', () => {
  const tagged = (id: string, ...tags: string[]) => ({ id, tags: ['everywhere', ...tags] });
  const { nodes } = graphOf(
    [
      tagged('a', 'auth'),
      tagged('b', 'Auth'),
      tagged('c', 'auth'),
      ...['x', 'Hub', 'z', 'p', 'q'].map((id) => tagged(id)),
    ],
    ['Hub>x', 'Hub>z'],
  );
  const clusters = nameClusters(
    nodes,
    [
      ['a', 'b', 'c'],
      ['x', 'Hub', 'z'],
      ['p', 'q'],
    ],
    paletteColour,
  );
  const { groups } = groupNodes(nodes, 'cluster', clusters, []);
  expect([...groups.values()].map(({ name, size }) => `${name} ${size}`)).toEqual([
    'Auth 3',
    'Hub 3',
    'No cluster 2',
  ]);
});

test('saved filters that make no sense fall back one by one, and "until" includes its day', () => {
  expect(readFilters('nonsense')).toEqual(DEFAULT_FILTERS);
  const filters = readFilters({
    tags: ['a'],
    limit: 1e9,
    types: ['unknown'],
    createdUntil: '2026-03-01',
    usedFrom: '0002-01-01',
  });
  expect(filters).toMatchObject({ tags: ['a'], limit: 1000, types: [] });
  expect(toGraphInput(filters)).toMatchObject({
    created_before: new Date(2026, 2, 2).toISOString(),
    created_after: undefined,
    used_after: undefined,
  });
});

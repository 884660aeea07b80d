import { expect, test } from 'vitest';
import { placeCaptions, showsMemories } from '../../src/renderer/graph/canvas/captions';
import { detailOf, MAX_DOTS, MAX_LINES } from '../../src/renderer/graph/canvas/detail';
import { emphasise } from '../../src/renderer/graph/canvas/emphasis';
import { dotAt, lineAt, traceLine } from '../../src/renderer/graph/canvas/geometry';
import { placeLabels, Space } from '../../src/renderer/graph/canvas/labels';
import { atlasOf } from '../../src/renderer/graph/canvas/regions';
import { composeScene } from '../../src/renderer/graph/canvas/scene';
import { cameraFittingAround, contains, toScreen } from '../../src/renderer/graph/canvas/viewport';

import {
  EDGE_COLOURS,
  edgeKind,
  edgeWidth,
  nodeBorder,
  nodeOpacity,
  nodeRadius,
} from '../../src/renderer/graph/data/encoding';
import { DEFAULT_FILTERS, readFilters, toGraphInput } from '../../src/renderer/graph/data/filters';
import { groupNodes } from '../../src/renderer/graph/data/groups';
import { NO_TOPICS, toTopics } from '../../src/renderer/graph/data/topics';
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
function sceneOf(graph, columns = 100, outdated = new Map()) {
  const positions = new Map(
    [...graph.nodes.keys()].map((id, index) => [
      id,
      { x: (index % columns) * 100, y: Math.floor(index / columns) * 100, pinned: false },
    ]),
  );
  return composeScene(graph, positions, groupNodes(graph.nodes, 'status', NO_TOPICS, []), PALETTE, outdated);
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

test('hiding by id, group, mark and kind of link combines, and what is asked for shows anyway', () => {
  const graph = graphOf(
    [
      'a',
      'b',
      'hidden',
      'old',
      { id: 'fix', type: 'fix' },
      { id: 'done', done: true },
      { id: 'shown', done: true },
    ],
    ['a>b', 'a>b:SOLVES', 'b>a:SOLVES', 'a>fix'],
  );
  const hidden = {
    ids: new Set(['hidden']),
    groups: new Set(['fix']),
    marks: new Set(['done', 'outdated']),
    edgeKinds: new Set(['solution']),
  };
  const around = {
    keyOf: ({ type }) => type,
    outdated: new Map([['old', { reason: 'expired' as const }]]),
    shownIds: new Set(['shown']),
    shownEdgeIds: new Set(['b>a:SOLVES']),
  };
  const { nodes, edges } = visiblePart(graph, hidden, around);
  expect([...nodes.keys(), ...edges.map(({ id }) => id)]).toEqual(['a', 'b', 'shown', 'a>b', 'b>a:SOLVES']);
  expect(visiblePart(graph, NOTHING_HIDDEN, around).nodes).toBe(graph.nodes);
});

test('outdated, done, private and colleagues’ memories differ by more than colour', () => {
  const graph = graphOf([
    'plain',
    'old',
    { id: 'done', done: true },
    { id: 'mine', private: true },
    { id: 'theirs', author: 'B' },
  ]);
  const { dots } = sceneOf(graph, 100, new Map([['old', { reason: 'expired' }]]));
  expect(
    dots.map(({ marks, fill }) => `${marks.join()}${fill === PALETTE.surface ? ', hollow' : ''}`),
  ).toEqual(['', 'outdated, hollow', 'done, hollow', 'private', 'colleague']);
});

/** A grid of 20 by 10, in two topics. The first has two parts. */
function atlasFor(isLeft: (column: number, row: number) => boolean) {
  const ids = numbered(200);
  const where = (test: (index: number) => boolean) => ids.filter((_, index) => test(index));
  const topics = toTopics('', [
    { id: 1, parent: null, name: 'West', colour: 0, memory_ids: [] },
    {
      id: 2,
      parent: 1,
      name: 'North',
      colour: 0,
      memory_ids: where((at) => isLeft(at % 20, Math.floor(at / 20)) && at < 100),
    },
    {
      id: 3,
      parent: 1,
      name: 'South',
      colour: 0,
      memory_ids: where((at) => isLeft(at % 20, Math.floor(at / 20)) && at >= 100),
    },
    {
      id: 4,
      parent: null,
      name: 'East',
      colour: 1,
      memory_ids: where((at) => !isLeft(at % 20, Math.floor(at / 20))),
    },
  ]);
  return atlasOf(sceneOf(graphOf(ids), 20).dots, topics);
}

test('from afar the map names topics, from nearer their parts, and from near the memories', () => {
  const atlas = atlasFor((column) => column < 10);
  const [west, east] = atlas.regions.map(({ box }) => box);
  expect([west.left < 0, west.right > 900, west.right < east.left, east.left < 1000]).not.toContain(false);
  const seenAt = (scale: number) => {
    const view = { ...VIEW, x: 950, y: 450, scale };
    const isOpen = showsMemories(atlas, view, 200);
    const captions = placeCaptions({
      atlas,
      view,
      isOpen,
      space: new Space(),
      widthOf: (text) => text.length * 7,
    });
    return [...captions.map(({ text, level }) => `${level} ${text}`), ...(isOpen ? ['memories'] : [])];
  };
  expect(seenAt(0.15)).toEqual(['topic West', 'topic East']);
  expect(seenAt(0.4)).toEqual(['heading West', 'topic East', 'part North', 'part South']);
  expect(seenAt(0.6)).toEqual(['heading West', 'heading East', 'memories']);
});

test('the map tells when topics lie in pieces, or are mixed up', () => {
  expect(atlasFor((column) => column < 10)).toMatchObject({ isInPieces: false, isMixedUp: false });
  expect(atlasFor((column) => column % 10 < 5)).toMatchObject({ isInPieces: true, isMixedUp: false });
  expect(atlasFor((column, row) => (column + row) % 2 === 0)).toMatchObject({ isMixedUp: true });
});

test('an end before the start is not applied, and one day can be both', () => {
  const period = (createdUntil: string) =>
    toGraphInput({ ...DEFAULT_FILTERS, createdFrom: '2026-03-02', createdUntil });
  const created_after = new Date(2026, 2, 2).toISOString();
  expect(period('2026-03-01')).toMatchObject({ created_after, created_before: undefined });
  expect(period('2026-03-02')).toMatchObject({
    created_after,
    created_before: new Date(2026, 2, 2, 23, 59, 59, 999).toISOString(),
  });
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
    created_before: new Date(2026, 2, 1, 23, 59, 59, 999).toISOString(),
    created_after: undefined,
    used_after: undefined,
  });
});

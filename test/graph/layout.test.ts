import { expect, test, vi } from 'vitest';
import { Arrangement, type Positions } from '../../src/renderer/graph/layout/arrangement';
import { findCommunities, toGraphology } from '../../src/renderer/graph/layout/communities';
import { forceLayout } from '../../src/renderer/graph/layout/force-layout';
import { graphOf } from '../support/graph';

const gap = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const at = (x: number, y: number, pinned = false) => ({ x, y, pinned });
const many = Array.from({ length: 20 }, (_, index) => `n${index}`);

/** Two stars of ten, joined at their hubs 0 and 10, and two nodes with no link. */
const STARS = {
  order: 22,
  links: Uint32Array.from([
    0,
    10,
    ...many.flatMap((_, node) => (node % 10 ? [node, node - (node % 10)] : [])),
  ]),
};
const layOut = (fixed = new Float64Array(44).fill(NaN)) => [...forceLayout({ ...STARS, fixed })].at(-1)!;

test('the layout ends, the same every time, with leaves by their own hub and no node on another', () => {
  const places = layOut();
  expect(layOut()).toEqual(places);
  for (const leaf of [1, 5, 9])
    expect(gap(places[leaf], places[0])).toBeLessThan(gap(places[leaf], places[10]));
  for (const place of places) expect(places.filter((other) => !(gap(place, other) >= 60))).toEqual([place]);
});

test('the layout moves no fixed node', () => {
  const fixed = new Float64Array(44).fill(NaN);
  fixed.set([500, -300]);
  expect(layOut(fixed)[0]).toEqual({ x: expect.closeTo(500, 2), y: expect.closeTo(-300, 2) });
});

test('communities follow the links, and a graph with none has one for each node', () => {
  expect(findCommunities(toGraphology(STARS)).map((members) => members.length)).toEqual([10, 10, 1, 1]);
  expect(findCommunities(toGraphology({ order: 2, links: Uint32Array.of(1, 1) }))).toEqual([[0], [1]]);
});

function arrange() {
  const map = { positions: new Map() as Positions, isArranging: false };
  const [stop, save] = [vi.fn(), vi.fn(async (_positions: Positions, _automatic: boolean) => {})];
  const startLayout = vi.fn((_graph, _fixedAt, _onPlaces, _onFailure) => stop);
  const arrangement = new Arrangement({
    startLayout,
    save,
    onChange: (positions, isArranging) => Object.assign(map, { positions, isArranging }),
    onFailure: expect.unreachable,
  });
  const report = (places: object, done: boolean) =>
    startLayout.mock.lastCall![2](new Map(Object.entries(places)), done);
  const saved = () =>
    save.mock.calls.map(([positions, automatic]) => [[...positions.keys()].join(), automatic]);
  return { arrangement, map, startLayout, stop, report, saved };
}

const STORED = [
  ['a', at(0, 0)],
  ['b', at(2000, 0, true)],
] as const;

test('stored positions are shown as they are, with no layout and no write', () => {
  const { arrangement, map, startLayout, saved } = arrange();
  arrangement.update(graphOf(['a', 'b'], ['a>b']), STORED);
  arrangement.update(graphOf(['a']), STORED.slice(0, 1));
  expect([...map.positions]).toEqual(STORED);
  expect([startLayout.mock.calls, saved()]).toEqual([[], []]);
});

test('new nodes appear beside their neighbours, and only they are saved', () => {
  const { arrangement, map, saved } = arrange();
  arrangement.update(graphOf(['a', 'b', 'second', 'first'], ['first>b', 'second>first']), STORED);
  const [first, second] = [map.positions.get('first'), map.positions.get('second')];
  for (const distance of [gap(first, at(2000, 0)), gap(first, second)])
    expect(distance / 100).toBeCloseTo(1.3, 0);
  expect([...map.positions].slice(0, 2)).toEqual(STORED);
  expect(saved()).toEqual([['first,second', true]]);
});

test('a node that came with no link joins its first neighbour, once, unless the person placed it', () => {
  const { arrangement, map } = arrange();
  const ids = ['a', 'b', 'new', 'placed'];
  arrangement.update(graphOf(ids), STORED);
  arrangement.place(new Map([['placed', at(-500, 0, true)]]));
  arrangement.update(graphOf(ids, ['new>b', 'placed>b']), []);
  const joined = map.positions;
  expect(gap(joined.get('new'), at(2000, 0))).toBeLessThan(180);
  expect(joined.get('placed')).toEqual(at(-500, 0, true));
  arrangement.update(graphOf(ids, ['new>b', 'new>a']), []);
  expect(map.positions).toBe(joined);
});

test('an answer from before a drop does not take the node back, and another device’s move does', async () => {
  const { arrangement, map } = arrange();
  const graph = graphOf(['a', 'b']);
  arrangement.update(graph, STORED);
  arrangement.place(new Map([['a', at(50.4, 1e9, true)]]));
  arrangement.update(graph, STORED);
  expect(map.positions.get('a')).toEqual(at(50, 1e6, true));
  await new Promise(setImmediate);
  arrangement.update(graph, [['a', at(7, 7)]]);
  expect(map.positions.get('a')).toEqual(at(7, 7));
});

test('many newcomers are laid out around the fixed map, and saved once, when it ends or is stopped', () => {
  const { arrangement, map, startLayout, stop, report, saved } = arrange();
  arrangement.update(graphOf(['a', 'b', ...many]), STORED);
  expect(['a', 'n0'].map(startLayout.mock.lastCall![1])).toEqual([at(0, 0), undefined]);
  report({ n0: at(1, 1) }, false);
  expect([map.isArranging, saved()]).toEqual([true, []]);
  arrangement.stop();
  expect(stop).toHaveBeenCalledOnce();
  expect(map.isArranging).toBe(false);
  expect(map.positions.get('n0')).toEqual(at(1, 1));
  expect(saved()).toEqual([[many.join(), true]]);
});

test('a layout keeps clear of nodes that are filtered out, but not of those that are gone', () => {
  const { arrangement, startLayout } = arrange();
  arrangement.update(graphOf(['a', 'b']), STORED);
  arrangement.update(graphOf(['a', ...many]), []);
  expect(startLayout.mock.lastCall![0].ids).toContain('b');
  arrangement.stop();
  arrangement.update(graphOf(['a']), [], true);
  arrangement.rearrange();
  expect(startLayout.mock.lastCall![0].ids).toEqual(['a']);
});

test('rearranging keeps the pins, and can be undone', () => {
  const { arrangement, map, startLayout, report, saved } = arrange();
  arrangement.update(graphOf(['a', 'b']), STORED);
  const putBack = arrangement.rearrange();
  expect(['a', 'b'].map(startLayout.mock.lastCall![1])).toEqual([undefined, at(2000, 0, true)]);
  report({ a: at(9, 9) }, true);
  expect(map.positions.get('a')).toEqual(at(9, 9));
  putBack();
  expect([...map.positions]).toEqual(STORED);
  expect(saved()).toEqual([
    ['a', false],
    ['a', false],
  ]);
});

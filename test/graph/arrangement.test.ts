import { expect, test, vi } from 'vitest';
import { Arrangement, withStandIns, type Positions } from '../../src/renderer/graph/data/arrangement';
import { distance } from '../../src/shared/spiral';

const at = (x: number, y: number, pinned = false) => ({ x, y, pinned });
const STORED = [
  ['a', at(0, 0)],
  ['b', at(2000, 0, true)],
] as const;

function arrange(save: () => Promise<unknown>) {
  const map = { positions: new Map() as Positions };
  const onFailure = vi.fn();
  const arrangement = new Arrangement({
    save,
    onFailure,
    onChange: (positions) => (map.positions = positions),
  });
  arrangement.update(STORED);
  return { arrangement, map, onFailure };
}

test('an answer from before a drop does not take the node back, and another device’s move does', async () => {
  const { arrangement, map } = arrange(async () => {});
  const dropping = arrangement.place(new Map([['a', at(50.4, 1e9, true)]]));
  arrangement.update(STORED);
  expect(map.positions.get('a')).toEqual(at(50, 1e6, true));
  await dropping;
  expect(map.positions.get('a')).toEqual(at(50, 1e6, true));
  arrangement.update([['a', at(7, 7)]]);
  expect(map.positions.get('a')).toEqual(at(7, 7));
});

test('a drop that cannot be saved goes back, and says so', async () => {
  const { arrangement, map, onFailure } = arrange(() => Promise.reject(new Error('full')));
  await arrangement.place(new Map([['a', at(50, 50, true)]]));
  expect([...map.positions]).toEqual(STORED);
  expect(onFailure).toHaveBeenCalledOnce();
});

test('memories with no place stand clear of the map and of each other', () => {
  const all = [...withStandIns(['a', 'b', 'x', 'y', 'z'], new Map(STORED)).values()];
  expect(all.slice(0, 2)).toEqual(STORED.map(([, position]) => position));
  for (const place of all) expect(all.filter((other) => distance(place, other) < 50)).toEqual([place]);
  expect(all).toHaveLength(5);
});

import { expect, test } from 'vitest';
import type { GraphNode, Topic } from '../../../shared/operations/explorer';
import { toTopics, withoutPrivateNames } from './topics';

const TITLES = ['Kiln shelves', 'Kiln bricks', 'Glaze', 'Clay', 'Therapy'];
const nodes = new Map(TITLES.map((id) => [id, { id, title: id, private: id === 'Therapy' } as GraphNode]));

test.each([
  ['Therapy', TITLES, 'Name hidden'],
  ['Kiln & therapy', TITLES, 'Name hidden'],
  ['Therapy', ['Glaze', 'One that is not on the map'], 'Name hidden'],
  ['Kilns & clay', TITLES, 'Kilns & clay'],
  ['Pottery', ['Glaze', 'Clay'], 'Pottery'],
])('with private memories hidden, %s of %j is called %s', (name, memory_ids, shown) => {
  const topics = toTopics('', [{ id: 1, name, memory_ids } as Topic]);
  expect(withoutPrivateNames(topics, nodes).byId.get(1)?.name).toBe(shown);
});

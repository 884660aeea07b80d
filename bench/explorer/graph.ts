import { writeFileSync } from 'node:fs';

import { MEMORY_TYPES } from '../../src/shared/memory';
import type { Position } from '../../src/shared/operations/explorer';
import { RELATIONSHIP_TYPES } from '../../src/shared/relationship-types';
import { spiralPoint } from '../../src/shared/spiral';
import { seededRandom, words } from '../support/synthetic';

const TOPIC_SIZE = 150;

/**
 * Writes JSON Lines of memories in topics, with about 1.3 links each: most to a well linked memory of the
 * same topic, a few to another topic. Returns a position for each, on its topic's disc.
 */
export function writeGraph(file: string, order: number, prefix = 'm'): (Position & { id: string })[] {
  const random = seededRandom(order);
  const pick = <Item>(items: readonly Item[], skew = 1) => items[Math.floor(items.length * random() ** skew)];
  const [memories, links]: [object[], object[]] = [[], []];
  const positions = Array.from({ length: order }, (_, index) => {
    const [topic, rank] = [Math.floor(index / TOPIC_SIZE), index % TOPIC_SIZE];
    const id = `${prefix}-${index}`;
    const linkTo = (other: number) =>
      links.push({
        from_memory_id: id,
        to_memory_id: `${prefix}-${other}`,
        type: pick(RELATIONSHIP_TYPES, 2),
      });
    const inTopic = () => topic * TOPIC_SIZE + Math.floor(rank * random() ** 3);
    memories.push({
      id,
      title: words(random, 4),
      content: words(random, 12),
      type: pick(MEMORY_TYPES, 2),
      tags: [`topic-${topic}`],
      use_count: Math.ceil(12 * random() ** 6),
    });
    if (rank > 0 && random() < 0.95) linkTo(inTopic());
    if (rank > 0 && random() < 0.33) linkTo(inTopic());
    if (topic > 0 && random() < 0.02) linkTo(Math.floor(random() * topic * TOPIC_SIZE));
    return { id, ...spiralPoint(spiralPoint({ x: 0, y: 0 }, topic, 1_150), rank, 70), pinned: false };
  });
  writeFileSync(file, [...memories, ...links].map((line) => JSON.stringify(line)).join('\n'));
  return positions;
}

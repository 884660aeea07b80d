/** The groups that colour the nodes, which the legend lists. */
import { MEMORY_STATUSES, type MemoryStatus, type MemoryType } from '../../../shared/memory';
import type { GraphNode } from '../../../shared/operations/explorer';
import type { Graph } from './graph-data';
import { topicOf, type Topics } from './topics';

export const COLOURINGS = ['topic', 'status', 'type', 'workspace'] as const;
export type Colouring = (typeof COLOURINGS)[number];

export interface Group {
  key: string;
  name: string;
  colour: string;
  size: number;
}

export interface Grouping {
  groups: ReadonlyMap<string, Group>;
  keyOf: (node: GraphNode) => string;
}

export const NO_GROUP_COLOUR = '#9e9e9e';

const STATUS_COLOURS: Record<MemoryStatus, string> = {
  active: '#4caf50',
  promoted: '#2196f3',
  archived: '#9e9e9e',
};

/** The hues of the types' icons, in shades that tell the types of one hue apart. */
const TYPE_COLOURS: Record<MemoryType, string> = {
  task: '#5aa9f5',
  code_pattern: '#1fb5b0',
  problem: '#f28c38',
  solution: '#3fb56b',
  project: '#7557e0',
  technology: '#3cc3e0',
  error: '#e5484d',
  fix: '#8ac44a',
  command: '#12857f',
  file_context: '#78bdb0',
  workflow: '#3563d6',
  conversation: '#b08f76',
  decision: '#ad85f2',
  preference: '#f07ab8',
  directive: '#c93d8f',
  requirement: '#7c8ff5',
  insight: '#e8bc2e',
  entity: '#4589ea',
  general: '#8f93a3',
};

// prettier-ignore
const PALETTE = [
  '#7a6ff0', '#1fb5a8', '#f28c38', '#e8609f', '#4596f0', '#7dbb42',
  '#e3b52b', '#b565e0', '#e5575b', '#38bfe0', '#b0825f', '#2f9463',
];

export const paletteColour = (index: number): string => PALETTE[index % PALETTE.length] as string;

const capitalised = (name: string): string =>
  name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');

function tally(nodes: Graph['nodes'], keyOf: Grouping['keyOf']): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const node of nodes.values()) sizes.set(keyOf(node), (sizes.get(keyOf(node)) ?? 0) + 1);
  return sizes;
}

/** `workspaces` is every workspace of the store, so that a filter does not change their colours. */
export function groupNodes(
  nodes: Graph['nodes'],
  colouring: Colouring,
  topics: Topics,
  workspaces: readonly { id: string; name: string }[],
): Grouping {
  const ways: Record<Colouring, [Grouping['keyOf'], (key: string) => Pick<Group, 'name' | 'colour'>]> = {
    status: [
      (node) => node.status,
      (key) => ({ name: capitalised(key), colour: STATUS_COLOURS[key as MemoryStatus] }),
    ],
    type: [
      (node) => node.type,
      (key) => ({ name: capitalised(key), colour: TYPE_COLOURS[key as MemoryType] }),
    ],
    workspace: [
      (node) => node.workspace ?? '',
      (key) => {
        const index = workspaces.filter(({ id }) => id <= key).length;
        return {
          name: workspaces.find(({ id }) => id === key)?.name ?? (key || 'Global'),
          colour: paletteColour(index),
        };
      },
    ],
    topic: [
      (node) => String(topicOf(topics, node.id)?.id ?? ''),
      (key) => {
        const topic = topics.byId.get(Number(key));
        return topic
          ? { name: topic.name, colour: paletteColour(topic.colour) }
          : { name: 'No topic', colour: NO_GROUP_COLOUR };
      },
    ],
  };
  const [keyOf, describe] = ways[colouring];
  const sizes = tally(nodes, keyOf);
  // A status that the filters leave out is listed too, since the legend is a way to bring it back.
  const keys =
    colouring === 'status'
      ? MEMORY_STATUSES
      : [...sizes].sort(([keyA, a], [keyB, b]) => Number(!keyA) - Number(!keyB) || b - a).map(([key]) => key);
  const groups = keys.map((key): [string, Group] => {
    const { name, colour } = describe(key);
    return [key, { key, name, colour, size: sizes.get(key) ?? 0 }];
  });
  return { groups: new Map(groups), keyOf };
}

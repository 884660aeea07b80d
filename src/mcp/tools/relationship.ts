import * as z from 'zod';
import type { Output } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { DATA_NOTICE, quoteMemory } from '../../shared/quote-memory';
import type { Relationship } from '../../shared/relationship';
import { shorten } from '../../shared/title';
import { moreFrom, withinBudget } from '../budget';
import { briefMemoriesSchema, describeRelationship, lines, toBriefCard, toBriefRelationship } from '../cards';
import { operationTool, type Answer, type Tool } from '../tool';

const anyRelationship = z.looseObject({ id: z.string(), type: z.string() });
const oneRelationship = z.object({ relationship: anyRelationship.extend({ context: z.looseObject({}) }) });

const confirm =
  (done: string) =>
  (structured: { relationship: Relationship }): Answer => ({
    text: `${done}: ${describeRelationship(structured.relationship)}. ID: ${structured.relationship.id}`,
    structured,
  });

export function fitRelated({ memories: all, total }: Output<'get_related_memories'>, offset = 0): Answer {
  const memories = withinBudget(
    all.map((each) => ({
      ...toBriefCard(each),
      depth: each.depth,
      relationship: toBriefRelationship(each.relationship),
    })),
  );
  const next = offset + memories.length;
  const quoted = memories.map((each) =>
    quoteMemory(each, each.snippet, {
      depth: each.depth,
      link: describeRelationship(each.relationship),
      strength: each.relationship.strength,
    }),
  );
  return {
    text: total
      ? lines(`${total} related. ${DATA_NOTICE}`, ...quoted, next < total && moreFrom(next, total - next))
      : 'No related memories.',
    structured: { memories, total, ...(next < total && { next_offset: next }) },
  };
}

/** Nearer nodes come first, so the budget cuts the farthest. Each keeps its links to the nodes that stay. */
export function fitGraph(graph: Output<'get_memory_graph'>): Answer {
  const ordered = Object.values(graph.nodes).sort((a, b) => a.depth - b.depth);
  const rank = new Map(ordered.map(({ memory }, index) => [memory.id, index]));
  const linksWithin = (links: Relationship[], count: number): ReturnType<typeof toBriefRelationship>[] =>
    links
      .filter((link) =>
        [link.from_memory_id, link.to_memory_id].every((id) => (rank.get(id) ?? count) < count),
      )
      .map(toBriefRelationship);
  const brief = ordered.map(({ memory: { id, title, type }, ...node }) => ({
    ...node,
    memory: { id, title, type },
  }));
  const fitting = withinBudget(
    // A link is listed at both of its ends.
    brief.map((node, index) => [node.memory, Array(2).fill(linksWithin(node.relationships, index + 1))]),
  ).length;
  const nodes = brief
    .slice(0, fitting)
    .map((node) => ({ ...node, relationships: linksWithin(node.relationships, fitting) }));
  const truncated = graph.truncated || fitting < ordered.length;
  const described = nodes.map(({ memory, depth, relationships }) =>
    lines(
      `${memory.id} (depth ${depth}): ${JSON.stringify(memory.title)}`,
      ...relationships
        .filter((link) => link.from_memory_id === memory.id)
        .map((link) => `  ${link.type} ${link.to_memory_id}`),
    ),
  );
  return {
    text: lines(
      ...described,
      truncated && 'Farther memories were left out. Page through them with get_related_memories.',
    ),
    structured: {
      root_memory_id: graph.root_memory_id,
      total_nodes: nodes.length,
      max_depth_reached: nodes.at(-1)?.depth ?? 0,
      truncated,
      nodes: Object.fromEntries(nodes.map((node) => [node.memory.id, node])),
    },
  };
}

export const relationshipTools: Tool[] = [
  operationTool('create_relationship', {
    description:
      'Link two memories, read as "from TYPE to": a solution SOLVES a problem, a new decision SUPERSEDES an old one. Other types include CAUSES, DEPENDS_ON, CONTRADICTS, BUILDS_ON, RELATED_TO. `context` says when the link holds.',
    advertised: ['from_memory_id', 'to_memory_id', 'relationship_type', 'context', 'strength'],
    output: oneRelationship,
    effect: 'adds',
    answer: (output) => confirm(output.created ? 'Linked' : 'Already linked')(output),
  }),
  operationTool('get_related_memories', {
    description: 'Follow links from a memory, to find what caused, solved or replaced it.',
    advertised: ['memory_id', 'relationship_types', 'max_depth', 'offset'],
    output: briefMemoriesSchema,
    answer: (output, { offset }) => fitRelated(output, offset),
  }),
  operationTool('update_relationship', {
    extended: true,
    output: oneRelationship,
    answer: confirm('Updated'),
  }),
  operationTool('delete_relationship', {
    extended: true,
    output: oneRelationship,
    answer: confirm('Unlinked'),
  }),
  operationTool('validate_relationship', {
    extended: true,
    output: oneRelationship,
    answer: confirm('Recorded'),
  }),
  operationTool('get_memory_graph', {
    extended: true,
    output: z.object({
      root_memory_id: z.string(),
      total_nodes: z.number(),
      max_depth_reached: z.number(),
      nodes: z.looseObject({}),
    }),
    answer: fitGraph,
  }),
  operationTool('find_path', {
    extended: true,
    output: briefMemoriesSchema.extend({ found: z.boolean(), relationships: z.array(anyRelationship) }),
    answer({ found, memories: path, relationships: links }) {
      const memories = withinBudget(path.map(toBriefCard));
      const relationships = links.slice(0, memories.length - 1).map(toBriefRelationship);
      const steps = memories.map((memory, index) => {
        const link = relationships[index];
        return lines(quoteMemory(memory, memory.snippet), link && describeRelationship(link));
      });
      const cut =
        memories.length < path.length &&
        `${path.length - memories.length} more steps were left out. Call again from the last one shown.`;
      return {
        text: found ? lines(DATA_NOTICE, ...steps, cut) : 'No chain of relationships joins these memories.',
        structured: { found, memories, relationships },
      };
    },
  }),
  operationTool('search_relationships_by_context', {
    extended: true,
    output: z.object({ relationships: z.array(anyRelationship), total: z.number() }),
    answer({ relationships: all, total }, { offset = 0 }) {
      const relationships = withinBudget(all);
      const next = offset + relationships.length;
      const described = relationships.map(
        ({ id, from, type, to, context }) =>
          `${JSON.stringify(from.title)} ${type} ${JSON.stringify(to.title)}: ${JSON.stringify(shorten(context.text, 300))} (ID: ${id})`,
      );
      return {
        text: lines(
          `${plural(total, 'relationship')} found.`,
          ...described,
          next < total && moreFrom(next, total - next),
        ),
        structured: { relationships, total },
      };
    },
  }),
];

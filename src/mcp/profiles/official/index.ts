/** The nine tools of `@modelcontextprotocol/server-memory`. */
import * as z from 'zod';
import { operations, type Input, type Output } from '../../../shared/operations';
import { entitySchema, relationSchema } from '../../../shared/operations/entity';
import { parseInput } from '../../../shared/parse-input';
import { shorten } from '../../../shared/title';
import { sizeOf, withinBudget } from '../../budget';
import { operationTool, type Answer, type Profile, type Tool } from '../../tool';
import { cursorSchema, GRAPH_BUDGET_BYTES, readGraphPage } from './graph-page';

const MAX_MISSES_SHOWN = 20;

const indented = (value: unknown): string => JSON.stringify(value, null, 2);
const { names, query } = operations.read_entities.input.shape;
const outcome = z.object({ success: z.boolean(), message: z.string() });

/** The text is the bare list. A list too large to repeat is cut, though all of it was saved. */
function saved(field: string, all: readonly object[]): Answer {
  const items = withinBudget(all, GRAPH_BUDGET_BYTES, (item) => Buffer.byteLength(indented(item))).filter(
    (item) => sizeOf(item) <= GRAPH_BUDGET_BYTES,
  );
  if (items.length === all.length) return { text: indented(items), structured: { [field]: items } };
  const left_out = `All ${all.length} were saved. This answer was cut to fit: the last ${all.length - items.length} were left out. open_nodes reads them.`;
  return { text: `${indented(items)}\n${left_out}`, structured: { [field]: items, left_out } };
}

const deleted =
  (things: string) =>
  ({ deleted: count, not_found }: Output<'delete_entities'>): Answer => {
    const missed = not_found.slice(0, MAX_MISSES_SHOWN).map((each) => shorten(each, 200));
    const message = missed.length
      ? `Deleted ${count} of ${count + not_found.length} ${things.toLowerCase()}. Not found: ${missed.join(', ')}${missed.length < not_found.length ? ', …' : ''}`
      : `${things} deleted successfully`;
    return { text: message, structured: { success: true, message } };
  };

function reading(name: string, description: string, wanted: z.ZodRawShape): Tool {
  const input = z.object({ ...wanted, cursor: cursorSchema.optional() });
  return {
    name,
    description,
    input,
    advertised: Object.keys(wanted),
    output: z.object({ entities: z.array(entitySchema), relations: z.array(relationSchema) }),
    effect: 'reads',
    async call(run, args) {
      const { cursor, ...request } = parseInput(input, args);
      const page = await readGraphPage(run, request as Input<'read_entities'>, cursor);
      return { text: indented(page), structured: { ...page } };
    },
  };
}

export const profile: Profile = {
  async prepare(run) {
    await run('adopt_memory_file', {});
  },
  tools: [
    operationTool('create_entities', {
      effect: 'adds',
      output: z.object({ entities: z.array(entitySchema) }),
      answer: ({ entities }) => saved('entities', entities),
    }),
    operationTool('create_relations', {
      effect: 'adds',
      output: z.object({ relations: z.array(relationSchema) }),
      answer: ({ relations }) => saved('relations', relations),
    }),
    operationTool('add_observations', {
      effect: 'adds',
      output: operations.add_observations.output.pick({ results: true }),
      answer: ({ results }) => saved('results', results),
    }),
    operationTool('delete_entities', { output: outcome, answer: deleted('Entities') }),
    operationTool('delete_observations', { output: outcome, answer: deleted('Observations') }),
    operationTool('delete_relations', { output: outcome, answer: deleted('Relations') }),
    reading('read_graph', 'Read the whole knowledge graph.', {}),
    reading(
      'search_nodes',
      'Find entities by words or part of a name, type or observation, with their relations.',
      {
        query: query.unwrap(),
      },
    ),
    reading('open_nodes', 'Read entities by their exact names, with their relations.', {
      names: names.unwrap(),
    }),
  ],
  resources: [
    {
      name: 'knowledge-graph',
      description: 'The knowledge graph, with its entities and relations',
      uri: 'memory://knowledge-graph{?cursor}',
      pattern: /^memory:\/\/knowledge-graph\/?$/,
      read: (run, _parts, given) =>
        readGraphPage(run, {}, parseInput(cursorSchema, given.get('cursor') ?? '0')),
    },
  ],
};

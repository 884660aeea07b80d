import type { Tool as ListedTool } from '@modelcontextprotocol/server';
import * as z from 'zod';
import type { Tool } from './tool';

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** Loci checks these limits itself, and listing them would cost tokens. */
const UNLISTED = ['$schema', 'maxLength', 'minLength', 'maxItems', 'propertyNames', 'additionalProperties'];

/** Leaves only what every client reads: one type per value, and no unions. */
function simplify(schema: JsonSchema): JsonSchema {
  const { anyOf, ...own } = schema;
  const plain: JsonSchema = { ...anyOf?.find(({ type }) => type !== 'null'), ...own };
  if (Array.isArray(plain.type)) plain.type = plain.type.find((type) => type !== 'null');
  for (const keyword of UNLISTED) delete plain[keyword];
  if (plain.maximum === Number.MAX_SAFE_INTEGER) delete plain.maximum;
  if (plain.items) plain.items = simplify(plain.items as JsonSchema);
  if (plain.properties) {
    const entries = Object.entries(plain.properties).map(
      ([name, each]) => [name, simplify(each as JsonSchema)] as const,
    );
    plain.properties = Object.fromEntries(entries);
  }
  return plain;
}

export const toPlainSchema = (schema: z.ZodType): JsonSchema =>
  simplify(z.toJSONSchema(schema, { io: 'input' }));

/** Nothing is required, because clients check a failure's `{error}` against this schema too. */
function toOutputSchema(output: z.ZodObject): ListedTool['outputSchema'] {
  // An empty schema for further keys says nothing, and strict clients warn of it.
  const { properties } = z.toJSONSchema(output, {
    io: 'input',
    override: ({ jsonSchema }) => delete jsonSchema.additionalProperties,
  });
  return { type: 'object', properties: { ...properties, error: { type: 'object' } } };
}

export function describeTool({
  name,
  description,
  input,
  advertised,
  output,
  effect,
  alwaysLoad,
}: Tool): ListedTool {
  const shown = advertised
    ? z.object(Object.fromEntries(advertised.map((key) => [key, input.shape[key]])))
    : input;
  const words = name.replaceAll('_', ' ');
  return {
    name,
    title: words.charAt(0).toUpperCase() + words.slice(1),
    description,
    inputSchema: toPlainSchema(shown) as ListedTool['inputSchema'],
    ...(output && { outputSchema: toOutputSchema(output) }),
    ...(alwaysLoad && { _meta: { 'anthropic/alwaysLoad': true } }),
    annotations: {
      readOnlyHint: effect === 'reads',
      destructiveHint: effect === 'changes',
      openWorldHint: false,
    },
  };
}

/** Clients and models often send the right value in the wrong type. This reads what was meant. */
import type * as z from 'zod';
import { isObject } from '../shared/is-object';
import { hasTooManyValues } from '../shared/json-size';
import { unfoldArguments } from './folded-arguments';
import { toPlainSchema } from './list-tools';
import type { Tool } from './tool';

type JsonSchema = z.core.JSONSchema.BaseSchema;
type Fields = Record<string, unknown>;

function parseJson(text: string): unknown {
  try {
    return hasTooManyValues(text) ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Lists of short names. In any other, such as observations, a comma belongs to the item. */
const NAME_LIST = /(^|_)(tags|types|ids|status(es)?)$/;

/** Reads `a, b` and `['a', 'b']`. */
const splitNames = (text: string): string[] =>
  text
    .replace(/^\s*\[(.*)\]\s*$/s, '$1')
    .split(',')
    .map((name) => name.trim().replace(/^(['"])(.*)\1$/s, '$2'));

function fromText(text: string, schema: JsonSchema, name: string): unknown {
  switch (schema.type) {
    case 'number':
    case 'integer':
      return text.trim() && Number.isFinite(Number(text)) ? Number(text) : text;
    case 'boolean':
      return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text;
    case 'array': {
      const parsed = parseJson(text);
      if (Array.isArray(parsed)) return parsed;
      return (NAME_LIST.test(name) ? splitNames(text) : [text]).filter(Boolean);
    }
    case 'object':
      return parseJson(text) ?? (schema.properties?.note ? { note: text } : text);
    default:
      return schema.enum?.find((each) => each === text.trim().toLowerCase().replace(/[ -]/g, '_')) ?? text;
  }
}

function coerce(given: unknown, schema: JsonSchema, argument = ''): unknown {
  const value = typeof given === 'string' ? fromText(given, schema, argument) : given;
  if (schema.type === 'string' && typeof value === 'number') return String(value);
  const { items, properties } = schema as { items?: JsonSchema; properties?: Record<string, JsonSchema> };
  if (items && Array.isArray(value)) return value.map((item) => coerce(item, items));
  if (!properties || !isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, each]) => {
      const known = Object.hasOwn(properties, name) ? properties[name] : undefined;
      // Some clients send null for every optional argument that the model left out.
      if (known && each === null) return [];
      return [[name, known ? coerce(each, known, name) : each]];
    }),
  );
}

export function readArguments(
  tool: Tool,
  sent: Fields = {},
): { args: Fields; ignored: string[]; repaired: string[] } {
  const schema = (tool.plainInput ??= toPlainSchema(tool.input));
  const isKnown = (name: string): boolean => Object.hasOwn(tool.input.shape, name);
  const { args: given, repaired } = unfoldArguments(sent, isKnown);
  return {
    repaired,
    args: coerce(
      Object.fromEntries(Object.entries(given).filter(([name]) => isKnown(name))),
      schema,
    ) as Fields,
    ignored: Object.keys(given).filter((name) => !isKnown(name)),
  };
}

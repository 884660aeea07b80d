import type * as z from 'zod';
import { LociError, type ErrorCode } from './errors';
import { MAX_NESTING_DEPTH } from './limits';

const MAX_ISSUES_SHOWN = 5;

export function isNestedTooDeeply(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return (
    depth >= MAX_NESTING_DEPTH || Object.values(value).some((item) => isNestedTooDeeply(item, depth + 1))
  );
}

const isOverSizeLimit = (issue: z.core.$ZodIssue): boolean =>
  issue.code === 'too_big' && (issue.origin === 'string' || issue.origin === 'array');

function describe(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      if (issue.input === undefined) return 'is required';
      return `must be ${/^[aeiou]/.test(issue.expected) ? 'an' : 'a'} ${issue.expected.replace(/^int$/, 'integer').replace('record', 'JSON object')}`;
    case 'invalid_value':
      return `must be one of: ${issue.values.map(String).join(', ')}`;
    case 'too_big':
      if (!isOverSizeLimit(issue)) return `must be at most ${issue.maximum}`;
      return `is over the limit of ${issue.maximum.toLocaleString('en')} ${issue.origin === 'array' ? 'items' : 'characters'}`;
    case 'too_small':
      return issue.origin !== 'number' && issue.minimum === 1
        ? 'must not be empty'
        : `must be at least ${issue.minimum}`;
    default:
      return issue.message;
  }
}

const isBlank = (value: unknown): boolean => typeof value === 'string' && value.trim() === '';

const valueAt = (input: unknown, path: readonly PropertyKey[]): unknown =>
  path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], input);

function without(value: unknown, paths: ReadonlySet<string>, prefix = ''): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const kept = Object.entries(value)
    .filter(([key]) => !paths.has(prefix + key))
    .map(([key, item]) => [key, without(item, paths, `${prefix}${key}\0`)] as const);
  return Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept);
}

/**
 * Validates at a boundary. Models and forms send "" for what they leave out, so a blank that does not fit counts as absent.
 * The error names each parameter at fault and never quotes its value.
 */
export function parseInput<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  { dropsBlanks = true } = {},
): z.output<Schema> {
  if (isNestedTooDeeply(input)) {
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `The input is nested more than ${MAX_NESTING_DEPTH} levels deep.`,
      remediation: 'Flatten it, or send the deep part as text.',
    });
  }
  const result = schema.safeParse(input ?? {}, { reportInput: true });
  if (result.success) return result.data;
  const blanks = result.error.issues.filter(({ path }) => path.length > 0 && isBlank(valueAt(input, path)));
  const withoutBlanks =
    dropsBlanks && blanks.length
      ? schema.safeParse(without(input, new Set(blanks.map(({ path }) => path.join('\0')))))
      : result;
  if (withoutBlanks.success) return withoutBlanks.data;

  const others = result.error.issues.filter((issue) => !isBlank(issue.input));
  const issues = (others.length ? others : result.error.issues).slice(0, MAX_ISSUES_SHOWN);
  const names = issues.map((issue) => issue.path.map(String).join('.') || 'input');
  const parameter = names[0] ?? 'input';
  const tooLarge = issues.some(isOverSizeLimit);
  let code: ErrorCode = tooLarge ? 'LIMIT_EXCEEDED' : 'VALIDATION_FAILED';
  if (parameter.endsWith('memory_id') && issues[0]?.input !== undefined) code = 'INVALID_MEMORY_ID';
  throw new LociError({
    code,
    message: `${issues.map((issue, index) => `\`${names[index]}\` ${describe(issue)}`).join('; ')}.`,
    remediation: tooLarge
      ? 'Shorten it or split it into parts, then try again. Nothing was changed.'
      : `Correct \`${parameter}\` and try again. Nothing was changed.`,
    context: { parameter },
  });
}

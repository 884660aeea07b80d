/**
 * Tells the cause of an unexpected error. Its message may quote memory text or a token, so only the parts
 * that a runtime is known to have written are passed on.
 */
const MAX_CAUSES = 4;

/** Such a message is about Loci's own files, and is given whole. */
const LOAD_CODES = /^(ERR_DLOPEN_FAILED|(ERR_)?MODULE_NOT_FOUND)$/;
const LOAD_MESSAGES = /^(Cannot find native binding|Neon: unsupported \w+)\b/;

const KNOWN_WORDS = new RegExp(
  [
    '^Cannot (read|set) properties of (undefined|null)',
    '^Cannot (destructure|convert)',
    'is not (a function|a constructor|iterable|defined|valid JSON)',
    '^Unexpected (token|end of JSON input)',
    '^Invalid (string length|(typed )?array length|time value|URL|regular expression)',
    '^(Maximum call stack size exceeded|Array buffer allocation failed|URI malformed|fetch failed)',
    '^(UNIQUE|NOT NULL) constraint failed: [\\w., ]+$',
    '^(CHECK|FOREIGN KEY) constraint failed',
    '^no such (table: \\w+$|column|function|module)',
    '^(too many SQL variables|string or blob too big|out of memory|malformed JSON|datatype mismatch)',
    'syntax error',
  ].join('|'),
);

const codeOf = (error: Error): string =>
  'code' in error && /^(-?\d+|[A-Z][A-Z\d_]+)$/.test(String(error.code)) ? String(error.code) : '';

function chainOf(error: unknown): Error[] {
  const chain: Error[] = [];
  for (let each = error; each instanceof Error && chain.length < MAX_CAUSES; each = each.cause)
    chain.push(each);
  return chain;
}

const failedToLoad = (error: Error): boolean =>
  LOAD_CODES.test(codeOf(error)) || LOAD_MESSAGES.test(error.message);

/** A file of Loci's own, or a library that it needs, is missing or does not suit this system. */
export const isLoadError = (error: unknown): boolean => chainOf(error).some(failedToLoad);

/** The lines of the call stack, without the message that heads it. */
export function framesOf(error: Error): string[] {
  const { stack = '', message } = error;
  const afterMessage = stack.includes(message) ? stack.slice(stack.indexOf(message) + message.length) : stack;
  return afterMessage.split('\n').filter((line) => /^ {4}at .+:\d+:\d+\)?$/.test(line));
}

function describeOne(error: Error): string {
  const { syscall } = error as { syscall?: unknown };
  const words = failedToLoad(error)
    ? error.message.split('\nRequire stack:')[0]?.replace(/\s+/g, ' ').trim()
    : KNOWN_WORDS.exec(error.message)?.[0];
  // The system call's name may be followed by a path.
  const call = typeof syscall === 'string' && `in ${syscall.split(' ')[0]}`;
  return [error.name, codeOf(error), call].filter(Boolean).join(' ') + (words ? `: ${words}` : '');
}

export function describeError(error: unknown): string {
  const chain = chainOf(error);
  if (chain.length === 0) return `a thrown ${typeof error}`;
  const frame = chain.flatMap(framesOf).find((line) => !/[( ]node:/.test(line));
  const place = frame && /([^\\/( ]+:\d+:\d+)\)?$/.exec(frame)?.[1];
  return chain.map(describeOne).join(', caused by ') + (place && !isLoadError(error) ? `, at ${place}` : '');
}

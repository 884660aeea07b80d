/** A model that closes a text argument wrongly makes its client take the arguments after it for more of that text. */
import { LociError } from '../shared/errors';

type Fields = Record<string, unknown>;

/** Folded arguments are short, and stand at the end. */
const TAIL_LENGTH = 20_000;
const TAG = /<(\/?)(?:\w+:)?(\w+)(?: name=["']?(\w+)["']?)?>/g;
const FRAME = /^(?:parameter|invoke|function_calls|tool_call|function)$/;

const countOf = (text: string, mark: string): number => text.split(mark).length - 1;

interface Folded {
  text: string;
  /** Undefined if what follows the text cannot be read as arguments. */
  others: Fields | undefined;
}

function readMarkup(tail: string, isArgument: (name: string) => boolean): Fields | undefined {
  const others = new Map<string, string>();
  let open: string | undefined;
  let from = 0;
  function take(until: number): boolean {
    const between = tail.slice(from, until).trim();
    if (open) others.set(open, between);
    return open !== undefined || between === '';
  }
  for (const { 0: tag, 1: closes, 2: element = '', 3: name, index } of tail.matchAll(TAG)) {
    if (!FRAME.test(element) && !isArgument(element)) continue;
    if (!take(index)) return undefined;
    open = closes || element === 'invoke' ? undefined : (name ?? element);
    from = index + tag.length;
  }
  return take(tail.length) ? Object.fromEntries(others) : undefined;
}

function foldedAsMarkup(
  own: string,
  text: string,
  isArgument: (name: string) => boolean,
): Folded | undefined {
  const start = Math.max(0, text.length - TAIL_LENGTH);
  const head = text.slice(0, start);
  const opened = new Set(Array.from(head.matchAll(TAG), ([, , element]) => element));
  for (const { 0: tag, 1: closes, 2: element = '', 3: name, index } of text.slice(start).matchAll(TAG)) {
    const isStray = closes
      ? (element === own || FRAME.test(element)) && !opened.has(element)
      : element === 'parameter' &&
        !!name &&
        name !== own &&
        isArgument(name) &&
        !opened.has('invoke') &&
        !opened.has(element);
    if (!closes) opened.add(element);
    if (!isStray) continue;
    const before = text.slice(0, start + index);
    const tail = text.slice(start + index);
    // A text about such markup has it in code, or goes on with a sentence.
    if (countOf(before, '`') % 2 === 1 || (closes && !/^\s*(?:<|$)/.test(tail.slice(tag.length))))
      return undefined;
    const others = readMarkup(tail, isArgument);
    const namesArgument = [...tail.matchAll(TAG)].some(
      ([, closing, each = '', named]) => !closing && isArgument(named ?? each),
    );
    return others || namesArgument ? { text: before.trimEnd(), others } : undefined;
  }
  return undefined;
}

/** `…text", "tags": ["a"]}` */
function foldedAsJson(text: string, isArgument: (name: string) => boolean): Folded | undefined {
  const at = text.search(/",\s*"\w+"\s*:/);
  if (at < 0 || text.length - at > TAIL_LENGTH || /["{]/.test(text.slice(0, at))) return undefined;
  const members = text.slice(at + 2).trimEnd();
  for (const ending of ['', '}', '"}']) {
    try {
      const others = JSON.parse(`{${members}${ending}`) as Fields;
      return Object.keys(others).every(isArgument) ? { text: text.slice(0, at), others } : undefined;
    } catch {
      // The next ending may fit.
    }
  }
  return undefined;
}

/** Takes such arguments out again, and names those that held them. What was given properly counts first. */
export function unfoldArguments(
  given: Fields,
  isArgument: (name: string) => boolean,
): { args: Fields; repaired: string[] } {
  let args = given;
  const repaired: string[] = [];
  for (const [name, value] of Object.entries(given)) {
    if (typeof value !== 'string' || !isArgument(name)) continue;
    const folded = foldedAsMarkup(name, value, isArgument) ?? foldedAsJson(value, isArgument);
    if (!folded) continue;
    const clashes = Object.entries(folded.others ?? {}).some(
      ([other, each]) => other in given && given[other] !== each,
    );
    if (!folded.others || clashes) {
      throw new LociError({
        code: 'INVALID_INPUT',
        message: `\`${name}\` ends in the markup of other arguments.`,
        remediation:
          'Send each argument by itself. If the markup is meant as text, put it in backticks. Nothing was changed.',
        context: { parameter: name },
      });
    }
    args = { ...folded.others, ...args, [name]: folded.text };
    repaired.push(name);
  }
  return { args, repaired };
}

import { getNodeValue, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Node, ParseError } from 'jsonc-parser';
import { LociError } from '../../../shared/errors';
import { lineEndOf, removeProperty, setProperty } from './json-edit';

const ENTRY_NAME = 'loci';

/** A config may hold other servers' tokens, so no message quotes it. */
export function refuseConfig(file: string, fault: string): never {
  throw new LociError({
    code: 'INVALID_INPUT',
    message: `${file} ${fault}.`,
    remediation: 'Correct the file or move it away, then try again. Loci did not change it.',
  });
}

/** Comments and trailing commas are allowed. A file with no value in it gives undefined. */
export function parseConfig(file: string, text: string): Node | undefined {
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch {
    refuseConfig(file, 'is nested too deeply');
  }
  const [error] = errors;
  if (error) {
    const line = text.slice(0, error.offset).split(/\r\n?|\n/).length;
    const fault = printParseErrorCode(error.error).replace(/\B[A-Z]/g, ' $&');
    refuseConfig(file, `is not valid JSON (line ${line}: ${fault.toLowerCase()})`);
  }
  return !root || root.type === 'object' ? root : refuseConfig(file, 'does not hold a JSON object');
}

export function findOnce(file: string, object: Node | undefined, key: string): Node | undefined {
  const found = object?.children?.filter((property) => property.children?.[0]?.value === key) ?? [];
  return found.length > 1 ? refuseConfig(file, `names "${key}" twice`) : found[0]?.children?.[1];
}

export function findObject(file: string, root: Node | undefined, section: string): Node | undefined {
  const servers = findOnce(file, root, section);
  if (!servers || servers.type === 'null') return undefined;
  return servers.type === 'object' ? servers : refuseConfig(file, `has a "${section}" that is not an object`);
}

/** A file with no value in it gets an empty object. */
export function withRoot(file: string, text: string): string {
  const eol = lineEndOf(text);
  return parseConfig(file, text) ? text : `${text.trim() && text.trimEnd() + eol}{}${eol}`;
}

export function readEntry(file: string, text: string, section: string): unknown {
  const entry = findOnce(file, findObject(file, parseConfig(file, text), section), ENTRY_NAME);
  // Its objects have no prototype, which a comparison would count as a difference.
  return entry && structuredClone(getNodeValue(entry));
}

/** Sets Loci's entry, or removes it when given undefined. Every other character stays as it is. */
export function withEntry(file: string, text: string, section: string, entry: unknown): string {
  const root = parseConfig(file, text);
  const servers = findObject(file, root, section);
  if (entry === undefined) return servers ? removeProperty(text, servers, ENTRY_NAME) : text;
  if (servers) return setProperty(text, servers, 1, ENTRY_NAME, entry);
  if (root) return setProperty(text, root, 0, section, { [ENTRY_NAME]: entry });
  return withEntry(file, withRoot(file, text), section, entry);
}

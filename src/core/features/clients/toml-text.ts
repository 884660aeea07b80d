/** Loci's entry in Codex's TOML. Its tables are replaced as text, and the result is parsed to see that nothing else changed. */
import { isDeepStrictEqual } from 'node:util';
import { parse, stringify, TomlError } from 'smol-toml';
import { isObject } from '../../../shared/is-object';
import { refuseConfig } from './config-text';
import { lineEndOf } from './json-edit';

/** With the blank line before it, and up to the comments that belong to the next table. */
const OWN_TABLE =
  /(?:^\r?\n)?^[ \t]*\[[ \t]*mcp_servers[ \t]*\.[ \t]*["']?loci["']?[ \t]*[.\]].*(?:\r?\n(?:[ \t]*(?:#.*)?\r?\n)*?[ \t]*[^[#\s].*)*(?:\r?\n)?/gm;

function split(file: string, text: string): { entry: unknown; rest: unknown } {
  try {
    const { mcp_servers: servers, ...others } = structuredClone(
      parse(text, { integersAsBigInt: 'asNeeded' }),
    );
    const { loci: entry, ...otherServers } = isObject(servers) ? servers : {};
    return { entry, rest: [others, otherServers] };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return refuseConfig(file, `is not valid TOML (line ${error.line})`);
  }
}

export const readTomlEntry = (file: string, text: string): unknown => split(file, text).entry;

export function withTomlEntry(file: string, text: string, entry: unknown): string {
  const eol = lineEndOf(text);
  const { rest } = split(file, text);
  const without = text.replace(OWN_TABLE, '');
  const left = split(file, without);
  const isInline = /^[ \t]*mcp_servers[ \t]*=/m.test(without) && entry !== undefined;
  if (isInline || left.entry !== undefined || !isDeepStrictEqual(left.rest, rest))
    refuseConfig(
      file,
      'lists its servers in a way that Loci cannot edit, and not as tables such as [mcp_servers.loci]',
    );
  if (entry === undefined) return without;
  const gap = without && (without.endsWith('\n') ? eol : eol + eol);
  return without + gap + `${stringify({ mcp_servers: { loci: entry } }).trimEnd()}\n`.replaceAll('\n', eol);
}

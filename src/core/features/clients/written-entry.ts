import { isObject } from '../../../shared/is-object';
import type { ClientEntry } from '../../../shared/operations/clients';

/** What can be understood of an entry that a person may have written or changed. */
export function understandEntry(written: unknown): ClientEntry {
  const { command, args, env } = isObject(written) ? written : {};
  const variables = Object.entries(isObject(env) ? env : {});
  return {
    command: typeof command === 'string' ? command : '',
    args: Array.isArray(args) ? args.map(String) : [],
    env: Object.fromEntries(variables.map(([name, value]) => [name, String(value)])),
  };
}

/** Points an entry at this installation and store. Options, variables and keys that were added to it stay. */
export function renewEntry(written: unknown, fresh: ClientEntry): ClientEntry {
  const { args, env } = understandEntry(written);
  const { url, headers, type, ...otherKeys } = isObject(written) ? written : {};
  const { ELECTRON_RUN_AS_NODE, LOCI_HOME, MEMORY_TURSO_PATH, LOCI_REMOTE_ONLY, ...added } = env;
  const options = args.includes('mcp') ? args.slice(args.indexOf('mcp') + 1) : [];
  return {
    ...otherKeys,
    command: fresh.command,
    args: [...fresh.args, ...options],
    env: { ...added, ...fresh.env },
  };
}

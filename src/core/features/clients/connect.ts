import type { Output, ParsedInput } from '../../../shared/operations';
import type { ClientEntry, ClientTarget, FileChange, HookName } from '../../../shared/operations/clients';
import { readVariable, type Environment } from '../../platform/environment';
import { noteVariables } from '../../platform/network/noted-settings';
import { entryIn, hooksIn, restored, textWithEntry } from './client-config';
import { readConfigFile, removeConfigFile, requireWritable, writeConfigFile } from './config-file';
import { describeHooks, HOOK_SUPPORT, hookItems } from './hook-table';
import { withHooks, withoutHooks } from './hook-text';
import { configFileOf, hooksFileOf, knownClients } from './known-clients';
import { helperEntry, hookCommand, requireLastingPath } from './own-command';
import { proveEntry } from './prove-entry';
import { renewEntry } from './written-entry';

/** Marks an entry whose hooks were all left out, which connecting again must not take for one that never had any. */
const NO_HOOKS = { LOCI_HOOKS: 'none' };

type Rewrite = [file: string, rewrite: (text: string) => string];

/** Reads and writes with no pause between, since a running client rewrites its own file. None is changed if one is refused. */
function rewriteFiles(
  rewrites: readonly Rewrite[],
  { restores = false, isInProject = false } = {},
): Omit<Output<'disconnect_client'>, 'name'> {
  const planned = [...new Set(rewrites.map(([file]) => file))].map((file) => {
    const config = readConfigFile(file);
    const rewrite = (given: string): string =>
      rewrites.reduce((text, [path, step]) => (path === file ? step(text) : text), given);
    const text = restores ? restored(config, rewrite, isInProject) : rewrite(config.text);
    if (text !== config.text) requireWritable(config);
    return { config, text };
  });
  const [own, hooks_file = null] = planned.map(({ config, text }): FileChange => {
    const changed = text !== config.text;
    if (text === undefined) removeConfigFile(config);
    return {
      file: config.path,
      changed,
      backup: changed && text !== undefined ? writeConfigFile(config, text) : null,
    };
  });
  return { ...(own as FileChange), hooks_file };
}

function chooseHooks(
  target: ParsedInput<'connect_client'>,
  { args, env }: ClientEntry,
  installed: ReadonlySet<HookName>,
): Set<HookName> {
  const isFirst = installed.size === 0 && env.LOCI_HOOKS !== NO_HOOKS.LOCI_HOOKS;
  const byDefault = (name: HookName): boolean =>
    isFirst ? name !== 'capture' || !args.includes('--read-only') : installed.has(name);
  return new Set(
    describeHooks(target.client, installed).flatMap(({ name }) =>
      (target.hooks[name] ?? byDefault(name)) ? name : [],
    ),
  );
}

/** A client starts its helper without this shell's variables, and a token is never written to its config. */
function missingForSync({ variables, remoteOnly }: Environment, { env }: ClientEntry): string | undefined {
  const url = readVariable(variables, 'TURSO_DATABASE_URL');
  if (!url) return undefined;
  if (!remoteOnly) {
    return env.TURSO_DATABASE_URL
      ? undefined
      : 'The client does not get TURSO_DATABASE_URL from here. For it to sync, save the remote with `loci sync connect URL`.';
  }
  const needsToken = readVariable(variables, 'TURSO_AUTH_TOKEN') ?? url.includes('authToken=');
  return needsToken && !env.TURSO_AUTH_TOKEN
    ? 'Loci writes no token to a config: add TURSO_AUTH_TOKEN to the `env` of its entry.'
    : undefined;
}

export async function connectClient(
  environment: Environment,
  target: ParsedInput<'connect_client'>,
): Promise<Output<'connect_client'>> {
  const client = knownClients(environment.variables)[target.client];
  const file = configFileOf(client, target, environment.variables);
  const fresh = helperEntry(environment);
  requireLastingPath(fresh);
  // The client will not pass the proxy's variables on.
  noteVariables(environment);
  const entry = renewEntry(entryIn(client, readConfigFile(file)), fresh);
  const support = HOOK_SUPPORT[target.client];
  const hooksFile = hooksFileOf(client, target, environment.variables);
  // A hook's process would have to fetch a remote-only store whole.
  const takesHooks = support && hooksFile && !environment.remoteOnly;
  const chosen = takesHooks
    ? chooseHooks(target, entry, hooksIn(readConfigFile(hooksFile)))
    : new Set<HookName>();
  delete entry.env.LOCI_HOOKS;
  if (takesHooks && chosen.size === 0) Object.assign(entry.env, NO_HOOKS);
  // A project's config may come from a stranger, so its variables are not given to a process.
  const tools = await proveEntry({ ...fresh, args: entry.args });
  const written = { ...(client.typed && { type: 'stdio' }), ...entry };
  const rewrites: Rewrite[] = [[file, (text) => textWithEntry(client, { path: file, text }, written)]];
  if (support && hooksFile) {
    const items = hookItems(support, chosen, (name) =>
      hookCommand(environment, fresh, entry.env, target.client, name),
    );
    rewrites.push([hooksFile, (text) => withHooks(hooksFile, text, items, support.header)]);
  }
  // A client runs the person's own hooks in every project.
  const { user: ownFile } = client.hookFiles ?? {};
  const inherited =
    target.project && ownFile && ownFile !== hooksFile ? [...hooksIn(readConfigFile(ownFile))] : [];
  const stillOn = inherited.filter((name) => !chosen.has(name));
  const next_step = [
    stillOn.length > 0 &&
      `Your own config has ${stillOn.join(' and ')} on for every project. Turn that off by connecting without --project, or keep nothing of this one with \`loci conversations exclude\`.`,
    missingForSync(environment, entry),
    client.nextStep,
    chosen.size > 0 && client.nextStepForHooks,
  ]
    .filter(Boolean)
    .join(' ');
  return {
    name: client.name,
    ...rewriteFiles(rewrites),
    tools,
    hooks: takesHooks ? describeHooks(target.client, new Set([...chosen, ...inherited])) : [],
    next_step,
  };
}

export function disconnectClient(
  { variables }: Environment,
  target: ClientTarget,
): Output<'disconnect_client'> {
  const client = knownClients(variables)[target.client];
  const file = configFileOf(client, target, variables);
  const hooksFile = hooksFileOf(client, target, variables);
  const rewrites: Rewrite[] = [[file, (text) => textWithEntry(client, { path: file, text }, undefined)]];
  if (hooksFile) rewrites.push([hooksFile, (text) => withoutHooks(hooksFile, text)]);
  return { name: client.name, ...rewriteFiles(rewrites, { restores: true, isInProject: !!target.project }) };
}

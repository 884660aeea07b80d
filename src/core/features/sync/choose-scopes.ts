import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import { plural } from '../../../shared/plural';
import { PERSONAL } from '../../../shared/scopes';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { aliasesOf, currentWorkspaceId } from '../../model/workspace/aliases';
import { resolveWorkspace, workspaceName } from '../../model/workspace/identity';
import { countOnRemote } from './known-records';
import { Outbox } from './outbox';
import { requireRemote, variableFor } from './remotes';
import { ScopeGate } from './scope-gate';
import { GLOBAL, readScopeChoice, saveScopeChoice } from './scopes';
import { refuseToShareCredentials } from './unsent-credentials';

type Listed = Output<'list_sync_scopes'>;

export function listScopes(store: Store, given: string | undefined): Listed {
  const { db } = store;
  const remote = requireRemote(store, given).state;
  const choice = readScopeChoice(store, remote);
  const gate = new ScopeGate(store, remote);
  const counted = [
    ...db.all<{ scope: string; here: number; there: number }>(
      `SELECT coalesce(workspace, '') AS scope, sum(NOT ? OR fields ->> '$.private' IS NULL) AS here, 0 AS there
       FROM memories GROUP BY 1`,
      [Number(remote.isTeam)],
    ),
    ...countOnRemote(remote).map(({ scope, count }) => ({ scope, here: 0, there: count })),
  ];
  const unused = [GLOBAL, ...choice.listed.map(([scope]) => scope)].map((scope) => ({
    scope,
    here: 0,
    there: 0,
  }));
  const scopes = new Map<string, Listed['scopes'][number]>();
  for (const { scope: written, here, there } of [...unused, ...counted]) {
    const scope = currentWorkspaceId(db, written);
    if (scope === PERSONAL && remote.isTeam) continue;
    const { memories = 0, on_remote = 0 } = scopes.get(scope) ?? {};
    scopes.set(scope, {
      workspace: scope === GLOBAL ? null : scope,
      name: scope === GLOBAL ? 'Global' : workspaceName(db, scope),
      synced: gate.sends(scope),
      memories: memories + here,
      on_remote: on_remote + there,
    });
  }
  const [global, ...workspaces] = [...scopes.values()];
  return {
    scopes: [...(global ? [global] : []), ...workspaces.sort((a, b) => a.name.localeCompare(b.name))],
    new_workspaces: choice.others,
  };
}

/** A workspace may be known from the remote alone. An id or a path may be chosen before it holds anything. */
function findScope(store: Store, { scopes }: Listed, given: string): string {
  const named = scopes.filter(
    ({ workspace, name }) => workspace && name.toLowerCase() === given.toLowerCase(),
  );
  const known =
    scopes.find(({ workspace }) => workspace === given) ?? (named.length === 1 ? named[0] : undefined);
  if (known?.workspace) return known.workspace;
  if (given.toLowerCase() === 'personal' || given === PERSONAL) return PERSONAL;
  if (/[\\/]|^[.~]/.test(given)) return resolveWorkspace(store, given);
  // A slip in the name of one that is to be turned off would leave it syncing.
  throw new LociError({
    code: 'INVALID_INPUT',
    message: `${named.length ? 'More than one' : 'No'} workspace is named “${given}”.`,
    remediation: 'Give its id or its folder. `loci sync scopes` lists them.',
    context: { parameter: 'workspace' },
  });
}

function describeLeftBehind(before: Listed, after: Listed, isTeam: boolean): string | null {
  const wasSynced = new Set(before.scopes.filter(({ synced }) => synced).map(({ workspace }) => workspace));
  const turnedOff = after.scopes.filter(({ workspace, synced }) => !synced && wasSynced.has(workspace));
  if (turnedOff.length === 0) return null;
  const held = turnedOff.filter(({ on_remote }) => on_remote > 0);
  if (held.length === 0) return 'The remote holds nothing of what was turned off.';
  const list = held.map(({ name, on_remote }) => `${plural(on_remote, 'memory')} of ${name}`).join(', ');
  return `The remote still holds ${list}, with history and links. Only deleting a memory permanently removes it there${isTeam ? ', or making it private' : ''}.`;
}

function scopesTurnedOn(store: Store, url: string, input: ParsedInput<'set_sync_scopes'>): (string | null)[] {
  const listed = listScopes(store, url);
  const names = (given: readonly string[], workspace: string): boolean =>
    given.some((each) => findScope(store, listed, each) === workspace);
  const isWanted = (workspace: string | null): boolean | undefined =>
    workspace === null
      ? (input.global ?? input.all)
      : !names(input.off, workspace) && (input.all || names(input.on, workspace));
  return listed.scopes
    .filter(({ workspace, synced }) => !synced && isWanted(workspace))
    .map(({ workspace }) => workspace);
}

export function chooseScopes(
  { store }: Call,
  input: ParsedInput<'set_sync_scopes'>,
): Output<'set_sync_scopes'> {
  const { db, environment } = store;
  const { url, state: remote } = requireRemote(store, input.remote);
  if (environment.remoteOnly || variableFor(store, url, 'LOCI_SYNC_SCOPES')) {
    throw new LociError({
      code: 'INVALID_INPUT',
      message: 'The environment decides which scopes sync.',
      remediation: 'Change or unset LOCI_SYNC_SCOPES and LOCI_REMOTE_ONLY.',
    });
  }
  if (remote.isTeam && !input.with_credentials)
    refuseToShareCredentials(store, remote, scopesTurnedOn(store, url, input));
  return db.write(() => {
    const before = listScopes(store, url);
    // Every scope that exists is listed, so that the rule for new workspaces applies to those alone.
    const gate = new ScopeGate(store, remote);
    const listed = new Map<string, boolean>();
    // Naming a scope is the person's word for all that it lists, whatever that was born as.
    const choose = (scope: string, synced: boolean): void =>
      [scope, ...aliasesOf(db, scope)].forEach((name) => listed.set(name, synced));
    for (const { workspace, synced } of before.scopes) {
      const scope = workspace ?? GLOBAL;
      listed.set(scope, synced);
      for (const alias of aliasesOf(db, scope)) if (gate.sends(alias)) listed.set(alias, true);
      if (input.all !== undefined) choose(scope, input.all);
    }
    if (input.global !== undefined) listed.set(GLOBAL, input.global);
    for (const given of input.on) choose(findScope(store, before, given), true);
    for (const given of input.off) choose(findScope(store, before, given), false);
    if (remote.isTeam && listed.get(PERSONAL)) {
      throw new LociError({
        code: 'INVALID_INPUT',
        message: 'Personal memories never go to a team.',
        remediation: 'Move those that the team should see to a workspace.',
      });
    }
    saveScopeChoice(remote, {
      listed: [...listed],
      others: input.new_workspaces ?? input.all ?? before.new_workspaces,
    });
    new Outbox(store, remote).reconsider();
    const after = listScopes(store, url);
    return { ...after, notice: describeLeftBehind(before, after, remote.isTeam) };
  });
}

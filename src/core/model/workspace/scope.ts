/** What a request reads, and where it writes. */
import type { MemoryType, Scope } from '../../../shared/memory';
import { PERSONAL } from '../../../shared/scopes';
import type { Call } from '../../kernel/call';
import { privateScope, type ScopeId } from '../../kernel/keys';
import type { Database } from '../../platform/db/database';
import { allOf, clause, type Clause } from '../../platform/db/sql';
import { currentScope, currentWorkspaceId, withFollowed } from './aliases';
import { clonesApartFrom } from './clones';
import { allowedScopes, outOfBounds } from './confinement';
import { namedProject, type Project } from './project';

export const callerWorkspace = ({ store, caller }: Call): string | null =>
  currentScope(store.db, caller.workspace);

/** The project that a request names, as it was given. A key that is confined can name no other than its own. */
function projectIn(call: Call, { scope, workspace }: Scope): Project | undefined {
  if (scope === 'global' || scope === 'personal') return { workspace: scope === 'global' ? null : PERSONAL };
  if (!workspace?.trim()) return undefined;
  if (!call.caller.confined) return namedProject(call.store, workspace);
  if (workspace === callerWorkspace(call)) return call.caller;
  throw outOfBounds(call, []);
}

export interface Placement extends Scope {
  private?: boolean | undefined;
  type?: MemoryType | undefined;
  /** Where it goes if neither the request nor the caller has a project. By default the global scope. */
  without_project?: 'global' | 'personal' | undefined;
}

/** The project in which a new or moved memory is born. It follows no alias, since a row from a remote can make one. */
export function projectFor(call: Call, request: Placement): Project {
  const { store, caller } = call;
  const named = projectIn(call, request);
  const outside = { workspace: request.without_project === 'personal' ? PERSONAL : null };
  const project = named ?? (caller.workspace === null ? outside : caller);
  const allowed = allowedScopes(call);
  if (!allowed || allowed.includes(currentScope(store.db, project.workspace))) return project;
  // What is said in one project never goes to another for want of a choice.
  const [only, other] = allowed;
  if (!named && only !== undefined && other === undefined && (caller.workspace === null || only === PERSONAL))
    return { workspace: only };
  throw outOfBounds(call, allowed);
}

/** A preference is private unless it says otherwise. */
export const scopeIn = (workspace: ScopeId, request: Pick<Placement, 'private' | 'type'>): ScopeId =>
  (request.private ?? request.type === 'preference') ? privateScope(workspace) : workspace;

/** The workspaces that a project reads, its own first. */
export const workspacesReadBy = (db: Database, { workspace, alsoReads = [] }: Project): string[] => [
  ...new Set(
    [workspace ?? [], alsoReads].flat().flatMap((id) => withFollowed(db, currentWorkspaceId(db, id))),
  ),
];

function inScopes(column: string, scopes: readonly ScopeId[]): Clause {
  const ids = scopes.filter((scope) => scope !== null);
  const inWorkspace = `${column} IN (${ids.map(() => '?').join()})`;
  if (ids.length === scopes.length) return clause(inWorkspace, ...ids);
  return clause(ids.length ? `${column} IS NULL OR ${inWorkspace}` : `${column} IS NULL`, ...ids);
}

/** What other clones of a starter wrote in its workspace is no part of this project. */
function withoutOtherClones(db: Database, workspace: string, table: string): Clause | false {
  const apart = clonesApartFrom(db, workspace);
  return (
    apart.length > 0 &&
    clause(
      `+${table}.workspace IS ? OR +${table}.workspace IS NULL
       OR coalesce(${table}.fields ->> '$.created_by.clone', '') NOT IN (SELECT value FROM json_each(?))`,
      workspace,
      JSON.stringify(apart),
    )
  );
}

/** The project that a request reads. A client that may not see its own reads as if it had none. */
export function projectReadBy(call: Call, request: Scope, allowed = allowedScopes(call)): Project {
  const named = projectIn(call, request);
  const project = named ?? call.caller;
  if (!allowed || allowed.includes(currentScope(call.store.db, project.workspace))) return project;
  if (named) throw outOfBounds(call, allowed);
  return { workspace: null };
}

/** The memories that a request sees, as a condition on the table named `table`. */
export function scopeClause(call: Call, request: Scope, table = 'memories'): Clause {
  const { db } = call.store;
  const { scope } = request;
  const allowed = allowedScopes(call);
  // The plus keeps SQLite from choosing the workspace index, which rarely narrows anything.
  const column = `+${table}.workspace`;
  const seen = workspacesReadBy(db, projectReadBy(call, request, allowed));
  const [own] = seen;
  if (scope === 'all' || (own === undefined && scope === undefined))
    return allowed ? inScopes(column, allowed) : clause('TRUE');
  const scopes = own === undefined ? [null] : [...(scope === undefined ? [null] : []), ...seen];
  return allOf(
    inScopes(
      column,
      scopes.filter((each) => allowed?.includes(each) ?? true),
    ),
    own !== undefined && seen.length > 1 && withoutOtherClones(db, own, table),
  );
}

/** An id reaches a memory in any workspace, unless the caller is confined. */
export const canReach = (call: Call, workspace: string | null): boolean =>
  allowedScopes(call)?.includes(workspace) ?? true;

/** A link may not join two projects. */
export const mayLink = (db: Database, a: string | null, b: string | null): boolean =>
  a === null || b === null || a === b || withFollowed(db, a).includes(b) || withFollowed(db, b).includes(a);

/** By hand, a personal memory may be linked to any, and so may those that the caller's project reads together. */
export function mayLinkByHand({ store: { db }, caller }: Call, a: string | null, b: string | null): boolean {
  const seen: ScopeId[] = workspacesReadBy(db, caller);
  return mayLink(db, a, b) || [a, b].includes(PERSONAL) || (seen.includes(a) && seen.includes(b));
}

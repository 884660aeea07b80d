/** The scopes to which a caller is confined: a key to its workspace, and a client to what the person chose for it. */
import { LociError } from '../../../shared/errors';
import { clientIdOf } from '../../../shared/operations/clients';
import { PERSONAL } from '../../../shared/scopes';
import type { Call } from '../../kernel/call';
import type { ScopeId } from '../../kernel/keys';
import type { Database } from '../../platform/db/database';
import { readLocalState } from '../../platform/db/local-state';
import { writeLastingState } from '../../platform/ledger';
import { currentScope, withFollowed } from './aliases';

const KEY = 'client scopes';

/** By a known client's id, or else the name that it gives itself. A scope is a workspace's id or one of `SCOPE_WORDS`. */
export const readClientScopes = (db: Database): Map<string, string[]> => new Map(readLocalState(db, KEY));

/** With no scopes, the client is free again. */
export function saveClientScopes(db: Database, client: string, scopes: string[] | undefined): void {
  const chosen = readClientScopes(db);
  if (scopes) chosen.set(clientIdOf(client), scopes);
  else chosen.delete(clientIdOf(client));
  writeLastingState(db, KEY, [...chosen]);
}

/** Undefined if the caller may see everything. */
export function allowedScopes({ store: { db }, caller }: Call): ScopeId[] | undefined {
  if (caller.confined) return [currentScope(db, caller.workspace)];
  const chosen = caller.kind === 'client' && readClientScopes(db).get(clientIdOf(caller.client));
  if (!chosen) return undefined;
  const scopes = chosen.flatMap((scope): ScopeId[] => {
    if (scope === 'global' || scope === 'personal') return [scope === 'global' ? null : PERSONAL];
    const named = scope === 'project' ? [caller.workspace ?? [], caller.alsoReads ?? []].flat() : [scope];
    return named.flatMap((id) => withFollowed(db, currentScope(db, id) as string));
  });
  return [...new Set(scopes)];
}

export const isConfined = (call: Call): boolean => allowedScopes(call) !== undefined;

export function outOfBounds({ caller }: Call, allowed: readonly ScopeId[]): LociError {
  const names = allowed.map((scope) =>
    scope === null || scope === PERSONAL
      ? `scope "${scope ? 'personal' : 'global'}"`
      : `workspace "${scope}"`,
  );
  return new LociError(
    caller.confined
      ? {
          code: 'FORBIDDEN',
          message: 'This key is limited to one workspace.',
          remediation: 'Leave out `scope` and `workspace`, or use a key without that limit.',
        }
      : {
          code: 'FORBIDDEN',
          message: 'The user has confined this client to other scopes.',
          remediation: `${names.length ? `Use ${names.join(' or ')}, or ask` : 'Ask'} the user to change that under Settings → Clients.`,
        },
  );
}

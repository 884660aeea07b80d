import { isPrivateScope, type ScopeId } from '../../kernel/keys';
import type { Store } from '../../kernel/store';
import { ScopeGate } from './scope-gate';
import { GLOBAL } from './scopes';
import { isConnected, remoteState } from './settings';

/** The names of the teams that get what is born in the scope. */
export function audienceOf(store: Store, scope: ScopeId): string[] {
  const remote = isConnected(store) && !isPrivateScope(scope) && remoteState(store);
  return remote && remote.isTeam && new ScopeGate(store, remote).sends(scope ?? GLOBAL) ? ['team'] : [];
}

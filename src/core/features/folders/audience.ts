import { isPrivateScope, type ScopeId } from '../../kernel/keys';
import type { Store } from '../../kernel/store';
import { ScopeGate } from '../sync/scope-gate';
import { isConnected, remoteState } from '../sync/settings';

export function audienceOf(store: Store, scope: ScopeId): string[] {
  const remote = isConnected(store) && !isPrivateScope(scope) && remoteState(store);
  return remote && remote.isTeam && new ScopeGate(store, remote).sends(scope ?? 'global') ? ['team'] : [];
}

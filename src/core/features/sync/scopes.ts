/** Which scopes the person chose for a remote. */
import type { Store } from '../../kernel/store';
import { normalizeRemoteUrl } from '../../model/workspace/remote-url';
import { readLocalState } from '../../platform/db/local-state';
import { readVariable } from '../../platform/environment';
import { writeLastingState } from '../../platform/ledger';
import type { RemoteState, ScopeChoice } from './state';

export const GLOBAL = '';
export const NO_SCOPES: ScopeChoice = { listed: [], others: false };
const ALL_SCOPES: ScopeChoice = { listed: [], others: true };
const LATEST_KEY = 'sync.scopes';

function fromVariable(value: string): ScopeChoice {
  const names = value.split(',').map((name) => name.trim());
  const scopes = names
    .filter((name) => !['', 'all', 'none'].includes(name))
    .map((name) => (name === 'global' ? GLOBAL : (normalizeRemoteUrl(name) ?? name)));
  return { listed: scopes.map((scope) => [scope, true]), others: names.includes('all') };
}

/** A remote that is new to this device starts with the latest choice, unless it is a team's, which starts with none. */
const savedChoice = (remote: RemoteState): ScopeChoice =>
  remote.read('scopes') ??
  (remote.isTeam ? NO_SCOPES : (readLocalState(remote.db, LATEST_KEY) ?? ALL_SCOPES));

export function readScopeChoice({ environment }: Store, remote: RemoteState): ScopeChoice {
  const given = readVariable(environment.variables, 'LOCI_SYNC_SCOPES');
  return given ? fromVariable(given) : savedChoice(remote);
}

export function saveScopeChoice(remote: RemoteState, choice: ScopeChoice): void {
  remote.write('scopes', choice);
  writeLastingState(remote.db, LATEST_KEY, choice);
}

/** From its first sync on, a remote's choice is its own. */
export function settleScopeChoice(remote: RemoteState): void {
  if (!remote.read('scopes')) remote.write('scopes', savedChoice(remote));
}

/** What synced only because nobody had said otherwise stops, and is taken back from the remote. */
export function markTeam(remote: RemoteState): void {
  if (remote.isTeam) return;
  remote.write('team', true);
  const choice = remote.read('scopes');
  saveScopeChoice(remote, choice && !choice.others ? choice : NO_SCOPES);
  if (remote.read('position')) remote.move({ mustWithdraw: true });
}

export function extentOf({ listed, others }: ScopeChoice): 'all' | 'some' | 'none' {
  if (listed.some(([, synced]) => synced !== others)) return 'some';
  return others ? 'all' : 'none';
}

/** Which scopes the person chose for a remote. */
import { PERSONAL } from '../../../shared/scopes';
import type { Store } from '../../kernel/store';
import { normalizeRemoteUrl } from '../../model/workspace/remote-url';
import type { Database } from '../../platform/db/database';
import { readLocalState } from '../../platform/db/local-state';
import { writeLastingState } from '../../platform/ledger';
import { isUsedAsOwn, noteDevices } from './devices';
import { variableFor } from './remotes';
import type { RemoteState, ScopeChoice } from './state';

export const GLOBAL = '';
export const NO_SCOPES: ScopeChoice = { listed: [], others: false };
const ALL_SCOPES: ScopeChoice = { listed: [], others: true };
/** The mark of a team in format 1. */
export const UNNUMBERED_TEAM = 1;
const LATEST_KEY = 'sync.scopes';

const SCOPES_BY_WORD = new Map([
  ['global', GLOBAL],
  ['personal', PERSONAL],
]);

function fromVariable(value: string): ScopeChoice {
  const names = value.split(',').map((name) => name.trim());
  const scopes = names
    .filter((name) => !['', 'all', 'none'].includes(name))
    .map((name) => SCOPES_BY_WORD.get(name) ?? normalizeRemoteUrl(name) ?? name);
  return { listed: scopes.map((scope) => [scope, true]), others: names.includes('all') };
}

/** What is turned off for one remote of the person's own is off for the next, too. */
export const latestOwnChoice = (db: Database): ScopeChoice => readLocalState(db, LATEST_KEY) ?? ALL_SCOPES;
export const saveLatestOwnChoice = (db: Database, choice: ScopeChoice): void =>
  writeLastingState(db, LATEST_KEY, choice);

const savedChoice = (remote: RemoteState): ScopeChoice =>
  remote.read('scopes') ??
  (remote.isTeam || remote.read('afterTeam') ? NO_SCOPES : latestOwnChoice(remote.db));

export function readScopeChoice(store: Store, remote: RemoteState): ScopeChoice {
  const given = variableFor(store, remote.url, 'LOCI_SYNC_SCOPES');
  return given ? fromVariable(given) : savedChoice(remote);
}

export function saveScopeChoice(remote: RemoteState, choice: ScopeChoice): void {
  remote.write('scopes', choice);
  // A database that nobody has marked may still be a team's, if only some scopes were picked for it.
  if (!remote.isTeam && choice.others) saveLatestOwnChoice(remote.db, choice);
}

/**
 * From the end of its first pull, a remote's choice is its own. One in a team's place starts with none, unless
 * only the person's own devices have used it.
 */
export function settleScopeChoice(remote: RemoteState): void {
  if (remote.read('scopes')) return;
  if (remote.read('afterTeam') && !remote.isTeam && isUsedAsOwn(remote)) remote.write('afterTeam', undefined);
  remote.write('scopes', savedChoice(remote));
}

/** What synced only because nobody had said otherwise stops, and is taken back from the remote. */
export function markTeam(remote: RemoteState, mark = UNNUMBERED_TEAM): void {
  // Taken only once, so that no remote can later pass for another team's.
  if (mark > UNNUMBERED_TEAM && !remote.read('teamIds')) remote.write('teamIds', [mark]);
  if (remote.isTeam) return;
  remote.write('team', true);
  const choice = remote.read('scopes');
  saveScopeChoice(remote, choice && !choice.others ? choice : NO_SCOPES);
  if (!remote.read('position')) return;
  remote.move({ mustWithdraw: true });
  remote.compareAgain();
  noteDevices(remote, []);
}

export function extentOf({ listed, others }: ScopeChoice): 'all' | 'some' | 'none' {
  if (listed.some(([, synced]) => synced !== others)) return 'some';
  return others ? 'all' : 'none';
}

/** A database that comes where a team's was may be that team's new one, so it does not start with every scope. */
import type { Store } from '../../kernel/store';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { writeLastingState } from '../../platform/ledger';
import type { ConnectedRemote } from './remotes';
import { markTeam } from './scopes';
import { RemoteState } from './state';

const ENVIRONMENT_KEY = 'sync.environment';
const LEFT_KEY = 'sync.left_team';

/** What `TURSO_DATABASE_URL` named at the last sync, which other processes of this device may not be told. */
export const lastUrlInEnvironment = (db: Database): string | undefined => readLocalState(db, ENVIRONMENT_KEY);

function follow(earlier: RemoteState, next: RemoteState): void {
  if ((earlier.isTeam || earlier.read('afterTeam')) && !next.read('scopes')) next.write('afterTeam', true);
}

export function noteRemoteOfEnvironment({ db }: Store, { url, state }: ConnectedRemote): void {
  const earlier = lastUrlInEnvironment(db);
  if (earlier === url) return;
  db.write(() => {
    if (earlier !== undefined) follow(new RemoteState(db, earlier), state);
    writeLastingState(db, ENVIRONMENT_KEY, url);
  });
}

export function noteDisconnected({ name, url, state }: ConnectedRemote): void {
  if (!state.isTeam) return;
  writeLocalState(state.db, LEFT_KEY, { name, url });
  state.write('formerName', name);
}

/** One that is given another name than the team's had does not take its place. */
export function noteConnected(state: RemoteState, givenName: string | undefined): void {
  const { db } = state;
  const left = readLocalState<{ name: string; url: string }>(db, LEFT_KEY);
  if (!left || (givenName ?? left.name) !== left.name) return;
  follow(new RemoteState(db, left.url), state);
  writeLocalState(db, LEFT_KEY, undefined);
}

/** For a database that the person, or a move, puts in another's place. A team's scopes come along only with a move. */
export function inherit(state: RemoteState, earlier: RemoteState, { isMove }: { isMove: boolean }): void {
  if (earlier.isTeam) {
    state.write('teamIds', [...new Set([...earlier.teamIds, ...(state.read('teamIds') ?? [])])]);
    markTeam(state);
  }
  const scopes = earlier.read('scopes');
  if (scopes && (earlier.isTeam ? isMove : !state.isTeam)) state.write('scopes', scopes);
  state.write('schedule', earlier.read('schedule'));
  state.write('conversations', earlier.read('conversations'));
}

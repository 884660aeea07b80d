/** Who sees a memory, beside the person: the teams whose remotes get it. */
import type { Memory } from '../../../shared/memory';
import type { Output, OperationName } from '../../../shared/operations';
import { describeTakingBack } from '../../../shared/scopes';
import type { Around } from '../../kernel/call';
import { isPrivatePlace, parseKey, placeOf, type ScopeId } from '../../kernel/keys';
import { lastChange } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { findKey, nameOf } from '../../model/memory/names';
import { Database } from '../../platform/db/database';
import { isKnownToRemote } from './known-records';
import { nameFromUrl, remotesOf } from './remotes';
import { includes, ScopeGate } from './scope-gate';
import { RemoteState } from './state';
import { lastUrlInEnvironment } from './succession';

interface Team {
  name: string;
  state: RemoteState;
  gate: ScopeGate;
}

/** Also the one that another process of this device is given in its environment. */
function teamsOf(store: Store): Team[] {
  const remotes = remotesOf(store);
  const url = lastUrlInEnvironment(store.db);
  const isUnlisted = url !== undefined && !remotes.some((each) => each.url === url || each.isFromEnvironment);
  return [
    ...remotes,
    ...(isUnlisted ? [{ name: nameFromUrl(url, []), state: new RemoteState(store.db, url) }] : []),
  ]
    .filter(({ state }) => state.isTeam)
    .map(({ name, state }) => ({ name, state, gate: new ScopeGate(store, state) }));
}

/** The process that syncs may have `LOCI_SYNC_SCOPES`, so what it last let through counts too. */
const getsPlace = ({ state, gate }: Team, place: string): boolean => {
  const { outgoing } = state.position.gate ?? {};
  return gate.carries(place) || (!isPrivatePlace(place) && !!outgoing && includes(outgoing, place));
};

/** The names of the teams that get what is born in the scope. */
export const audienceOf = (store: Store, scope: ScopeId): string[] =>
  teamsOf(store).flatMap((team) => (getsPlace(team, placeOf(scope)) ? team.name : []));

function teamsWith(teams: readonly Team[], key: string | undefined): string[] {
  if (key === undefined) return [];
  const gets = (team: Team): boolean =>
    isKnownToRemote(team.state, key) ||
    (getsPlace(team, parseKey(key).place) &&
      !team.gate.isOfAnotherTeam({ kind: 'memory', id: key, cells: {} }));
  return teams.filter(gets).map(({ name }) => name);
}

export function listAudiences(store: Store): Output<'list_audiences'> {
  const teams = teamsOf(store);
  const scopes = teams.length
    ? store.db.column<string | null>('SELECT DISTINCT workspace FROM memories')
    : [];
  const audiences = scopes.map((workspace) => ({
    workspace,
    teams: teams.flatMap((team) => (getsPlace(team, placeOf(workspace)) ? team.name : [])),
  }));
  return { audiences: audiences.filter((audience) => audience.teams.length > 0) };
}

const WITH_A_MEMORY = new Set<OperationName>(['store_memory', 'get_memory', 'update_memory']);
const MAY_MOVE = new Set<OperationName>(['store_memory', 'update_memory', 'change_memories']);

function teamsLeft(db: Database, teams: readonly Team[], sinceChange: number): string[] {
  const retired = db.column<string>(
    `SELECT id FROM records WHERE change > ? AND +kind = 'memory' AND cells ->> '$.trashed[1].moved' NOT NULL`,
    [sinceChange],
  );
  const left = retired.flatMap((key) => {
    const remaining = teamsWith(teams, findKey(db, nameOf(db, key)));
    return teamsWith(teams, key).filter((name) => !remaining.includes(name));
  });
  return [...new Set(left)];
}

/** Adds to an answer who sees its memory, and says so when a move takes one back. */
export const withAudience: Around = async (call, name, input, proceed) => {
  const mayMove = MAY_MOVE.has(name) && (input.private ?? input.scope ?? input.workspace) !== undefined;
  if (!WITH_A_MEMORY.has(name) && !mayMove) return proceed(input);
  const before = mayMove ? lastChange(call.store.db) : 0;
  const output = (await proceed(input)) as Partial<Output<'change_memories'>> & { memory?: Memory };
  const { db } = call.store;
  const teams = teamsOf(call.store);
  const ids = teams.length ? (output.changed_ids ?? [output.memory?.id ?? '']) : [];
  output.shared_with = [...new Set(ids.flatMap((id) => teamsWith(teams, findKey(db, id))))];
  const left = mayMove && teams.length ? teamsLeft(db, teams, before) : [];
  if (left.length) call.emit({ type: 'notice', text: describeTakingBack(left) });
  if (output.changed_ids) output.taken_back_from = left;
  return output;
};

/** Who sees a memory, beside the person: the teams whose remotes get it. */
import type { Memory } from '../../../shared/memory';
import { operations, type OperationName, type Output } from '../../../shared/operations';
import { describeTakingBack, inQuotes } from '../../../shared/scopes';
import type { Around } from '../../kernel/call';
import { idInKey, isPrivatePlace, parseKey, placeOf, type ScopeId } from '../../kernel/keys';
import { keysWithId, lastChange } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { findKey, nameOf } from '../../model/memory/names';
import { isAllColleagues } from '../../model/memory/take-back';
import { WORKSPACES_OF_MEMORIES } from '../../model/workspace/identity';
import { teamsOfOtherDevices } from './devices';
import { isKnownToRemote } from './known-records';
import { nameFromUrl, remotesOf, type ConnectedRemote } from './remotes';
import { includes, ScopeGate } from './scope-gate';
import { RemoteState, remotesWith, type Places } from './state';
import { lastUrlInEnvironment } from './succession';

interface Team {
  name: string;
  getsPlace: (place: string) => boolean;
  /** Whether it has the memory's record, or will get it. */
  gets: (key: string) => boolean;
  /** Whether it has the record, and gets no more of its changes, since another team has written in it. */
  keepsEarlier?: (key: string) => boolean;
  isDisconnected?: boolean;
}

const isAmong = (places: Places | undefined, place: string): boolean =>
  !isPrivatePlace(place) && !!places && includes(places, place);

function connectedTeam(store: Store, { name, state }: Pick<ConnectedRemote, 'name' | 'state'>): Team {
  const gate = new ScopeGate(store, state);
  // The process that syncs may have `LOCI_SYNC_SCOPES`, so what it last let through counts too.
  const getsPlace = (place: string): boolean =>
    gate.carries(place) || isAmong(state.position.gate?.outgoing, place);
  const isHeldBack = (id: string): boolean => gate.isOfAnotherTeam({ kind: 'memory', id, cells: {} });
  return {
    name,
    getsPlace,
    gets: (key) => isKnownToRemote(state, key) || (getsPlace(parseKey(key).place) && !isHeldBack(key)),
    keepsEarlier: (key) => isHeldBack(key) && isKnownToRemote(state, key),
  };
}

/** Also one that another process is given in its environment, those of the person's other devices, and those that were left. */
function teamsOf(store: Store): Team[] {
  const { db } = store;
  const remotes = remotesOf(store);
  const url = lastUrlInEnvironment(db);
  const isUnlisted = url !== undefined && !remotes.some((each) => each.url === url || each.isFromEnvironment);
  const here = [
    ...remotes,
    ...(isUnlisted ? [{ name: nameFromUrl(url, []), state: new RemoteState(db, url) }] : []),
  ];
  const elsewhere = teamsOfOtherDevices(store).map(({ name, outgoing }): Team => {
    const getsPlace = (place: string): boolean => isAmong(outgoing, place);
    return { name, getsPlace, gets: (key) => getsPlace(parseKey(key).place) };
  });
  const left = remotesWith(db, 'formerName')
    .filter((state) => !here.some((each) => each.state.url === state.url))
    .map((state): Team => ({
      name: state.read('formerName') ?? state.url,
      getsPlace: () => false,
      gets: (key) => isKnownToRemote(state, key),
      isDisconnected: true,
    }));
  return [
    ...here.filter(({ state }) => state.hasOthers).map((each) => connectedTeam(store, each)),
    ...elsewhere,
    ...left,
  ];
}

const namesOf = (teams: readonly Team[]): string[] => [...new Set(teams.map(({ name }) => name))];

/** The names of the teams that get what is born in the scope. */
export const audienceOf = (store: Store, scope: ScopeId): string[] =>
  namesOf(teamsOf(store).filter((team) => team.getsPlace(placeOf(scope))));

const teamsWith = (teams: readonly Team[], key: string | undefined): Team[] =>
  teams.filter((team) => key !== undefined && team.gets(key));

export function listAudiences(store: Store): Output<'list_audiences'> {
  const teams = teamsOf(store);
  if (teams.length === 0) return { audiences: [] };
  const scopes = [
    ...store.db.column<null>('SELECT workspace FROM memories WHERE workspace IS NULL LIMIT 1'),
    ...store.db.column<string>(WORKSPACES_OF_MEMORIES),
  ];
  const audiences = scopes.map((workspace) => ({
    workspace,
    teams: namesOf(teams.filter((team) => team.getsPlace(placeOf(workspace)))),
  }));
  return { audiences: audiences.filter((audience) => audience.teams.length > 0) };
}

const WITH_A_MEMORY = new Set<OperationName>(['store_memory', 'get_memory', 'update_memory']);
const MAY_MOVE = new Set<OperationName>(['store_memory', 'update_memory', 'change_memories']);

/** What the moves since that change mean for the teams that they leave. */
function describeLeaving(
  store: Store,
  teams: readonly Team[],
  sinceChange: number,
): { takenFrom: string[]; notices: string[] } {
  const { db } = store;
  const retired = db.column<string>(
    `SELECT id FROM records WHERE change > ? AND +kind = 'memory' AND cells ->> '$.trashed[1].moved' NOT NULL`,
    [sinceChange],
  );
  const left = retired.flatMap((key) => {
    const remaining = teamsWith(teams, findKey(db, nameOf(db, key)));
    const family = keysWithId(db, 'memory', idInKey(key));
    return teamsWith(teams, key)
      .filter((team) => !remaining.includes(team))
      .map((team) => ({ team, isTheirs: isAllColleagues(store, family.filter(team.gets)) }));
  });
  const where = (test: (each: (typeof left)[number]) => boolean): string[] =>
    namesOf(left.filter(test).map(({ team }) => team));
  const takenFrom = where(({ team, isTheirs }) => !team.isDisconnected && !isTheirs);
  const trashedIn = where(({ team, isTheirs }) => !team.isDisconnected && isTheirs);
  const keptBy = where(({ team }) => !!team.isDisconnected).filter(
    (name) => ![...takenFrom, ...trashedIn].includes(name),
  );
  const notices = [
    takenFrom.length && describeTakingBack(takenFrom),
    trashedIn.length &&
      `What only colleagues wrote goes to the trash for ${inQuotes(trashedIn)}, where they can restore it.`,
    keptBy.length && `It stays with ${inQuotes(keptBy)} until you connect to that again.`,
  ];
  return { takenFrom, notices: notices.filter((text) => typeof text === 'string') };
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
  const keys = ids.flatMap((id) => findKey(db, id) ?? []);
  output.shared_with = namesOf(keys.flatMap((key) => teamsWith(teams, key)));
  const behind = operations[name].writes
    ? teams.filter((team) => team.keepsEarlier && keys.some(team.keepsEarlier))
    : [];
  if (behind.length)
    call.emit({
      type: 'notice',
      text: `This change does not reach ${inQuotes(namesOf(behind))}, since another team has written in the memory. Store a new one to tell both.`,
    });
  const { takenFrom = [], notices = [] } =
    mayMove && teams.length ? describeLeaving(call.store, teams, before) : {};
  for (const text of notices) call.emit({ type: 'notice', text });
  if (output.changed_ids) output.taken_back_from = takenFrom;
  return output;
};

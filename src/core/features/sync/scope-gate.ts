/**
 * Words go only where their author sent them. A record leaves for a remote if the person chose the scope
 * that it was born in, which its key tells. A workspace's alias can narrow that choice and never widens it,
 * since a git remote or a pulled row makes aliases. A team gets nothing private, and nothing of another team's.
 */
import { PERSONAL } from '../../../shared/scopes';
import { isErased, type StoredRecord } from '../../kernel/cells';
import { deviceOf } from '../../kernel/clock';
import { isPrivatePlace, parseKey, placeOf, UNKNOWN_PLACE, workspacePlace } from '../../kernel/keys';
import { keysOf, placesOf } from '../../kernel/kinds';
import { ownDevices } from '../../kernel/people';
import type { Store } from '../../kernel/store';
import { originsOf, teamsOfOrigins } from '../../model/origin';
import { aliasesOf, currentWorkspaceId, withFollowed } from '../../model/workspace/aliases';
import { isKnownToRemote } from './known-records';
import { extentOf, GLOBAL, readScopeChoice } from './scopes';
import type { Places, RemoteState } from './state';

const NAMED_WORKSPACES = `SELECT id FROM workspace_moves UNION SELECT moved_to FROM workspace_moves
  UNION SELECT id FROM workspace_follows`;

const placeOfScope = (scope: string): string => workspacePlace(placeOf(scope === GLOBAL ? null : scope));
export const includes = ({ all, exceptions }: Places, place: string): boolean =>
  exceptions.includes(workspacePlace(place)) !== all;

const isWider = (now: Places, before: Places): boolean =>
  (now.all && !before.all) ||
  [...now.exceptions, ...before.exceptions].some((place) => includes(now, place) && !includes(before, place));

/** Lives for one transaction, as the choice and the aliases can change between two. */
export class ScopeGate {
  /** Every scope may go. */
  readonly isOpen: boolean;
  /** The kinds that may not, whatever their scope. */
  readonly barredKinds: string[];
  private readonly isTeam: boolean;
  /** Set for a team, if words of other teams are here. */
  private readonly foreign: { teams: number[]; ownDevices: Set<string> } | undefined;
  private readonly listed: Map<string, boolean>;
  private readonly others: boolean;
  private readonly incoming: Places;
  private readonly outgoing: Places;

  constructor(
    private readonly store: Store,
    private readonly remote: RemoteState,
  ) {
    const choice = readScopeChoice(store, remote);
    const carriesAll = extentOf(choice) === 'all';
    this.isTeam = remote.hasOthers;
    this.isOpen = carriesAll && !this.isTeam;
    const takesAll = !this.isTeam && remote.read('conversations');
    this.barredKinds = [...store.kinds].flatMap(([kind, { staysOnDevice, isPrivate }]) =>
      (staysOnDevice && !takesAll) || (isPrivate && this.isTeam) ? kind : [],
    );
    const teams = remote.isTeam
      ? teamsOfOrigins(store.db).filter((team) => !remote.teamIds.includes(team))
      : [];
    this.foreign = teams.length ? { teams, ownDevices: ownDevices(store.db) } : undefined;
    this.listed = new Map(choice.listed);
    this.others = choice.others;
    const named = carriesAll
      ? []
      : [...new Set([PERSONAL, ...this.listed.keys(), ...store.db.column<string>(NAMED_WORKSPACES)])];
    const placesWhere = (test: (scope: string) => boolean): Places => {
      const exceptions = named.filter((scope) => test(scope) !== choice.others).map(placeOfScope);
      if (choice.others && !carriesAll) exceptions.push(UNKNOWN_PLACE);
      return { all: choice.others, exceptions: exceptions.sort() };
    };
    this.incoming = placesWhere((scope) => this.receives(scope));
    this.outgoing = placesWhere((scope) => this.sends(scope));
  }

  /** Whether what is written in the scope goes to the remote. */
  sends(scope: string): boolean {
    // A folder that moves, or gains a remote, goes on syncing between the person's own devices.
    const inherits = !this.remote.isTeam && currentWorkspaceId(this.store.db, scope) === scope;
    return this.receives(scope) && (this.listed.get(scope) ?? (this.others || inherits));
  }

  /** Whether what is born in the place goes to the remote. */
  carries(place: string): boolean {
    return !(this.isTeam && isPrivatePlace(place)) && includes(this.outgoing, place);
  }

  /** Whether another team's remote brought words that the record, or one that it hangs on, holds. */
  isOfAnotherTeam(record: StoredRecord): boolean {
    const { foreign, store } = this;
    if (!foreign) return false;
    const keys = keysOf(store.kinds, record);
    return [...keys, ...(record.kind === 'relationship' ? [record.id] : [])]
      .flatMap((key) => originsOf(store.db, key))
      .some(({ team, device }) => foreign.teams.includes(team) && !foreign.ownDevices.has(device));
  }

  /** The places that this gate lets through, and whether they are more or fewer than at the last look. */
  compare(): { gate: { incoming: Places; outgoing: Places }; isWider: boolean; isNarrower: boolean } {
    const { incoming, outgoing } = this;
    const before = this.remote.position.gate ?? { incoming, outgoing };
    return {
      gate: { incoming, outgoing },
      isWider: isWider(incoming, before.incoming) || isWider(outgoing, before.outgoing),
      isNarrower: isWider(before.outgoing, outgoing),
    };
  }

  mayArrive(record: StoredRecord): boolean {
    if (this.isPrivateToTeam(record)) return false;
    // A marker still clears what arrived while that was allowed.
    if (this.barredKinds.includes(record.kind) && (this.isTeam || !isErased(record.cells))) return false;
    if (this.isOpen || placesOf(this.store, record).every((place) => includes(this.incoming, place)))
      return true;
    // A colleague's folder that became a chosen repository brings its memories along, but never one of this device's.
    const movedTo = record.kind === 'workspace' ? record.cells.moved_to?.[1] : undefined;
    return (
      typeof movedTo === 'string' &&
      this.receives(movedTo) &&
      !this.listed.has(record.id) &&
      !this.store.db.value('SELECT 1 FROM memories WHERE workspace = ?', [record.id])
    );
  }

  mayLeave(record: StoredRecord): boolean {
    // A marker holds no words, and clears the remote of what it got while that was allowed.
    if (isErased(record.cells) && isKnownToRemote(this.remote, record.id))
      return !this.isErasedInAnotherTeam(record);
    if (this.barredKinds.includes(record.kind)) return false;
    if (this.isOpen) return true;
    if (this.isPrivateToTeam(record) || this.isOfAnotherTeam(record)) return false;
    const keys = keysOf(this.store.kinds, record);
    const isThere = (place: string): boolean =>
      includes(this.incoming, place) &&
      keys.some((key) => parseKey(key).place === place) &&
      keys.every((key) => parseKey(key).place !== place || isKnownToRemote(this.remote, key));
    return placesOf(this.store, record).every((place) => includes(this.outgoing, place) || isThere(place));
  }

  private isErasedInAnotherTeam({ id, cells }: StoredRecord): boolean {
    const { foreign, store } = this;
    const eraser = deviceOf(cells.erased?.[0] ?? '');
    if (!foreign || foreign.ownDevices.has(eraser)) return false;
    return originsOf(store.db, id).some(
      ({ team, device }) => device === eraser && foreign.teams.includes(team),
    );
  }

  private isPrivateToTeam(record: StoredRecord): boolean {
    return this.isTeam && keysOf(this.store.kinds, record).some((key) => isPrivatePlace(parseKey(key).place));
  }

  /** Where two workspaces have become one, off beats on. One that follows another is off if that is. */
  private receives(scope: string): boolean {
    // What is personal was once global, and follows that choice until it has its own.
    if (scope === GLOBAL || scope === PERSONAL)
      return this.listed.get(scope) ?? this.listed.get(GLOBAL) ?? this.others;
    const { db } = this.store;
    const said = (id: string): boolean[] =>
      [id, ...aliasesOf(db, id)].flatMap((name) => this.listed.get(name) ?? []);
    const current = currentWorkspaceId(db, scope);
    if (said(current).length) return said(current).every(Boolean);
    return this.others && withFollowed(db, current).flatMap(said).every(Boolean);
  }
}

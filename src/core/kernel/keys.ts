/**
 * A key names a record for good, on every device: `ID~PLACE[.SOURCE][+GENERATION]`. It holds where the
 * record was born, so two things with one id are one only if they were born the same, and the scope of
 * a row is known from its name alone. What hangs on one record is named `KEY` or `KEY@…`.
 */
import { PERSONAL } from '../../shared/scopes';
import { shortHash } from './ids';

const KEY = /^(.*)~([\da-f]{10}p?)(?:\.([\da-f]{12}))?(?:\+([1-9]\d{0,8}))?$/s;

/** A workspace's id, null for the global scope, or the private side of either. */
export type ScopeId = string | null;

const PRIVATE = ':private:';

export const isPrivateScope = (scope: ScopeId): boolean => scope === PERSONAL || !!scope?.startsWith(PRIVATE);

export const privateScope = (scope: ScopeId): ScopeId =>
  isPrivateScope(scope) ? scope : PRIVATE + (scope ?? '');

/** The workspace that lists what is born in the scope. */
export const workspaceOfScope = (scope: ScopeId): ScopeId =>
  scope?.startsWith(PRIVATE) ? scope.slice(PRIVATE.length) || null : scope;

export interface KeyParts {
  id: string;
  place: string;
  /** Set where the id means something only within the file that brought it. */
  source?: string | undefined;
  /** Rises when a key is taken, or its record erased. */
  generation?: number;
}

/** For what format 1 wrote without noting its scope. It syncs only where every scope does. */
export const UNKNOWN_PLACE = '0000000000';

/** A private place says so by itself, so that a team's gate needs no list of them. */
export const placeOf = (scope: ScopeId): string =>
  shortHash(['place', workspaceOfScope(scope)], 10) + (isPrivateScope(scope) ? 'p' : '');

export const isPrivatePlace = (place: string): boolean => place.endsWith('p');

/** The place of the workspace that a place belongs to. */
export const workspacePlace = (place: string): string => place.slice(0, 10);

export const privatePlace = (place: string): string => `${workspacePlace(place)}p`;

export const formatKey = ({ id, place, source, generation }: KeyParts): string =>
  `${id}~${place}${source ? `.${source}` : ''}${generation ? `+${generation}` : ''}`;

export const makeKey = (id: string, scope: ScopeId, source?: string): string =>
  formatKey({ id, place: placeOf(scope), source: source && shortHash(['source', source], 12) });

export const isKey = (text: string): boolean => KEY.test(text);

export function parseKey(key: string): KeyParts & { generation: number } {
  const [, id = key, place = UNKNOWN_PLACE, source, generation = 0] = KEY.exec(key) ?? [];
  return { id, place, source, generation: Number(generation) };
}

export const idInKey = (key: string): string => parseKey(key).id;

export function nextGeneration(key: string): string {
  const parts = parseKey(key);
  return formatKey({ ...parts, generation: parts.generation + 1 });
}

/** The same for all the records that a memory's moves have made. */
export function familyOf(key: string): string {
  const { id, source = '' } = parseKey(key);
  return `${source} ${id}`;
}

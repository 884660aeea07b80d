/** Which project a text names. */
import { PERSONAL } from '../../../shared/scopes';
import type { Call } from '../../kernel/call';
import { workspaceName, WORKSPACES_OF_MEMORIES } from './identity';
import { canReach } from './scope';

const LEAST_NAME_LENGTH = 3;

/** With spaces around each word, so that only whole ones match. */
const spaced = (text: string): string =>
  ` ${text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()} `;

export interface NamedWorkspace {
  id: string;
  name: string;
}

export const knownProjects = (call: Call): NamedWorkspace[] =>
  call.store.db
    .column<string>(WORKSPACES_OF_MEMORIES)
    .filter((id) => id !== PERSONAL && canReach(call, id))
    .map((id) => ({ id, name: workspaceName(call.store.db, id) }))
    .filter(({ name }) => spaced(name).trim().length >= LEAST_NAME_LENGTH);

/** "api-gateway" names that project and not "api". Undefined if it names none, or several. */
export function projectNamedIn(
  projects: readonly NamedWorkspace[],
  text: string,
): NamedWorkspace | undefined {
  const words = projects.length ? spaced(text) : '';
  const named = projects.filter(({ name }) => words.includes(spaced(name)));
  const [only, other] = named.filter(
    ({ name }) =>
      !named.some((longer) => longer.name.length > name.length && spaced(longer.name).includes(spaced(name))),
  );
  return other ? undefined : only;
}

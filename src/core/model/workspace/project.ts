/** The project that a client, a hook or a command works in. */
import { existsSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, sep } from 'node:path';
import { PERSONAL } from '../../../shared/scopes';
import type { Caller } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { expandPath, readVariable, type Variables } from '../../platform/environment';
import { currentWorkspaceId } from './aliases';
import { findCheckout, findWorktree, superprojectsOf, type Checkout } from './checkout';
import { cloneOf } from './clones';
import {
  enterCheckout,
  enterPlainFolder,
  holdsMemories,
  identifyWorkspace,
  isPath,
  workspacesNamed,
} from './identity';

export type Project = Pick<Caller, 'workspace' | 'folder' | 'alsoReads' | 'clone' | 'gitAuthor'>;

export interface Whereabouts {
  /** The folders that the client says it works in. */
  named?: readonly string[];
  /** Where the process was started, which may be anywhere. */
  cwd?: string;
}

const NO_PROJECT: Project = { workspace: null };

const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : path);
const homeOf = (variables: Variables): string => realPath(expandPath('~', variables));

/** A client that was started in no project names the home folder, or one above it. */
export function canBeProject(folder: string, variables: Variables): boolean {
  if (!isAbsolute(folder)) return false;
  const path = realPath(folder);
  const holdsHome = (homeOf(variables) + sep).startsWith(path + sep);
  return !holdsHome && dirname(path) !== path && path !== realPath(tmpdir());
}

/** A repository of dotfiles in the home folder is not the project of every folder below. */
export function checkoutOf(folder: string, variables: Variables): Checkout | null {
  const checkout = findCheckout(folder, variables);
  return checkout?.root === homeOf(variables) && realPath(folder) !== checkout.root ? null : checkout;
}

function inCheckout(store: Store, checkout: Checkout, found: string): Project {
  const parents = superprojectsOf(checkout, store.environment.variables);
  const folder = realPath(found);
  const own = process.cwd();
  const alsoReads = [
    ...parents.map((parent) => enterCheckout(store, parent)),
    ...[checkout, ...parents].flatMap(({ upstream }) => upstream ?? []),
  ];
  return {
    workspace: enterCheckout(store, checkout),
    folder: own.startsWith(folder + sep) && findWorktree(own)?.root === checkout.root ? own : folder,
    alsoReads,
    clone: cloneOf(checkout),
    gitAuthor: checkout.author,
  };
}

/** The project that a request or `LOCI_WORKSPACE` names, by id, name, URL or folder. */
export function namedProject(store: Store, given: string): Project {
  // Models send a scope's word here, and a workspace of that name would go to teams.
  const word = given.trim().toLowerCase();
  if (
    (word === 'personal' || word === 'global') &&
    workspacesNamed(store.db, word).every((id) => id === PERSONAL)
  )
    return { workspace: word === 'global' ? null : PERSONAL };
  const { variables } = store.environment;
  const folder = isPath(given) ? expandPath(given, variables) : undefined;
  const checkout = folder && findCheckout(folder, variables);
  return checkout ? inCheckout(store, checkout, folder) : { workspace: identifyWorkspace(store, given) };
}

/** The nearest plain folder around this one that is a workspace already. */
function knownFolderAround(store: Store, folder: string): string | undefined {
  if (!canBeProject(folder, store.environment.variables)) return undefined;
  const isKnown = holdsMemories(store, currentWorkspaceId(store.db, folder));
  return isKnown ? folder : knownFolderAround(store, dirname(folder));
}

/** `LOCI_WORKSPACE`, else the first repository among the folders, else a plain one that is named or known. */
export function detectProject(store: Store, { named = [], cwd }: Whereabouts): Project {
  const { variables } = store.environment;
  const override = readVariable(variables, 'LOCI_WORKSPACE');
  if (override) return namedProject(store, override);
  for (const folder of named.length || !cwd ? named : [cwd]) {
    const checkout = checkoutOf(folder, variables);
    if (checkout) return inCheckout(store, checkout, folder);
  }
  const plain = named.length
    ? named.find((folder) => existsSync(folder) && canBeProject(folder, variables))
    : cwd && knownFolderAround(store, realPath(cwd));
  if (!plain) return NO_PROJECT;
  const folder = realPath(plain);
  const around = knownFolderAround(store, dirname(folder));
  return { workspace: enterPlainFolder(store, folder), folder, ...(around && { alsoReads: [around] }) };
}

/** A checkout may get another remote while its client runs. One that is gone keeps the workspace that it had. */
export function redetectProject(store: Store, whereabouts: Whereabouts, earlier: Project): Project {
  const override = readVariable(store.environment.variables, 'LOCI_WORKSPACE');
  if (override && !isPath(override)) return earlier;
  const project = detectProject(store, whereabouts);
  return project.clone === undefined ? earlier : project;
}

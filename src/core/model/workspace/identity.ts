/** Which workspace a checkout, a folder, a URL or a name means. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { LociError } from '../../../shared/errors';
import { defaultWorkspaceName, PERSONAL } from '../../../shared/scopes';
import { nextStamp } from '../../kernel/clock';
import { shortHash } from '../../kernel/ids';
import { putRecords } from '../../kernel/put';
import { readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { expandPath } from '../../platform/environment';
import { readGlobalGitConfig } from '../../platform/git-config';
import { logFailure } from '../../platform/log';
import { currentWorkspaceId, FOLLOWS } from './aliases';
import { findCheckout, type Checkout } from './checkout';
import { isKnownClone, noteClone } from './clones';
import { repositoryId } from './remote-url';

export const isPath = (given: string): boolean => /^([~./\\$%"']|[a-z]:[\\/]|file:)/i.test(given);
const isBareName = (id: string): boolean => !/[\\/]/.test(id);

/** It steps from one to the next in the index, and so takes no longer in a large store. */
export const WORKSPACES_OF_MEMORIES = `WITH RECURSIVE found (workspace) AS (
    SELECT min(workspace) FROM memories
    UNION ALL SELECT (SELECT min(workspace) FROM memories WHERE memories.workspace > found.workspace) FROM found WHERE workspace NOT NULL)
  SELECT workspace FROM found WHERE workspace NOT NULL`;

export const WORKSPACES_IN_USE = `${WORKSPACES_OF_MEMORIES}
  UNION SELECT coalesce((SELECT moved_to FROM workspace_moves WHERE workspace_moves.id = workspace), workspace) FROM conversations WHERE workspace NOT NULL`;

export function workspaceName(db: Database, id: string): string {
  const given = readCells(db, 'workspace', id)?.name?.[1];
  return typeof given === 'string' && given ? given : defaultWorkspaceName(id);
}

export const holdsMemories = ({ db }: Store, id: string): boolean =>
  db.value(
    'SELECT 1 FROM memories WHERE workspace = ?1 UNION ALL SELECT 1 FROM conversations WHERE workspace = ?1',
    [id],
  ) !== undefined;

/** The workspaces in use that go by the name, or did before they were renamed. */
export const workspacesNamed = (db: Database, name: string): string[] =>
  db
    .column<string>(WORKSPACES_IN_USE)
    .filter((id) =>
      [workspaceName(db, id), defaultWorkspaceName(id)].some(
        (its) => its.toLowerCase() === name.toLowerCase(),
      ),
    );

function recordAlias(store: Store, from: string, to: string): void {
  const stamp = nextStamp(store);
  putRecords(store, [
    { kind: 'workspace', id: to, cells: { moved_to: [stamp, null] } },
    { kind: 'workspace', id: from, cells: { moved_to: [stamp, to] } },
  ]);
}

/** A path is one checkout's own. A remote is other clones' too, so it stays what it is. */
function recordSuccession(store: Store, checkout: Checkout, from: string, to: string): void {
  const isOwn = from === checkout.path || (isAbsolute(from) && !existsSync(from));
  if (isOwn || from === checkout.writtenRemote) return recordAlias(store, from, to);
  const stamp = nextStamp(store);
  const cells = { [FOLLOWS + from]: [stamp, true], moved_to: [stamp, null] } as const;
  putRecords(store, [{ kind: 'workspace', id: to, cells }]);
}

/** A workspace that was named from outside before its repository was seen, unless it has been joined or split since. */
function namesakeOf(store: Store, id: string): string | undefined {
  const { db } = store;
  const name = defaultWorkspaceName(id);
  const spellings = [
    name,
    name.toLowerCase(),
    name.toUpperCase(),
    name.replace(/^./, (first) => first.toUpperCase()),
  ];
  const bare = db.value<string>('SELECT workspace FROM memories WHERE workspace IN (?, ?, ?, ?)', spellings);
  if (!bare || bare === id || readCells(db, 'workspace', bare)?.moved_to) return undefined;
  return workspacesNamed(db, name).every((other) => other === id || other === bare) ? bare : undefined;
}

/** A store that cannot be written can still be read, and the next start notes the same. */
function tryNoting({ db }: Store, note: () => void): void {
  try {
    db.write(note);
  } catch (error) {
    if (!(error instanceof LociError)) throw error;
    logFailure('noting a workspace', error);
  }
}

/** For the id of a project that someone works in. */
function enterWorkspace(store: Store, id: string): string {
  const namesake = namesakeOf(store, id);
  if (namesake) tryNoting(store, () => recordAlias(store, namesake, id));
  return id;
}

/** A folder with no repository keeps its memories when it is renamed or moved on its disk. */
export function enterPlainFolder(store: Store, path: string): string {
  const { ino, birthtimeNs } = statSync(path, { bigint: true });
  // A deleted folder's inode is given out again, so without a time of birth it says nothing.
  const key = birthtimeNs > 0 ? `folder/${ino}-${birthtimeNs}` : undefined;
  const earlier = key && readLocalState<string>(store.db, key);
  if (key && earlier !== path)
    tryNoting(store, () => {
      if (earlier && !existsSync(earlier) && holdsMemories(store, currentWorkspaceId(store.db, earlier)))
        recordAlias(store, earlier, path);
      writeLocalState(store.db, key, path);
    });
  return enterWorkspace(store, path);
}

/** Notices that a checkout gained or changed its remote, or moved, and keeps its earlier memories in sight. */
export function enterCheckout(store: Store, checkout: Checkout): string {
  const { db } = store;
  const id = checkout.remote ?? checkout.path;
  const byFile = `checkout/${checkout.fileIdentity}`;
  const byLog = `checkout/${shortHash([checkout.firstLogEntry], 16)}`;
  const isNew = readLocalState(db, byFile) !== id;
  // Clones that were made in the same second have the same log.
  const lacksLog = checkout.firstLogEntry !== '' && readLocalState(db, byLog) === undefined;
  if (!isNew && !lacksLog && isKnownClone(db, checkout)) return enterWorkspace(store, id);

  tryNoting(store, () => {
    const sameLog = readLocalState<string>(db, byLog);
    // A copy has the same log, so that counts as a move only when the earlier folder is gone.
    const movedFrom = sameLog && isAbsolute(sameLog) && !existsSync(sameLog) ? sameLog : undefined;
    const ownIds = [checkout.path, checkout.writtenRemote ?? id].filter((each) => holdsMemories(store, each));
    const before = readLocalState<string>(db, byFile);
    for (const earlier of isNew ? [before === checkout.path ? undefined : before, movedFrom, ...ownIds] : [])
      if (earlier && currentWorkspaceId(db, earlier) !== currentWorkspaceId(db, id))
        recordSuccession(store, checkout, earlier, id);
    writeLocalState(db, byFile, id);
    if (checkout.firstLogEntry) writeLocalState(db, byLog, id);
    noteClone(store, checkout, id);
  });
  return enterWorkspace(store, id);
}

function findByName({ db }: Store, name: string): string | undefined {
  const matches = workspacesNamed(db, name).filter((id) => id !== PERSONAL);
  if (matches.includes(name)) return name;
  if (matches.length <= 1) return matches[0];
  throw new LociError({
    code: 'INVALID_INPUT',
    message: `${matches.length} workspaces have that name.`,
    remediation: `Name one by its id: ${matches.join(', ')}.`,
    context: { parameter: 'workspace' },
  });
}

/** `acme/api` is `github.com/acme/api`, in whatever case, if no other workspace ends so. */
function findByEnding({ db }: Store, ending: string): string | undefined {
  const wanted = `/${ending.toLowerCase()}`;
  const [only, other] = db
    .column<string>(WORKSPACES_IN_USE)
    .filter((id) => `/${id.toLowerCase()}`.endsWith(wanted));
  return other === undefined ? only : undefined;
}

/** The id of a workspace given as an id, a folder, a remote URL or a name. An unknown name is a new workspace. */
export function identifyWorkspace(store: Store, given: string): string {
  const { variables } = store.environment;
  if (isPath(given)) {
    const folder = expandPath(given, variables);
    const checkout = findCheckout(folder, variables);
    if (checkout) return enterCheckout(store, checkout);
    return existsSync(folder) ? realpathSync(folder) : folder;
  }
  const url = given.includes(':') && repositoryId(given, readGlobalGitConfig(variables), variables);
  const id = url || given.trim();
  if (holdsMemories(store, id)) return id;
  return (isBareName(id) ? findByName(store, id) : !url && findByEnding(store, id)) || id;
}

/** The same by the id that it has now, which is how its memories are listed. */
export const resolveWorkspace = (store: Store, given: string): string =>
  currentWorkspaceId(store.db, identifyWorkspace(store, given));

/**
 * Clones of one starter share its workspace until each gets a remote of its own. Each new workspace goes on
 * reading the old one, and leaves out what other clones wrote there. A memory notes its clone as it is stored.
 */
import { nextStamp } from '../../kernel/clock';
import { shortHash } from '../../kernel/ids';
import { putRecords } from '../../kernel/put';
import { readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { aliasesOf, currentWorkspaceId, withFollowed } from './aliases';
import { findCheckout, type Checkout } from './checkout';

/** Of a workspace's record: true for a clone that came to it, and false for one that stayed apart. */
const CLONE = 'clone/';

interface KnownClone {
  path: string;
  /** The workspaces that it has had, the present one last. */
  ids: string[];
}

export const cloneOf = ({ fileIdentity }: Checkout): string => shortHash(['clone', fileIdentity], 10);

export const isKnownClone = (db: Database, checkout: Checkout): boolean =>
  readLocalState(db, CLONE + cloneOf(checkout)) !== undefined;

const knownClones = (db: Database): [clone: string, known: KnownClone][] =>
  db
    .all<{ key: string; value: string }>(`SELECT key, value FROM local_state WHERE key GLOB '${CLONE}*'`)
    .map(({ key, value }) => [key.slice(CLONE.length), JSON.parse(value) as KnownClone]);

/** The nearest workspace that says anything of a clone decides. */
export function clonesApartFrom(db: Database, workspace: string): string[] {
  const hasCome = new Map<string, boolean>();
  for (const id of withFollowed(db, workspace).flatMap((each) => [each, ...aliasesOf(db, each)]))
    for (const [name, [, value]] of Object.entries(readCells(db, 'workspace', id) ?? {}))
      if (name.startsWith(CLONE) && !hasCome.has(name) && value !== null) hasCome.set(name, value === true);
  return [...hasCome].flatMap(([name, came]) => (came ? [] : name.slice(CLONE.length)));
}

export function foldersOfClones(db: Database, clones: readonly string[]): string[] {
  return clones.flatMap((clone) => readLocalState<KnownClone>(db, CLONE + clone)?.path ?? []);
}

/** The folders on this device that had the workspace when they were last seen. */
export const clonesOf = (db: Database, workspace: string): string[] =>
  knownClones(db).flatMap(([, { path, ids }]) =>
    currentWorkspaceId(db, ids.at(-1) as string) === workspace ? path : [],
  );

function mark(store: Store, id: string, clone: string, hasCome: boolean): void {
  const held = readCells(store.db, 'workspace', id)?.[CLONE + clone]?.[1];
  if (held === true || held === hasCome) return;
  putRecords(store, [{ kind: 'workspace', id, cells: { [CLONE + clone]: [nextStamp(store), hasCome] } }]);
}

/** Call inside a write transaction, once the checkout is known to have this workspace. */
export function noteClone(store: Store, checkout: Checkout, id: string): void {
  const { db, environment } = store;
  const own = cloneOf(checkout);
  const earlier = readLocalState<KnownClone>(db, CLONE + own)?.ids.filter((each) => each !== id) ?? [];
  writeLocalState(db, CLONE + own, { path: checkout.path, ids: [...earlier, id] } satisfies KnownClone);

  const current = currentWorkspaceId(db, id);
  for (const follower of db.column<string>('SELECT DISTINCT id FROM workspace_follows')) {
    const [itself, ...followed] = withFollowed(db, currentWorkspaceId(db, follower));
    if (itself !== current && followed.includes(current)) mark(store, follower, own, false);
  }

  const followed = withFollowed(db, current).slice(1);
  if (followed.length === 0) return;
  mark(store, id, own, true);
  const isFollowed = (each: string): boolean => followed.includes(currentWorkspaceId(db, each));
  for (const [clone, { path, ids }] of knownClones(db)) {
    if (clone === own || !ids.some(isFollowed)) continue;
    const found = findCheckout(path, environment.variables);
    const isThere = found !== null && cloneOf(found) === clone;
    const present = isThere ? (found.remote ?? found.path) : (ids.at(-1) as string);
    // One that was deleted while it had the old remote was most likely this project's earlier clone.
    if (present !== id && (isThere || !isFollowed(present))) mark(store, id, clone, false);
  }
}

/**
 * A workspace that is known by its path moves when the folder does, or gains a remote: the old id becomes an
 * alias. A remote is shared with other clones, so one that changes makes a new workspace, which follows the
 * old: it still reads that one's memories, and writes its own.
 */
import type { StoredRecord } from '../../kernel/cells';
import { workspaceOfScope, type ScopeId } from '../../kernel/keys';
import type { Database } from '../../platform/db/database';

export const FOLLOWS = 'follows/';

/** Follows a workspace's moves to the id that it has now. */
export function currentWorkspaceId(db: Database, id: string): string {
  const trail = [id];
  for (let at = id; ; trail.push(at)) {
    const next = db.value<string>('SELECT moved_to FROM workspace_moves WHERE id = ?', [at]);
    if (next === undefined) return at;
    // Two devices can move a workspace in opposite directions; every device then picks the same end.
    if (trail.includes(next)) return trail.slice(trail.indexOf(next)).sort()[0] ?? at;
    at = next;
  }
}

/** The workspace that lists what is born in the scope. */
export function currentScope(db: Database, scope: ScopeId): ScopeId {
  const workspace = workspaceOfScope(scope);
  return workspace === null ? null : currentWorkspaceId(db, workspace);
}

export function aliasesOf(db: Database, id: string): string[] {
  return db
    .column<string>('SELECT id FROM workspace_moves')
    .filter((alias) => alias !== id && currentWorkspaceId(db, alias) === id);
}

/** The workspace and those that it follows, by their present ids. */
export function withFollowed(db: Database, id: string): string[] {
  const pairs = db.value('SELECT 1 FROM workspace_follows')
    ? db.all<{ id: string; earlier: string }>('SELECT id, earlier FROM workspace_follows')
    : [];
  const reached = new Set([id]);
  for (const at of reached)
    for (const pair of pairs)
      if (currentWorkspaceId(db, pair.id) === at) reached.add(currentWorkspaceId(db, pair.earlier));
  return [...reached];
}

const followedBy = ({ cells }: StoredRecord): string[] =>
  Object.keys(cells).flatMap((name) =>
    name.startsWith(FOLLOWS) && cells[name]?.[1] ? name.slice(FOLLOWS.length) : [],
  );

export function workspacesNamedBy(record: StoredRecord): string[] {
  const movedTo = record.cells.moved_to?.[1];
  return [record.id, ...(typeof movedTo === 'string' ? [movedTo] : []), ...followedBy(record)];
}

/** Returns the keys of the memories whose workspace may have changed with it. */
export function projectWorkspace(db: Database, record: StoredRecord): string[] {
  const { id, cells } = record;
  const before = currentWorkspaceId(db, id);
  const movedTo = cells.moved_to?.[1];
  if (typeof movedTo === 'string') db.run('REPLACE INTO workspace_moves VALUES (?, ?)', [id, movedTo]);
  else db.run('DELETE FROM workspace_moves WHERE id = ?', [id]);
  db.run('DELETE FROM workspace_follows WHERE id = ?', [id]);
  for (const earlier of followedBy(record))
    db.run('INSERT INTO workspace_follows VALUES (?, ?)', [id, earlier]);
  if (currentWorkspaceId(db, id) === before) return [];
  return db.column<string>('SELECT key FROM memories WHERE workspace = ?', [before]);
}

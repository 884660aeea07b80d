/** The window stands in no checkout. To show what a client is given in a project, it borrows the client's. */
import { existsSync } from 'node:fs';
import type { Store } from '../../kernel/store';
import { currentWorkspaceId } from '../../model/workspace/aliases';
import { clonesOf } from '../../model/workspace/clones';
import { namedProject, type Project } from '../../model/workspace/project';

/** That of the workspace's last conversation, or else any that a client has worked in on this device. */
export function lastCheckout(store: Store, workspace: string): Project | undefined {
  const { db } = store;
  const current = currentWorkspaceId(db, workspace);
  const talkedIn = db.column<string>(
    `SELECT folder FROM conversations WHERE workspace = ? AND folder NOT NULL
     GROUP BY folder ORDER BY max((SELECT max(row) FROM turns WHERE session = conversations.id)) DESC`,
    [workspace],
  );
  for (const folder of new Set([...talkedIn, ...clonesOf(db, current)])) {
    const there = existsSync(folder) ? namedProject(store, folder) : undefined;
    if (there?.workspace && currentWorkspaceId(db, there.workspace) === current) return { ...there, folder };
  }
  return undefined;
}

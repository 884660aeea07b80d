/** Listing, renaming, joining and splitting workspaces. Each is one edit of their records, and moves no memory's words. */
import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import { PERSONAL, SCOPE_WORDS } from '../../../shared/scopes';
import { shorten } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import type { StoredRecord } from '../../kernel/cells';
import { beginEdit } from '../../kernel/edit';
import { tidyName } from '../../kernel/people';
import { putRecords } from '../../kernel/put';
import { readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { filterClause } from '../../model/memory/filter';
import { aliasesOf, currentWorkspaceId, FOLLOWS, withFollowed } from '../../model/workspace/aliases';
import {
  holdsMemories,
  isPath,
  resolveWorkspace,
  workspaceName,
  workspacesNamed,
} from '../../model/workspace/identity';
import { remotesOf } from '../sync/remotes';
import { ScopeGate } from '../sync/scope-gate';

type Changed = Output<'rename_workspace'>;

const invalid = (message: string, remediation: string): LociError =>
  new LociError({ code: 'INVALID_INPUT', message, remediation, context: { parameter: 'workspace' } });

export function listWorkspaces(
  call: Call,
  { with_conversations }: ParsedInput<'list_workspaces'>,
): Output<'list_workspaces'> {
  const { db } = call.store;
  const { sql, params } = filterClause(call, { scope: 'all' });
  const rows = db.all<{ id: string | null; memories: number }>(
    `SELECT workspace AS id, count(*) AS memories FROM memories WHERE ${sql} GROUP BY 1 ORDER BY 2 DESC, 1`,
    params,
  );
  const counts = new Map(rows.map(({ id, memories }) => [id, memories]));
  // A checkout whose remote has just changed has a workspace that is still empty.
  const others = [
    'SELECT id FROM workspace_follows',
    ...(with_conversations ? ['SELECT DISTINCT workspace FROM conversations WHERE workspace NOT NULL'] : []),
  ];
  for (const id of call.caller.kind === 'person' ? others.flatMap((query) => db.column<string>(query)) : [])
    if (!counts.has(currentWorkspaceId(db, id))) counts.set(currentWorkspaceId(db, id), 0);
  return {
    workspaces: [...counts].flatMap(([id, memories]) =>
      id === null
        ? []
        : {
            id,
            name: workspaceName(db, id),
            aliases: aliasesOf(db, id),
            follows: withFollowed(db, id).slice(1),
            memories,
          },
    ),
    global_memories: counts.get(null) ?? 0,
  };
}

/** A slip in a name must not pass for a new workspace. An id or a folder may be one. */
export function requireWorkspace(store: Store, given: string, { mayBeNew = false } = {}): string {
  const id = resolveWorkspace(store, given);
  if (id === PERSONAL)
    throw invalid('The personal scope is no workspace.', 'Move its memories, or name a workspace.');
  const isKnown = holdsMemories(store, id) || readCells(store.db, 'workspace', id) !== undefined;
  if (isKnown || (mayBeNew && /[\\/]/.test(id))) return id;
  throw invalid(`No workspace is named “${shorten(given, 80)}”.`, '`loci workspaces` lists them.');
}

function edit(call: Call, id: string, changes: [workspace: string, cell: string, value: unknown][]): Changed {
  const { store } = call;
  const made = beginEdit(call);
  const records = changes.map(([workspace, cell, value]): StoredRecord => ({
    kind: 'workspace',
    id: workspace,
    cells: { [cell]: [made.stamp, value] },
  }));
  putRecords(store, records, made);
  return { workspace: { id, name: workspaceName(store.db, id) }, changeset_id: call.id };
}

export function renameWorkspace(call: Call, { workspace, name }: ParsedInput<'rename_workspace'>): Changed {
  const { store } = call;
  return store.db.write(() => {
    const id = requireWorkspace(store, workspace);
    const isReserved = SCOPE_WORDS.some((word) => word === name.toLowerCase());
    if (isReserved || isPath(name) || workspacesNamed(store.db, name).some((other) => other !== id))
      throw invalid(
        'That name means another scope, or a folder.',
        'Choose another, or join the two workspaces.',
      );
    return edit(call, id, [[id, 'name', tidyName(name) || null]]);
  });
}

/** One workspace has one choice for each remote, so a join would otherwise start or stop some sync unasked. */
function checkSyncedAlike(store: Store, from: string, into: string): void {
  for (const { name, state } of remotesOf(store)) {
    const gate = new ScopeGate(store, state);
    if (gate.sends(from) !== gate.sends(into))
      throw invalid(
        `Only one of the two syncs with “${name}”.`,
        'Turn both on or both off under the scopes that sync, then join them.',
      );
  }
}

export function joinWorkspaces(call: Call, input: ParsedInput<'join_workspaces'>): Changed {
  const { store } = call;
  return store.db.write(() => {
    const from = requireWorkspace(store, input.workspace);
    const into = requireWorkspace(store, input.into, { mayBeNew: true });
    if (from === into) throw invalid('These are one workspace already.', 'Name two different ones.');
    checkSyncedAlike(store, from, into);
    return edit(call, into, [[from, 'moved_to', into]]);
  });
}

export function splitWorkspace(
  call: Call,
  { workspace, part: given }: ParsedInput<'split_workspace'>,
): Changed {
  const { store } = call;
  const { db } = store;
  return db.write(() => {
    const id = requireWorkspace(store, workspace);
    const aliases = aliasesOf(db, id);
    const follows = db
      .all<{ id: string; earlier: string }>('SELECT id, earlier FROM workspace_follows')
      .filter((pair) => currentWorkspaceId(db, pair.id) === id);
    const parts = [...new Set([...aliases, ...follows.map(({ earlier }) => earlier)])];
    const [part, other] = parts.includes(given)
      ? [given]
      : parts.filter((each) => workspaceName(db, each).toLowerCase() === given.toLowerCase());
    if (part === undefined || other !== undefined)
      throw invalid(
        'The workspace has no such part.',
        parts.length
          ? `Name one of: ${parts.join(', ')}.`
          : 'To part its memories, move some to another workspace.',
      );
    return edit(call, part, [
      ...(aliases.includes(part) ? [[part, 'moved_to', null] as [string, string, null]] : []),
      ...follows
        .filter(({ earlier }) => earlier === part)
        .map((pair): [string, string, null] => [pair.id, FOLLOWS + part, null]),
    ]);
  });
}

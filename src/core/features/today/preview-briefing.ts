import { existsSync } from 'node:fs';
import { operations, type Output, type ParsedInput } from '../../../shared/operations';
import { MCP_NAMES } from '../../../shared/operations/clients';
import type { Call, Caller } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { currentWorkspaceId } from '../../model/workspace/aliases';
import { namedProject, type Project } from '../../model/workspace/project';
import { HOOK_BRIEFING_TOKENS } from '../hooks/brief';
import { catchUp } from '../recall/catch-up';
import { getBriefing, NO_MEMORIES } from '../review/briefing';

/** Its checkout says which other workspaces it reads and which files are gone, so that of its last conversation is used. */
function projectOf(store: Store, workspace: string): Project & Pick<Caller, 'folder'> {
  const { db } = store;
  const folder = db
    .column<string>(
      `SELECT folder FROM conversations WHERE workspace = ? AND folder NOT NULL
       GROUP BY folder ORDER BY max((SELECT max(row) FROM turns WHERE session = conversations.id)) DESC`,
      [workspace],
    )
    .find((each) => existsSync(each));
  const there = folder && namedProject(store, folder);
  const isSame =
    there && there.workspace && currentWorkspaceId(db, there.workspace) === currentWorkspaceId(db, workspace);
  return isSame ? { ...there, folder } : namedProject(store, workspace);
}

export async function previewBriefing(
  call: Call,
  { workspace, client, by_hook }: ParsedInput<'preview_briefing'>,
): Promise<Output<'preview_briefing'>> {
  await catchUp(call.store);
  const project = workspace === null ? { workspace } : projectOf(call.store, workspace);
  const caller: Caller = {
    ...project,
    kind: 'client',
    client: MCP_NAMES[client],
    session: 'preview',
    readOnly: true,
  };
  const request = operations.get_briefing.input.parse(by_hook ? { max_tokens: HOOK_BRIEFING_TOKENS } : {});
  const { text, memories, estimated_tokens } = await getBriefing({ ...call, caller }, request);
  if (by_hook && text === NO_MEMORIES) return { lines: [], estimated_tokens: 0 };

  // A section has a line for each of its memories, in their order.
  let unnamed: string[] = [];
  const lines = text.split('\n').map((line) => {
    if (line.startsWith('## '))
      unnamed = memories.flatMap(({ id, section }) => (`## ${section}` === line ? id : []));
    return { text: line, memory_id: line.startsWith('- ') ? unnamed.shift() : undefined };
  });
  return { lines, estimated_tokens };
}

import { operations, type Output, type ParsedInput } from '../../../shared/operations';
import { MCP_NAMES } from '../../../shared/operations/clients';
import type { Call, Caller } from '../../kernel/call';
import { namedProject } from '../../model/workspace/project';
import { lastCheckout } from '../code/last-checkout';
import { HOOK_BRIEFING_TOKENS } from '../hooks/brief';
import { catchUp } from '../recall/catch-up';
import { getBriefing, NO_MEMORIES } from '../review/briefing';

export async function previewBriefing(
  call: Call,
  { workspace, client, by_hook }: ParsedInput<'preview_briefing'>,
): Promise<Output<'preview_briefing'>> {
  const { store } = call;
  await catchUp(store);
  // Its checkout says which other workspaces it reads, and which files are gone.
  const project =
    workspace === null ? { workspace } : (lastCheckout(store, workspace) ?? namedProject(store, workspace));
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

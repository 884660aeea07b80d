import { randomUUID } from 'node:crypto';
import { ProtocolError, ProtocolErrorCode, type CallToolResult } from '@modelcontextprotocol/server';
import type { CallOptions } from '../core/loci';
import { logFailure } from '../core/platform/log';
import { toFailure, type Failure } from '../shared/errors';
import type { Run } from '../shared/operations';
import { shorten } from '../shared/title';
import { readArguments } from './arguments';
import { lines } from './cards';
import { Observation } from './observe-call';
import type { Tool } from './tool';

/** A client's way into the core. */
export type Connection = (options?: CallOptions) => Run;

function findTool(tools: readonly Tool[], listed: readonly Tool[], name: string): Tool {
  const tool = tools.find((each) => each.name === name);
  if (tool) return tool;
  throw new ProtocolError(
    ProtocolErrorCode.InvalidParams,
    `There is no tool named ${JSON.stringify(shorten(name, 60))}. Use one of: ${listed.map((each) => each.name).join(', ')}.`,
  );
}

/** A peer's profile answers as the peer does, so only one that recommends tools names a next step. */
function advisableAmong(listed: readonly Tool[]): string[] {
  const names = listed.map(({ name }) => name);
  return names.includes('recommend_tools') ? names : [];
}

/** An unknown tool is a protocol error. Any other failure is an answer that the model can read and act on. */
export async function callTool(
  tools: readonly Tool[],
  connect: () => Promise<Connection>,
  request: { name: string; arguments?: Record<string, unknown> | undefined },
  listed: readonly Tool[] = tools.filter(({ extended }) => !extended),
  signal?: AbortSignal,
): Promise<CallToolResult> {
  const notices: string[] = [];
  let observation: Observation | undefined;
  const tool = findTool(tools, listed, request.name);
  const report = async (failure?: Failure): Promise<void> => {
    const advice = await observation?.report(request, tool, { failure, advisable: advisableAmong(listed) });
    if (advice) notices.push(advice);
  };
  try {
    const connection = await connect();
    observation = new Observation(
      connection({
        id: randomUUID(),
        signal,
        onEvent: (event) => event.type === 'notice' && notices.push(event.text),
      }),
    );
    const { args, ignored, repaired } = readArguments(tool, request.arguments);
    for (const name of repaired)
      notices.push(
        `\`${name}\` ended in the markup of a tool call. Loci took that off, and read any arguments in it.`,
      );
    if (ignored.length) notices.push(`Unknown arguments were ignored: ${shorten(ignored.join(', '), 200)}.`);
    const { text, structured } = await tool.call(observation.run, args, listed);
    await report();
    return {
      // Notices are blocks of their own, because some clients parse the first one as JSON.
      content: [text, ...notices].map((each) => ({ type: 'text', text: each })),
      structuredContent: notices.length ? { ...structured, notices } : structured,
    };
  } catch (thrown) {
    const error = toFailure(thrown);
    if (!observation) logFailure('opening the store', thrown);
    await report(error);
    const own = tool.fail?.(error);
    const blocks = own
      ? [own.text, ...notices]
      : [lines(`${error.code}: ${error.message} ${error.remediation}`, ...notices)];
    return {
      isError: true,
      content: blocks.map((text) => ({ type: 'text', text })),
      structuredContent: own?.structured ?? { error },
    };
  }
}

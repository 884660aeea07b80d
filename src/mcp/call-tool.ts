import type { CallToolResult } from '@modelcontextprotocol/server';
import { LociError, toFailure } from '../shared/errors';
import type { Remark } from '../shared/events';
import type { Run } from '../shared/operations';
import { shorten } from '../shared/title';
import { readArguments } from './arguments';
import { lines } from './cards';
import type { Tool } from './tool';

/** A client's way into the core. */
export type Connection = (onRemark?: (remark: Remark) => void) => Run;

function findTool(tools: readonly Tool[], name: string): Tool {
  const tool = tools.find((each) => each.name === name);
  if (tool) return tool;
  throw new LociError({
    code: 'INVALID_INPUT',
    message: `There is no tool named ${JSON.stringify(shorten(name, 60))}.`,
    remediation: `Use one of: ${tools.map((each) => each.name).join(', ')}.`,
  });
}

/** Never throws: a failure is an answer that the model can read and act on. */
export async function callTool(
  tools: readonly Tool[],
  connect: () => Promise<Connection>,
  request: { name: string; arguments?: Record<string, unknown> | undefined },
): Promise<CallToolResult> {
  const notices: string[] = [];
  try {
    const tool = findTool(tools, request.name);
    const { args, ignored } = readArguments(tool, request.arguments);
    if (ignored.length) notices.push(`Unknown arguments were ignored: ${shorten(ignored.join(', '), 200)}.`);
    const run = (await connect())((remark) => remark.type === 'notice' && notices.push(remark.text));
    const { text, structured } = await tool.call(run, args);
    return {
      // Notices are blocks of their own, because some clients parse the first one as JSON.
      content: [text, ...notices].map((each) => ({ type: 'text', text: each })),
      structuredContent: notices.length ? { ...structured, notices } : structured,
    };
  } catch (thrown) {
    const error = toFailure(thrown);
    const text = lines(`${error.code}: ${error.message} ${error.remediation}`, ...notices);
    return { isError: true, content: [{ type: 'text', text }], structuredContent: { error } };
  }
}

/** The view that shows a recall inside the conversation: its page, and the tools that it calls. */
import { readFile } from 'node:fs/promises';
import { RESOURCE_MIME_TYPE } from '@modelcontextprotocol/ext-apps/server';
import type { CallToolResult, ReadResourceResult } from '@modelcontextprotocol/server';
import * as z from 'zod';
import { builtFile } from '../core/platform/built-files';
import { VIEW_TOOLS, type ViewAnswer } from '../shared/app-view';
import { failureSchema, LociError, toOutcome } from '../shared/errors';
import type { OperationName } from '../shared/operations';
import { parseInput } from '../shared/parse-input';
import { callTool, type Connection } from './call-tool';
import { operationTool } from './tool';
import type { ViewTool } from './view-support';

/** It declares no policy, so the host's strictest holds: no network, and nothing but the page itself. */
export async function readView(uri: string): Promise<ReadResourceResult> {
  const text = await readFile(builtFile('cli', 'view.html'), 'utf8');
  return { contents: [{ uri, mimeType: RESOURCE_MIME_TYPE, text, _meta: { ui: { prefersBorder: true } } }] };
}

/** As a tool's call, so that Activity lists it and can undo it. */
async function write(
  connection: Connection,
  name: OperationName,
  input: Record<string, unknown>,
): Promise<unknown> {
  const tool = operationTool(name, { answer: (structured) => ({ text: '', structured }) });
  const { isError, structuredContent } = await callTool([tool], () => Promise.resolve(connection), {
    name,
    arguments: input,
  });
  if (isError) throw new LociError(z.object({ error: failureSchema }).parse(structuredContent).error);
  return structuredContent;
}

export async function callViewTool(
  name: ViewTool,
  args: unknown,
  { connect, readOnly = false }: { connect: () => Promise<Connection>; readOnly: boolean | undefined },
): Promise<CallToolResult> {
  const outcome = await toOutcome(async () => {
    const request = z.object({
      operation: z.enum(VIEW_TOOLS[name]),
      input: z.record(z.string(), z.unknown()),
    });
    const { operation, input } = parseInput(request, args);
    const connection = await connect();
    // A rating is of the model's recall.
    if (operation === 'give_feedback') return write(connection, operation, input);
    const apart: Connection = (options) => connection({ ...options, inView: true });
    return name === 'view_write' ? write(apart, operation, input) : apart()(operation, input as never);
  });
  const structuredContent: ViewAnswer = { ...outcome, read_only: readOnly };
  const text = outcome.ok ? 'Done.' : outcome.error.message;
  return { content: [{ type: 'text', text }], structuredContent, isError: !outcome.ok };
}

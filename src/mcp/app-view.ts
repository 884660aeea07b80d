/** The view that shows a recall inside the conversation: its page, and the tools that it calls. */
import { readFile } from 'node:fs/promises';
import { RESOURCE_MIME_TYPE, RESOURCE_URI_META_KEY } from '@modelcontextprotocol/ext-apps/server';
import type { CallToolResult, ReadResourceResult, Tool as ListedTool } from '@modelcontextprotocol/server';
import * as z from 'zod';
import { builtFile } from '../core/platform/built-files';
import { VIEW_TOOLS, type ViewAnswer } from '../shared/app-view';
import { failureSchema, LociError, toOutcome } from '../shared/errors';
import type { OperationName } from '../shared/operations';
import { parseInput } from '../shared/parse-input';
import { VERSION } from '../shared/version';
import { callTool, type Connection } from './call-tool';
import { describeTool } from './list-tools';
import { operationTool, type Tool } from './tool';

type ViewTool = keyof typeof VIEW_TOOLS;

/** A host may keep the page for as long as its address stays. */
const VIEW_URI = `ui://loci/recall-${VERSION}.html`;

export const isViewTool = (name: string): name is ViewTool => Object.hasOwn(VIEW_TOOLS, name);

const requestOf = (name: ViewTool) =>
  z.object({ operation: z.enum(VIEW_TOOLS[name]), input: z.record(z.string(), z.unknown()) });

/** Marks the tools whose answers the view shows, and adds its own, which the host keeps from the model. */
export function withView(listed: ListedTool[], tools: readonly Tool[], readOnly = false): ListedTool[] {
  const shown = new Set(tools.flatMap(({ name, hasView }) => (hasView ? name : [])));
  const marks = { ui: { resourceUri: VIEW_URI }, [RESOURCE_URI_META_KEY]: VIEW_URI };
  const own = (name: ViewTool, effect: Tool['effect'], description: string): ListedTool => ({
    ...describeTool({ name, description, effect, input: requestOf(name) }),
    _meta: { ui: { visibility: ['app'] } },
  });
  return [
    ...listed.map((tool) => (shown.has(tool.name) ? { ...tool, _meta: { ...tool._meta, ...marks } } : tool)),
    own('view_read', 'reads', 'Reads the memories that the view shows.'),
    ...(readOnly ? [] : [own('view_write', 'changes', 'Saves what the user corrects or rates in the view.')]),
  ];
}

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
    const { operation, input } = parseInput(requestOf(name), args);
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

import {
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  ProtocolError,
  ProtocolErrorCode,
  Server,
  type ClientCapabilities,
  type Implementation,
  type InputRequiredResult,
  type ServerContext,
} from '@modelcontextprotocol/server';
import { VIEW_DATA_KEY } from '../shared/app-view';
import { toFailure, type ErrorCode } from '../shared/errors';
import { HOOK_TOOL } from '../shared/hook-events';
import type { Run } from '../shared/operations';
import { shorten } from '../shared/title';
import { VERSION } from '../shared/version';
import { callTool, type Connection } from './call-tool';
import { answerHook } from './hook-tool';
import { describeTool } from './list-tools';
import { questionForRoots, readRoots } from './roots';
import type { Profile } from './tool';
import { isViewTool, isViewUri, showsViews, withView } from './view-support';

/** Given both, these show their model the JSON alone, which is longer, and has neither the quoting nor the hints. */
const SHOWS_ONLY_JSON = /^(claude-code|codex(-mcp-client)?|Visual Studio Code( - Insiders)?)$/i;

/** The request is at fault. Any other failure is Loci's, or its machine's. */
const CALLERS_FAULTS: readonly ErrorCode[] = [
  'INVALID_INPUT',
  'INVALID_MEMORY_ID',
  'INVALID_RELATION_TYPE',
  'VALIDATION_FAILED',
  'LIMIT_EXCEEDED',
  'MEMORY_NOT_FOUND',
  'RELATION_NOT_FOUND',
  'FORBIDDEN',
];

export interface ClientFacts {
  name: string;
  /** The folders that the client says it works in. */
  roots: string[];
}

export interface ServerOptions {
  profile: Profile;
  extended?: boolean;
  readOnly?: boolean;
  /** It runs beside its client, so it answers its hooks and can make use of its roots. */
  startedByClient?: boolean;
  /** For a transport on which a request does not know its client's capabilities. */
  clientShowsViews?: boolean;
  /** Called at the first request that needs the store, and again when the client's roots change. */
  connect: (client: ClientFacts) => Promise<Connection>;
}

function clientName(server: Server, context: ServerContext): string {
  const envelope = context.mcpReq.envelope as Record<string, Implementation | undefined> | undefined;
  return shorten((envelope?.[CLIENT_INFO_META_KEY] ?? server.getClientVersion())?.name || 'mcp', 100);
}

const invalid = (message: string, data?: unknown): ProtocolError =>
  new ProtocolError(ProtocolErrorCode.InvalidParams, message, data);

function decodeParts(parts: string[], uri: string): string[] {
  try {
    return parts.map(decodeURIComponent);
  } catch {
    throw invalid('The URI has a % that escapes nothing. Write it as %25.', { uri });
  }
}

/** An MCP server over the core, for any transport. */
export function createMcpServer({
  profile,
  extended,
  readOnly,
  startedByClient,
  clientShowsViews,
  connect,
}: ServerOptions): Server {
  const { instructions, resources = [], prompts = [] } = profile;
  const server = new Server(
    { name: 'loci', title: 'Loci', version: VERSION },
    { instructions, capabilities: { tools: {}, resources: {}, prompts: {} } },
  );

  let connection: Promise<Connection> | undefined;
  async function open(context: ServerContext): Promise<Connection> {
    try {
      return await connect({ name: clientName(server, context), roots: await readRoots(server, context) });
    } catch (error) {
      // The user may put it right, so the next request tries again.
      connection = undefined;
      throw error;
    }
  }
  const connected = (context: ServerContext): Promise<Connection> => (connection ??= open(context));
  const question = (context: ServerContext): InputRequiredResult | undefined =>
    startedByClient && !connection ? questionForRoots(context) : undefined;
  server.setNotificationHandler('notifications/roots/list_changed', () => (connection = undefined));

  /** Resources and prompts have no error result, so their failures are protocol errors. */
  async function orProtocolError<Result>(
    context: ServerContext,
    work: (run: Run) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await work((await connected(context))({ signal: context.mcpReq.signal }));
    } catch (thrown) {
      const error = toFailure(thrown);
      const { InvalidParams, InternalError } = ProtocolErrorCode;
      const code = CALLERS_FAULTS.includes(error.code) ? InvalidParams : InternalError;
      throw new ProtocolError(code, `${error.message} ${error.remediation}`, error);
    }
  }

  const listedTools = profile.tools.filter(
    (tool) => (extended || !tool.extended) && (!readOnly || tool.effect === 'reads'),
  );
  const getsTextAlone = (context: ServerContext): boolean =>
    !!profile.speaksToModels && SHOWS_ONLY_JSON.test(clientName(server, context));
  function getsView(context: ServerContext): boolean {
    const envelope = context.mcpReq.envelope as Record<string, ClientCapabilities | undefined> | undefined;
    const isShown =
      clientShowsViews ||
      showsViews(envelope?.[CLIENT_CAPABILITIES_META_KEY] ?? server.getClientCapabilities());
    return isShown && listedTools.some(({ hasView }) => hasView);
  }
  server.setRequestHandler('tools/list', (_request, context) => {
    const tools = listedTools.map((tool) =>
      describeTool(getsTextAlone(context) ? { ...tool, output: undefined } : tool),
    );
    return { tools: getsView(context) ? withView(tools, listedTools, readOnly) : tools };
  });
  server.setRequestHandler('tools/call', async ({ params }, context) => {
    const asked = question(context);
    if (asked) return asked;
    if (params.name === HOOK_TOOL && startedByClient)
      return answerHook(() => connected(context), params.arguments ?? {});
    if (isViewTool(params.name) && getsView(context))
      return (await import('./app-view')).callViewTool(params.name, params.arguments, {
        connect: () => connected(context),
        readOnly,
      });
    const result = await callTool(
      profile.tools,
      () => connected(context),
      params,
      listedTools,
      context.mcpReq.signal,
    );
    if (!getsTextAlone(context)) return result;
    const { structuredContent, ...text } = result;
    const isShown =
      getsView(context) && listedTools.some(({ name, hasView }) => hasView && name === params.name);
    return isShown ? { ...text, _meta: { [VIEW_DATA_KEY]: structuredContent } } : text;
  });

  const listed = resources.map(({ name, description, uri }) => ({
    name,
    description,
    uri,
    mimeType: 'application/json',
  }));
  server.setRequestHandler('resources/list', () => ({
    resources: listed
      .map((each) => ({ ...each, uri: each.uri.replace(/\{\?.*/, '') }))
      .filter(({ uri }) => !uri.includes('{')),
  }));
  server.setRequestHandler('resources/templates/list', () => ({
    resourceTemplates: listed
      .filter(({ uri }) => uri.includes('{'))
      .map(({ uri, ...each }) => ({ ...each, uriTemplate: uri })),
  }));
  server.setRequestHandler('resources/read', async ({ params: { uri } }, context) => {
    if (isViewUri(uri) && getsView(context)) return (await import('./app-view')).readView(uri);
    const [path = '', query] = uri.split('?');
    const resource = resources.find(({ pattern }) => pattern.test(path));
    if (!resource)
      throw invalid(`There is no such resource. Use one of: ${listed.map((each) => each.uri).join(', ')}`, {
        uri,
      });
    const asked = question(context);
    if (asked) return asked;
    const parts = decodeParts(resource.pattern.exec(path)?.slice(1) ?? [], uri);
    const value = await orProtocolError(context, (run) =>
      resource.read(run, parts, new URLSearchParams(query)),
    );
    return { contents: [{ uri, mimeType: 'application/json', text: JSON.stringify(value) }] };
  });

  server.setRequestHandler('prompts/list', () => ({ prompts: prompts.map(({ get, ...prompt }) => prompt) }));
  server.setRequestHandler('prompts/get', async ({ params }, context) => {
    const prompt = prompts.find(({ name }) => name === params.name);
    if (!prompt) throw invalid('There is no such prompt.');
    const asked = question(context);
    if (asked) return asked;
    const text = await orProtocolError(context, (run) => prompt.get(run, params.arguments ?? {}));
    return { messages: [{ role: 'user', content: { type: 'text', text } }] };
  });
  return server;
}

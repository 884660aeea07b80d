/** MCP over Streamable HTTP. Every request stands alone and shows its key, so a revocation holds at once. */
import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { toNodeHandler } from '@modelcontextprotocol/node';
import {
  CLIENT_INFO_META_KEY,
  createMcpHandler,
  isInitializeRequest,
  isJSONRPCNotification,
  isJSONRPCRequest,
} from '@modelcontextprotocol/server';
import * as z from 'zod';
import type { Caller } from '../core/kernel/call';
import { shortHash } from '../core/kernel/ids';
import { APP_CALLER, type Host } from '../core/host/host';
import { logFailure } from '../core/platform/log';
import type { Connection } from '../mcp/call-tool';
import { PROFILE_NAMES, PROFILES } from '../mcp/profiles';
import { createMcpServer, type ServerOptions } from '../mcp/server';
import { showsViews } from '../mcp/view-support';
import { LociError, toFailure } from '../shared/errors';
import { MAX_NESTING_DEPTH } from '../shared/limits';
import type { Run } from '../shared/operations';
import type { AccessKey } from '../shared/operations/access';
import { isNestedTooDeeply, parseInput } from '../shared/parse-input';
import { AuditTrail } from './audit-trail';
import { bearerOf, readJsonBody } from './guards';
import { RateLimiter } from './rate-limit';
import { sendRefusal } from './respond';

const ENDPOINT = '/mcp';
const SESSION_HEADER = 'mcp-session-id';
/** An older client names its capabilities only once, so the id of its session carries this one. */
const SHOWS_VIEWS = '.views';
/** A tool's arguments lie this deep in a batch of JSON-RPC messages. */
const ENVELOPE_DEPTH = 3;

const querySchema = z.object({
  profile: z.enum(PROFILE_NAMES).default('loci'),
  extended: z.enum(['', 'true', 'false']).default('false'),
});

function checkNesting(body: unknown): void {
  if (!isNestedTooDeeply(body, -ENVELOPE_DEPTH)) return;
  throw new LociError({
    code: 'LIMIT_EXCEEDED',
    message: `The request is nested more than ${MAX_NESTING_DEPTH} levels deep.`,
    remediation: 'Flatten it, or send the deep part as text.',
  });
}

/**
 * The session only tells apart the clients that share a key, for merging their edits. It grants nothing. Revision
 * 2026-07-28 has none, which leaves a client's address and what it says of itself.
 */
function callerOf(key: AccessKey, request: IncomingMessage, body: unknown): Caller {
  const session = String(request.headers[SESSION_HEADER] ?? '').slice(0, 64);
  const info = isJSONRPCRequest(body) ? body.params?._meta?.[CLIENT_INFO_META_KEY] : undefined;
  return {
    kind: 'client',
    client: key.name,
    session: `${key.prefix}/${session || shortHash([request.socket.remoteAddress, info], 16)}`,
    sharesSession: !session,
    workspace: key.workspace,
    confined: key.workspace !== null,
    readOnly: key.read_only,
    hasKey: true,
  };
}

export class McpEndpoint {
  private readonly run: Run;
  private readonly audit: AuditTrail;
  private readonly limiter = new RateLimiter();
  /** The requests being answered, by session and id. */
  private readonly running = new Map<string, AbortController>();

  constructor(private readonly host: Host) {
    this.run = host.as(APP_CALLER);
    this.audit = new AuditTrail(this.run);
  }

  /** Never throws. `checkAddress` is the listener's check of Host and Origin. */
  async handle(
    request: IncomingMessage,
    response: ServerResponse,
    checkAddress: (request: IncomingMessage) => void,
  ): Promise<void> {
    let source = request.socket.remoteAddress ?? 'unknown';
    try {
      checkAddress(request);
      const given = bearerOf(request) ?? '';
      const key = await this.run('admit_key', { key: given });
      source = key.name;
      this.limiter.spend(key, 1, response);
      const body = request.method === 'POST' ? await readJsonBody(request) : undefined;
      checkNesting(body);
      if (Array.isArray(body) && body.length > 1) this.limiter.spend(key, body.length - 1, response);
      // Again, since a client can take its time over the body.
      await this.run('admit_key', { key: given, count_use: true });
      if (isInitializeRequest(body))
        response.setHeader(
          SESSION_HEADER,
          randomUUID() + (showsViews(body.params.capabilities) ? SHOWS_VIEWS : ''),
        );
      await this.serve(callerOf(key, request, body), request, response, body);
    } catch (error) {
      const failure = toFailure(error);
      // These messages are Loci's own, and quote nothing of the request.
      this.audit.note(failure, ENDPOINT, String(failure.context?.key_name ?? source), failure.message);
      sendRefusal(response, error);
    }
  }

  close(): Promise<void> {
    return this.audit.flush();
  }

  private async serve(
    caller: Caller,
    request: IncomingMessage,
    response: ServerResponse,
    body: unknown,
  ): Promise<void> {
    const query = parseInput(
      querySchema,
      Object.fromEntries(new URLSearchParams(request.url?.split('?')[1])),
    );
    const signal = this.followCancellation(caller, response, body);
    const options: ServerOptions = {
      profile: (await PROFILES[query.profile]()).profile,
      extended: query.extended !== 'false',
      readOnly: caller.readOnly,
      clientShowsViews: caller.session.endsWith(SHOWS_VIEWS),
      connect: () => Promise.resolve(this.connectionOf(caller, signal)),
    };
    const onerror = (error: Error): void => logFailure('serving MCP', error);
    // Loci sends no notifications, and a stream that stayed open would outlive its key.
    const handler = createMcpHandler(() => createMcpServer(options), { onerror, maxSubscriptions: 0 });
    await toNodeHandler(handler, { onerror })(request, response, body);
  }

  /** A client cancels by hanging up, or by a notification. That comes in another request, which the SDK cannot match. */
  private followCancellation(
    { session, sharesSession }: Caller,
    response: ServerResponse,
    body: unknown,
  ): AbortSignal {
    const keyOf = (id: unknown): string => JSON.stringify([session, id]);
    const cancelling = new AbortController();
    // Without a session, an id may be another client's too.
    const key = !sharesSession && isJSONRPCRequest(body) && keyOf(body.id);
    if (key) this.running.set(key, cancelling);
    else if (isJSONRPCNotification(body) && body.method === 'notifications/cancelled')
      this.running.get(keyOf(body.params?.requestId))?.abort();
    response.on('close', () => {
      if (key && this.running.get(key) === cancelling) this.running.delete(key);
      if (!response.writableEnded) cancelling.abort();
    });
    return cancelling.signal;
  }

  private connectionOf(caller: Caller, signal: AbortSignal): Connection {
    return (options) => async (name, input) => {
      try {
        return await this.host.as(caller, { ...options, signal })(name, input);
      } catch (error) {
        this.audit.note(toFailure(error), name, caller.client);
        throw error;
      }
    };
  }
}

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Host } from '../core/host/host';
import { CONTENT_SECURITY_POLICY } from '../shared/content-security-policy';
import { LociError } from '../shared/errors';
import { bearerOf, checkHostAndOrigin, checkToken, readJsonBody } from './guards';
import { sendPageFile } from './page';
import { sendJson, sendRefusal } from './respond';

const HEADERS = new Map([
  ['Content-Security-Policy', CONTENT_SECURITY_POLICY],
  ['Cache-Control', 'no-store'],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  // The page's URL holds the token. With `no-referrer`, browsers would also blank the Origin that is checked.
  ['Referrer-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
]);

export interface RunningServer {
  /** The page's address, with the token of this start. */
  url: string;
  close: () => Promise<void>;
}

function streamEvents(host: Host, response: ServerResponse): void {
  response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(': open\n\n');
  response.on(
    'close',
    host.subscribe((event) => response.write(`data: ${JSON.stringify(event)}\n\n`)),
  );
}

async function route(
  host: Host,
  token: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  checkHostAndOrigin(request);
  const { pathname, searchParams } = new URL(`http://loopback${request.url}`);
  if (pathname.startsWith('/api/')) {
    // EventSource cannot send a header.
    checkToken(bearerOf(request) ?? (pathname === '/api/events' ? searchParams.get('token') : null), token);
    if (pathname === '/api/events') return streamEvents(host, response);
    if (request.method !== 'POST') {
      throw new LociError({
        code: 'INVALID_INPUT',
        message: 'Operations take POST.',
        remediation: 'POST the input as JSON.',
      });
    }
    // An operation's own failure is a value, as it is over IPC.
    return sendJson(
      response,
      200,
      await host.call(pathname.slice('/api/'.length), await readJsonBody(request)),
    );
  }
  const page = pathname === '/' ? '/index.html' : pathname;
  if (page === '/index.html') checkToken(searchParams.get('token'), token);
  return sendPageFile(response, page);
}

/** Shows the renderer on loopback, over the same operations as the desktop app. */
export async function startServer(
  host: Host,
  { port = 0 }: { port?: number | undefined } = {},
): Promise<RunningServer> {
  const token = randomBytes(24).toString('base64url');
  const server = createServer((request, response) => {
    response.setHeaders(HEADERS);
    route(host, token, request, response).catch((error: unknown) => sendRefusal(response, error));
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (cause) {
    throw new LociError(
      {
        code: 'SERVICE_UNAVAILABLE',
        message: `Port ${port} is in use, or cannot be used.`,
        remediation: 'Choose another between 1024 and 65535, or leave the port out to take any free one.',
      },
      { cause },
    );
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CONTENT_SECURITY_POLICY } from '../shared/content-security-policy';
import { LociError } from '../shared/errors';
import { sendRefusal } from './respond';

const HEADERS = new Map([
  ['Content-Security-Policy', CONTENT_SECURITY_POLICY],
  ['Cache-Control', 'no-store'],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  // The page's URL holds the token. With `no-referrer`, browsers would also blank the Origin that is checked.
  ['Referrer-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
]);

export interface Listener {
  url: string;
  close: () => Promise<void>;
}

export const pathOf = (request: IncomingMessage): string => request.url?.split('?')[0] ?? '/';

/** Port 0 is any free one. The URL has no path. */
export async function listen(
  address: string,
  port: number,
  route: (request: IncomingMessage, response: ServerResponse) => Promise<void>,
): Promise<Listener> {
  const server = createServer((request, response) => {
    response.setHeaders(HEADERS);
    route(request, response).catch((error: unknown) => sendRefusal(response, error));
  });
  try {
    await once(server.listen(port, address), 'listening');
  } catch (cause) {
    const isAddressAtFault = /^(EADDRNOTAVAIL|ENOTFOUND|EAI_)/.test(
      (cause as NodeJS.ErrnoException).code ?? '',
    );
    const [message, remediation] = isAddressAtFault
      ? [`${address} is not an address of this machine.`, 'Use 127.0.0.1, or one of its own.']
      : [`Port ${port} is in use, or cannot be used.`, 'Choose another between 1024 and 65535.'];
    throw new LociError({ code: 'SERVICE_UNAVAILABLE', message, remediation }, { cause });
  }
  return {
    url: `http://${address.includes(':') ? `[${address}]` : address}:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

import { request } from 'node:http';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { onTestFinished } from 'vitest';

/** A plain request, since `fetch` will not send another Host. */
export function send(url: string, { method = 'POST', headers = {}, body = '' } = {}) {
  return new Promise<{ status: number; headers; text: string }>((resolve, reject) => {
    const sent = request(url, { method, headers }, async (response) => {
      const text = (await response.setEncoding('utf8').toArray()).join('');
      resolve({ status: response.statusCode!, headers: response.headers, text });
    });
    sent.on('error', reject).end(body);
  });
}

export const mcpHeaders = (key?: string) => ({
  'Content-Type': 'application/json',
  Accept: 'application/json, text/event-stream',
  ...(key && { Authorization: `Bearer ${key}` }),
});

export const rpc = (method: string, params = {}) => ({ jsonrpc: '2.0', id: 1, method, params });

export const sendRpc = (url: string, key: string | undefined, message: unknown = rpc('ping'), headers = {}) =>
  send(url, { headers: { ...mcpHeaders(key), ...headers }, body: JSON.stringify(message) });

export async function connectOverHttp(url: string, key: string, options = {}, name = 'http-client') {
  const client = new Client({ name, version: '1.0.0' }, options);
  await client.connect(
    new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers: mcpHeaders(key) } }),
  );
  onTestFinished(() => client.close());
  async function call(name: string, input = {}) {
    const { structuredContent, isError = false } = await client.callTool({ name, arguments: input });
    return { ...JSON.parse(JSON.stringify(structuredContent ?? {})), isError };
  }
  return { client, call };
}

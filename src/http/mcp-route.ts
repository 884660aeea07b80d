import type { Host } from '../core/host/host';
import type { McpEndpoint } from './mcp-endpoint';

/** One per host, so that a key's rate limit holds across its listeners. */
const endpoints = new WeakMap<Host, Promise<McpEndpoint>>();

export const isMcpPath = (path: string): boolean => path === '/mcp' || path === '/mcp/';

/** The MCP SDK is loaded at the first request. */
export function mcpEndpointOf(host: Host): Promise<McpEndpoint> {
  const endpoint =
    endpoints.get(host) ?? import('./mcp-endpoint').then((loaded) => new loaded.McpEndpoint(host));
  endpoints.set(host, endpoint);
  return endpoint;
}

export async function closeMcpEndpoint(host: Host): Promise<void> {
  await (await endpoints.get(host))?.close();
}

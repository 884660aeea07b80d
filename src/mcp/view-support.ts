import { getUiCapability, RESOURCE_MIME_TYPE } from '@modelcontextprotocol/ext-apps/server';
import type { ClientCapabilities } from '@modelcontextprotocol/server';

/** Whether a client has the MCP Apps extension. No other hears of the view. */
export const showsViews = (capabilities: ClientCapabilities | undefined): boolean => {
  const types = getUiCapability(capabilities)?.mimeTypes;
  return Array.isArray(types) && types.includes(RESOURCE_MIME_TYPE);
};

/** What a client with the MCP Apps extension says of itself. */
export const VIEW_CAPABILITIES = {
  extensions: { 'io.modelcontextprotocol/ui': { mimeTypes: ['text/html;profile=mcp-app'] } },
};

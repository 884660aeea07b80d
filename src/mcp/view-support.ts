/** What `tools/list` needs of the view. The rest is loaded at its first use, so that no start waits for it. */
import {
  getUiCapability,
  RESOURCE_MIME_TYPE,
  RESOURCE_URI_META_KEY,
} from '@modelcontextprotocol/ext-apps/server';
import type { ClientCapabilities, Tool as ListedTool } from '@modelcontextprotocol/server';
import { VIEW_TOOLS } from '../shared/app-view';
import { VERSION } from '../shared/version';
import type { Tool } from './tool';

export type ViewTool = keyof typeof VIEW_TOOLS;

/** A host may keep the page for as long as its address stays. */
const VIEW_URI = `ui://loci/recall-${VERSION}.html`;

/** A conversation from before an update names the page of that release. */
export const isViewUri = (uri: string): boolean => uri.startsWith('ui://loci/');

export const isViewTool = (name: string): name is ViewTool => Object.hasOwn(VIEW_TOOLS, name);

/** Whether a client has the MCP Apps extension. No other hears of the view. */
export function showsViews(capabilities: ClientCapabilities | undefined): boolean {
  const types = getUiCapability(capabilities)?.mimeTypes;
  return Array.isArray(types) && types.includes(RESOURCE_MIME_TYPE);
}

const describeViewTool = (name: ViewTool, description: string): ListedTool => ({
  name,
  description,
  inputSchema: {
    type: 'object',
    properties: { operation: { type: 'string', enum: [...VIEW_TOOLS[name]] }, input: { type: 'object' } },
    required: ['operation', 'input'],
  },
  annotations: { readOnlyHint: name === 'view_read', openWorldHint: false },
  _meta: { ui: { visibility: ['app'] } },
});

/** Marks the tools whose answers the view shows, and adds its own, which the host keeps from the model. */
export function withView(listed: ListedTool[], tools: readonly Tool[], readOnly = false): ListedTool[] {
  const shown = new Set(tools.flatMap(({ name, hasView }) => (hasView ? name : [])));
  const marks = { ui: { resourceUri: VIEW_URI }, [RESOURCE_URI_META_KEY]: VIEW_URI };
  return [
    ...listed.map((tool) => (shown.has(tool.name) ? { ...tool, _meta: { ...tool._meta, ...marks } } : tool)),
    describeViewTool('view_read', 'Reads the memories that the view shows.'),
    ...(readOnly
      ? []
      : [describeViewTool('view_write', 'Saves what the user corrects or rates in the view.')]),
  ];
}

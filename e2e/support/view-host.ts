/** A host of MCP Apps, bundled for the test's page: the SDK's bridge, before a sandboxed frame. */
import { AppBridge, PostMessageTransport } from '@modelcontextprotocol/ext-apps/app-bridge';

/** What the specification gives a view that declares no policy. */
const DEFAULT_POLICY =
  "default-src 'none'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; media-src 'self' data:; connect-src 'none'";

export const seen = { context: [] as unknown[], links: [] as string[] };
export const bridge = new AppBridge(
  null,
  { name: 'test-host', version: '1.0.0' },
  { serverTools: {}, openLinks: {}, updateModelContext: { text: {} } },
  { hostContext: { theme: 'light' } },
);

export async function show({ html, input, result }) {
  const frame = document.body.appendChild(document.createElement('iframe'));
  frame.sandbox.add('allow-scripts');
  frame.title = 'View';
  frame.style.cssText = 'width: 100%; border: 0';
  bridge.oncalltool = (params) => window.callTool(params);
  bridge.onupdatemodelcontext = async ({ content }) => (seen.context.push(content), {});
  bridge.onopenlink = async ({ url }) => (seen.links.push(url), {});
  bridge.addEventListener('sizechange', ({ height }) => (frame.style.height = `${height}px`));
  bridge.addEventListener('initialized', async () => {
    await bridge.sendToolInput({ arguments: input });
    await bridge.sendToolResult(result);
  });
  const isDark = matchMedia('(prefers-color-scheme: dark)');
  isDark.onchange = () => bridge.setHostContext({ theme: isDark.matches ? 'dark' : 'light' });
  await bridge.connect(new PostMessageTransport(frame.contentWindow!, frame.contentWindow!));
  frame.srcdoc = html.replace(
    '<head>',
    `<head><meta http-equiv="Content-Security-Policy" content="${DEFAULT_POLICY}">`,
  );
}

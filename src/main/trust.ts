import type { Session, WebContents, WebFrameMain } from 'electron';

export const PAGE_SCHEME = 'loci-app';
const PAGE_ROOT = `${PAGE_SCHEME}://page/`;
export const PAGE_URL = `${PAGE_ROOT}index.html`;

export const isPageUrl = (url: string): boolean => url.startsWith(PAGE_ROOT);

/** A frame that has navigated away or is gone comes as null. */
export const isOwnPage = (frame: Pick<WebFrameMain, 'url' | 'parent'> | null): boolean =>
  frame !== null && frame.parent === null && isPageUrl(frame.url);

/** Any other kind of link could start a program. */
function webLink(url: string): string | undefined {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  return parsed && ['http:', 'https:', 'mailto:'].includes(parsed.protocol) ? parsed.href : undefined;
}

/** A window shows Loci's page and nothing else. Web links go to the browser. */
export function confineContents(contents: WebContents, openOutside: (url: string) => unknown): void {
  const handOver = (url: string): void => {
    const link = webLink(url);
    if (link) openOutside(link);
  };
  contents.setWindowOpenHandler(({ url }) => {
    handOver(url);
    return { action: 'deny' };
  });
  contents.on('will-navigate', (event) => {
    if (isPageUrl(event.url)) return;
    event.preventDefault();
    handOver(event.url);
  });
  contents.on('will-attach-webview', (event) => event.preventDefault());
}

/** Electron grants every permission unless told otherwise. The page needs one, for its Copy buttons. */
export function confineSession(session: Session): void {
  const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  session.setPermissionRequestHandler((_contents, permission, answer) => answer(isAllowed(permission)));
  session.setPermissionCheckHandler((_contents, permission) => isAllowed(permission));
  if (process.platform !== 'linux') return;
  // Linux has no spelling checker of its own, and Chromium would fetch dictionaries from Google.
  session.setSpellCheckerLanguages([]);
  session.setSpellCheckerEnabled(false);
}

import { protocol } from 'electron';
import { readPageFile } from '../core/host/page-files';
import { CONTENT_SECURITY_POLICY } from '../shared/content-security-policy';
import { isPageUrl, PAGE_SCHEME } from './trust';

/** As a standard, secure origin the page has storage, locks, workers and a `'self'` for its policy. */
export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: PAGE_SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
}

export function servePage(): void {
  protocol.handle(PAGE_SCHEME, async ({ url }) => {
    const file = isPageUrl(url) ? await readPageFile(new URL(url).pathname) : undefined;
    if (!file) return new Response(null, { status: 404 });
    const headers = {
      'Content-Type': file.type,
      'Content-Security-Policy': CONTENT_SECURITY_POLICY,
      'X-Content-Type-Options': 'nosniff',
    };
    return new Response(file.body, { headers });
  });
}

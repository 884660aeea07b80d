import { LociError } from '../../../shared/errors';
import { isLoopback } from '../../platform/network/loopback';

export interface RemoteAddress {
  /** HTTPS, or HTTP on loopback, with no credentials and no closing slash. */
  url: string;
  /** The token that the URL carried. */
  token: string | undefined;
}

// The text may hold a token, so no error quotes it.
const refusal = (message: string, remediation: string): LociError =>
  new LociError({ code: 'INVALID_INPUT', message, remediation, context: { parameter: 'url' } });

const unquoted = (typed: string): string => typed.trim().replace(/^(["'])(.*)\1$/s, '$2');

export function parseRemoteUrl(typed: string): RemoteAddress {
  const [, scheme = '', rest = ''] = /^(libsql|https?):\/\/(\S+)$/i.exec(unquoted(typed)) ?? [];
  const isLibsql = scheme.toLowerCase() === 'libsql';
  const isPlain = scheme.toLowerCase() === 'http' || (isLibsql && /[?&]tls=0(&|$)/.test(rest));
  const written = `${isPlain ? 'http' : 'https'}://${rest}`;
  if (!URL.canParse(written)) {
    throw refusal(
      'That is not the URL of a Turso database.',
      'It looks like libsql://name-you.turso.io, and `turso db show NAME --url` prints it.',
    );
  }
  const url = new URL(written);
  if (url.username || url.password)
    throw refusal('The URL holds a user name or a password.', 'Take them out, and give the token by itself.');
  if (isPlain && !isLoopback(url.hostname)) {
    throw refusal(
      'Plain HTTP would show your token and memories to the network, so it is allowed only on this machine.',
      'Use a libsql:// or https:// URL.',
    );
  }
  return {
    url: url.origin + url.pathname.replace(/\/+$/, ''),
    token: url.searchParams.get('authToken') ?? undefined,
  };
}

/** Reads a token as people paste it. An empty one is none. */
export function parseToken(typed: string | undefined): string | undefined {
  const token = unquoted(typed ?? '').replace(/^Bearer\s+/i, '');
  if (/^[!-~]*$/.test(token)) return token || undefined;
  throw new LociError({
    code: 'SYNC_TOKEN_REFUSED',
    message: 'The token holds a space, a line break or another character that no token has.',
    remediation: 'Copy it again, in one piece. `turso db tokens create NAME` makes a new one.',
    context: { parameter: 'token' },
  });
}

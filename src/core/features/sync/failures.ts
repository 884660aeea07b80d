/** Names why a request failed. Turso's codes are optional and not stable, so its words and statuses count too. */
import { LociError, type Failure } from '../../../shared/errors';
import { findObstacle } from '../../platform/network/obstacles';

const KEPT = 'Your changes are safe on this device.';
const MAX_QUOTED_LENGTH = 160;

/** What may help: the same request again, less at once, leaving out what a filter objects to, a later sync, or only the person. */
type RetryPolicy = 'again' | 'less' | 'without' | 'later' | 'person';

export class RemoteError extends LociError {
  constructor(
    failure: Failure,
    readonly retry: RetryPolicy,
    /** The remote's own words, and how long it asked to be left alone. */
    readonly answer: { text: string; retryAfterMs?: number } = { text: '' },
  ) {
    super(failure);
  }
}

const overloaded: Failure = {
  code: 'RATE_LIMITED',
  message: 'The remote is busy, and asked Loci to come back later.',
  remediation: `Loci tries again by itself. ${KEPT}`,
};

const filtered: Failure = {
  code: 'SYNC_FAILED',
  message: 'Something on the way to the remote, such as a web filter or a proxy, refused the request.',
  remediation: `Ask whoever runs this network to allow the remote’s host, or use another network. Loci tries again by itself. ${KEPT}`,
};

/** The first that matches `<status> <code> <message>` counts. */
const CAUSES: [pattern: RegExp, retry: RetryPolicy, failure: Failure][] = [
  // Turso sends no web pages, and a filter's may hold any of the words below.
  [/^40[13] \s*</, 'without', filtered],
  [
    /^(200|40[13]) .*(read.?only|write (access|permission)|(doesn't|does not) (have|has) write|not authorized)/is,
    'later',
    {
      code: 'SYNC_READ_ONLY',
      message: 'The token may read the remote but not write to it, so changes arrive here and none leave.',
      remediation: `Connect again with a full-access token, from \`turso db tokens create NAME\`. ${KEPT}`,
    },
  ],
  [
    /^402 |^200 .*blocked|^(200|4\d\d) .*(operation was blocked|"code": ?"BLOCKED"|quota|upgrade your plan)/is,
    'later',
    {
      code: 'SYNC_QUOTA',
      message: 'Turso has blocked the database, most likely because its plan’s quota is spent.',
      remediation: `Look at \`turso plan show\`, then upgrade or wait for the next month. ${KEPT}`,
    },
  ],
  [
    /^401 |^400 .*\bjwt\b|^403 \s*\{.*(\bjwt\b|token|unauthorized|authorization forbidden)/is,
    'person',
    {
      code: 'SYNC_TOKEN_REFUSED',
      message: 'The remote refused the token: it is missing, wrong, expired or revoked.',
      remediation: `Make one with \`turso db tokens create NAME\`, and connect again or set TURSO_AUTH_TOKEN. ${KEPT}`,
    },
  ],
  [/^(403|451) /, 'without', filtered],
  [/^(407|511) /, 'later', filtered],
  [
    /^413 |TRANSACTION_TIMEOUT|RESPONSE_TOO_LARGE|SQLITE_TOOBIG|blob too big|response is too large|transaction timed.out/i,
    'less',
    {
      code: 'SYNC_FAILED',
      message: 'The remote refuses even a single record as too much at once.',
      remediation: `Raise its limits on the size of requests and answers. ${KEPT}`,
    },
  ],
  [
    /^503 \s*</,
    'again',
    {
      code: 'SYNC_FAILED',
      message:
        'A web page came in place of the remote’s answer (HTTP 503). It is down, or a web filter blocks it.',
      remediation: `Loci tries again by itself. If it lasts, ask whoever runs this network to allow the remote’s host. ${KEPT}`,
    },
  ],
  // A replica passes on the primary's words without their code.
  [
    /^(429|503) |TRANSACTION_BUSY|SQLITE_BUSY|database is (locked|busy)|handle additional transactions/i,
    'again',
    overloaded,
  ],
  [
    /^502 /,
    'again',
    {
      code: 'SYNC_FAILED',
      message: 'The database does not answer (HTTP 502). It may be archived, or still starting.',
      remediation: `A new one needs a moment. A free one is archived after 10 idle days, and \`turso group unarchive GROUP\` brings it back. ${KEPT}`,
    },
  ],
  [
    /^3\d\d /,
    'later',
    {
      code: 'SYNC_FAILED',
      message: 'The request was sent on to another address, and Loci takes its token nowhere else.',
      remediation: `Check whether this network wants you to sign in or blocks the host, and compare the URL with \`turso db show NAME --url\`. ${KEPT}`,
    },
  ],
  [
    /^(404|405|410) /,
    'later',
    {
      code: 'SYNC_FAILED',
      message: 'No Turso database answers at that URL.',
      remediation: 'Compare it with `turso db show NAME --url`.',
    },
  ],
];

/** `status` is 200 for an error inside a sound answer. */
export function refusal(status: number, text: string, retryAfterMs?: number): RemoteError {
  const answer = { text, retryAfterMs };
  const [, retry, failure] = CAUSES.find(([pattern]) => pattern.test(`${status} ${text}`)) ?? [];
  if (retry && failure) return new RemoteError(failure, retry, answer);
  // An error page may echo the request, token and all, so only a statement's error is quoted.
  const detail = status === 200 ? text.slice(0, MAX_QUOTED_LENGTH) : `HTTP ${status}`;
  return new RemoteError(
    {
      code: 'SYNC_FAILED',
      message: `The remote answered with an error (${detail}).`,
      remediation: `Loci tries again by itself. If it lasts, check the database with \`turso db shell\`. ${KEPT}`,
    },
    status >= 500 || text.includes('STREAM_EXPIRED') ? 'again' : 'later',
    answer,
  );
}

const offline = (message: string, retry: RetryPolicy): RemoteError =>
  new RemoteError(
    { code: 'SYNC_OFFLINE', message, remediation: `Check the network and the URL. ${KEPT}` },
    retry,
  );

export const timedOut = (): RemoteError => offline('The remote did not answer in time.', 'later');

/** For what `fetch` throws. */
export function unreachable(error: unknown): RemoteError {
  const obstacle = findObstacle(error);
  if (obstacle) {
    const message = `No connection to the remote was made: ${obstacle.message}.`;
    return new RemoteError(
      { code: 'SYNC_OFFLINE', message, remediation: `${obstacle.remediation} ${KEPT}` },
      'later',
    );
  }
  const { code = '' } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
  if (/CERT|TLS|SSL|SIGNATURE/.test(code))
    return offline(`No secure connection to the remote could be made (${code}).`, 'later');
  const wasCutOff = /ECONNRESET|EPIPE|UND_ERR_SOCKET/.test(code);
  return offline('The remote cannot be reached. This device may be offline.', wasCutOff ? 'again' : 'later');
}

export const notHrana = (): RemoteError =>
  new RemoteError(
    {
      code: 'SYNC_FAILED',
      message: 'What answers at that URL is not a Turso database.',
      remediation: 'Check the URL, and whether this network wants you to sign in first.',
    },
    'later',
  );

export const isTooMuch = (error: unknown): boolean => error instanceof RemoteError && error.retry === 'less';

export const isFiltered = (error: unknown): boolean =>
  error instanceof RemoteError && error.retry === 'without';

/** For records that a filter refuses while it lets others through. */
export const filteredForContent = (): RemoteError =>
  new RemoteError(
    {
      code: 'SYNC_FAILED',
      message:
        'A web filter or a proxy refuses some changes for their content or size. All others were sent.',
      remediation: `Ask whoever runs this network to allow them. Loci tries again by itself. ${KEPT}`,
    },
    'later',
  );

/** The remote's own words match. */
export const says = (error: unknown, pattern: RegExp): boolean =>
  error instanceof RemoteError && pattern.test(error.answer.text);

/** A remedy for where no sync follows, and no change waits. */
export const withoutPromises = (remediation: string): string =>
  remediation.replace(/ ?(Your changes are safe on this device|Loci tries again by itself)\./g, '').trim() ||
  'Try again.';

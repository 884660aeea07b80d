import type { ServerResponse } from 'node:http';
import { LociError } from '../shared/errors';
import type { AccessKey } from '../shared/operations/access';
import { plural } from '../shared/plural';

const WINDOW_MS = 60_000;

/** Counts each key's requests in windows of a minute, which start with its first request. */
export class RateLimiter {
  private readonly windows = new Map<string, { endsAtMs: number; used: number }>();

  constructor(private readonly nowMs: () => number = Date.now) {}

  /** Sets the `X-RateLimit-*` headers, and throws when the key has too few requests left. */
  spend(
    { prefix, rate_limit: limit }: Pick<AccessKey, 'prefix' | 'rate_limit'>,
    requests: number,
    response: Pick<ServerResponse, 'setHeader'>,
  ): void {
    const nowMs = this.nowMs();
    const held = this.windows.get(prefix);
    // A clock that was set back must not stretch a window.
    const isCurrent = held && nowMs < held.endsAtMs && held.endsAtMs - nowMs <= WINDOW_MS;
    const window = isCurrent ? held : { endsAtMs: nowMs + WINDOW_MS, used: 0 };
    this.windows.set(prefix, window);
    const isAllowed = window.used + requests <= limit;
    if (isAllowed) window.used += requests;

    const remaining = limit - window.used;
    response.setHeader('X-RateLimit-Limit', limit);
    response.setHeader('X-RateLimit-Remaining', remaining);
    response.setHeader('X-RateLimit-Reset', Math.ceil(window.endsAtMs / 1000));
    if (isAllowed) return;
    const retry_after = Math.ceil((window.endsAtMs - nowMs) / 1000);
    response.setHeader('Retry-After', retry_after);
    throw new LociError({
      code: 'RATE_LIMITED',
      message: `This key is limited to ${plural(limit, 'request')} a minute.`,
      remediation: `Try again in ${retry_after} s, or make a key with a higher --rate-limit.`,
      context: { limit, remaining, reset_at: new Date(window.endsAtMs).toISOString(), retry_after },
    });
  }
}

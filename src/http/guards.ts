import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { LociError } from '../shared/errors';
import { hasTooManyValues, TOO_MANY_VALUES } from '../shared/json-size';
import { MAX_REQUEST_BYTES } from '../shared/limits';

const LOOPBACK_NAMES = ['127.0.0.1', 'localhost', '::1'];
const ANY_ADDRESS = ['0.0.0.0', '::'];

function isOwnHost(host: string, otherNames: readonly string[]): boolean {
  const [, bracketed, plain] = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
  const name = bracketed ?? plain ?? '';
  // Rebinding takes a name, so a listener on every address can accept any of them as numbers.
  if (isIP(name) && otherNames.some((other) => ANY_ADDRESS.includes(other))) return true;
  return [...LOOPBACK_NAMES, ...otherNames].some((own) => own.toLowerCase() === name);
}

/** A page on another site can reach a loopback port, by its own name (DNS rebinding) or by ours. */
export function checkHostAndOrigin(
  { headers: { host = '', origin } }: IncomingMessage,
  otherNames: readonly string[] = [],
): void {
  if (isOwnHost(host, otherNames) && (origin === undefined || origin === `http://${host}`)) return;
  throw new LociError({
    code: 'FORBIDDEN',
    message: 'The request names another host, or comes from another site.',
    remediation: 'Use the URL that Loci shows, or add the name to the allowed hosts of MCP over HTTP.',
  });
}

export const bearerOf = (request: IncomingMessage): string | undefined =>
  /^Bearer (\S+)$/i.exec(request.headers.authorization ?? '')?.[1];

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export function checkToken(given: string | null | undefined, token: string): void {
  if (given && timingSafeEqual(digest(given), digest(token))) return;
  throw new LociError({
    code: 'UNAUTHORIZED',
    message: 'The token is missing, or is from an earlier start.',
    remediation: 'Open the whole URL that `loci serve` printed.',
  });
}

export async function readJsonBody(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  const checkSize = (size: number): void => {
    if (size <= MAX_REQUEST_BYTES) return;
    request.resume();
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `The request is over the limit of ${MAX_REQUEST_BYTES / 2 ** 20} MB.`,
      remediation: 'Split it into smaller ones. Nothing was changed.',
    });
  };
  checkSize(Number(request.headers['content-length'] ?? 0));
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    checkSize((bytes += chunk.length));
    chunks.push(chunk);
  }
  const text = Buffer.concat(chunks).toString();
  if (hasTooManyValues(text)) {
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `The request ${TOO_MANY_VALUES}.`,
      remediation: 'Split it into smaller ones. Nothing was changed.',
    });
  }
  try {
    return JSON.parse(text || '{}');
  } catch {
    throw new LociError({
      code: 'INVALID_INPUT',
      message: 'The request is not valid JSON.',
      remediation: 'Send one JSON object.',
    });
  }
}

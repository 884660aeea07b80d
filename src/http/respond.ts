import type { ServerResponse } from 'node:http';
import { toFailure, type ErrorCode } from '../shared/errors';

const STATUS: Partial<Record<ErrorCode, number>> = {
  INVALID_INPUT: 400,
  VALIDATION_FAILED: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  STORAGE_NOT_FOUND: 404,
  LIMIT_EXCEEDED: 413,
  RATE_LIMITED: 429,
};

export function sendJson(response: ServerResponse, status: number, value: unknown): void {
  response
    .writeHead(status, { 'Content-Type': 'application/json; charset=utf-8' })
    .end(JSON.stringify(value));
}

/** For a request that was refused before it reached an operation. */
export function sendRefusal(response: ServerResponse, thrown: unknown): void {
  const error = toFailure(thrown);
  if (response.headersSent) return void response.end();
  if (error.code === 'UNAUTHORIZED') response.setHeader('WWW-Authenticate', 'Bearer realm="Loci"');
  sendJson(response, STATUS[error.code] ?? 500, { ok: false, error });
}

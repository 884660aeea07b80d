/**
 * Hrana 2 over HTTP. One call is one request and one transaction: all of its statements take effect or
 * none, and no stream stays in use. A request ends when the remote is silent for too long, and follows
 * no redirect, so the token goes to the given URL only.
 *
 * `@libsql/hrana-client` would drop the status and `Retry-After` of a refusal, and bring a WebSocket
 * client and protobuf along, for the one kind of request that is needed.
 */
import type { Fetch } from '../../platform/runtime';
import { defineService, type Services } from '../../platform/services';
import { notHrana, refusal, timedOut, unreachable } from './failures';

/** An upload shows no signs of life, so it gets the time that a slow link needs. */
const SLOWEST_BYTES_PER_MS = 20;
const MAX_ANSWER_BYTES = 64 * 1024 * 1024;

type Value = string | number | null;
export type Row = Value[];
export type Statement = [sql: string, ...args: Value[]];

export interface Connection {
  /** Each returns the rows of each statement. */
  read: (statements: Statement[]) => Promise<Row[][]>;
  write: (statements: Statement[]) => Promise<Row[][]>;
}

export interface Usage {
  requests: number;
  rows_read: number;
  rows_written: number;
}

interface Options {
  store: { services: Services };
  fetch: Fetch;
  url: string;
  token: string | undefined;
  timeoutMs: number;
  /** Is added to. */
  usage: Usage;
  signal?: AbortSignal | undefined;
}

interface WireError {
  message: string;
  code?: string | null;
}
interface WireValue {
  type: string;
  value?: string | number;
}
interface WireBatch {
  step_results: ({ rows: WireValue[][]; rows_read?: number; rows_written?: number } | null)[];
  step_errors: (WireError | null)[];
}
interface WireAnswer {
  baton?: string | null;
  results?: { error?: WireError; response?: { result?: Partial<WireBatch> } }[];
}

/** Turso's local server refuses `close`, so that is sent only to the URLs whose answers showed that streams are kept. */
const keepingStreams = defineService(() => new Set<string>());

const toWire = (value: Value): WireValue =>
  value === null
    ? { type: 'null' }
    : { type: typeof value === 'string' ? 'text' : 'integer', value: String(value) };

const fromWire = ({ type, value = '' }: WireValue): Value =>
  type === 'text' ? value : type === 'integer' || type === 'float' ? Number(value) : null;

/** A pipeline carries on after an error, so each step is made to depend on the one before. */
function toRequest(statements: Statement[], closes: boolean): string {
  const ok = (step: number): object => ({ type: 'ok', step });
  const steps = statements.map(([sql, ...args], index): object => ({
    ...(index > 0 && { condition: ok(index - 1) }),
    stmt: { sql, args: args.map(toWire), want_rows: true },
  }));
  steps.push({
    condition: { type: 'not', cond: ok(steps.length - 1) },
    stmt: { sql: 'ROLLBACK', args: [], want_rows: false },
  });
  const batch = { type: 'batch', batch: { steps } };
  return JSON.stringify({ baton: null, requests: closes ? [batch, { type: 'close' }] : [batch] });
}

function retryAfterMs(header: string | null): number | undefined {
  const waitMs = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return waitMs > 0 ? waitMs : undefined;
}

async function post({ fetch, url, token, timeoutMs, signal }: Options, body: string): Promise<string> {
  signal?.throwIfAborted();
  const request = new AbortController();
  const abort = (): void => request.abort();
  const silence = setTimeout(abort, timeoutMs + Buffer.byteLength(body) / SLOWEST_BYTES_PER_MS);
  signal?.addEventListener('abort', abort);
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  let response: Response;
  try {
    response = await fetch(`${url}/v2/pipeline`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) },
      body,
      redirect: 'manual',
      signal: request.signal,
    });
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      silence.refresh();
      chunks.push(chunk);
      if ((bytes += chunk.length) > MAX_ANSWER_BYTES) break;
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw request.signal.aborted ? timedOut() : unreachable(error);
  } finally {
    clearTimeout(silence);
    signal?.removeEventListener('abort', abort);
  }
  if (bytes > MAX_ANSWER_BYTES) throw refusal(200, 'RESPONSE_TOO_LARGE');
  const text = Buffer.concat(chunks).toString();
  if (response.ok) return text;
  throw refusal(response.status, text.slice(0, 1000), retryAfterMs(response.headers.get('Retry-After')));
}

function parseAnswer(text: string): WireAnswer {
  try {
    return (JSON.parse(text) as WireAnswer | null) ?? {};
  } catch {
    throw notHrana();
  }
}

async function transact(options: Options, begin: string, work: Statement[]): Promise<Row[][]> {
  const { url, usage } = options;
  const keepsStreams = keepingStreams(options.store);
  const statements: Statement[] = [[begin], ...work, ['COMMIT']];
  usage.requests++;
  const { baton, results } = parseAnswer(await post(options, toRequest(statements, keepsStreams.has(url))));
  if (baton) keepsStreams.add(url);
  const { step_results, step_errors } = results?.[0]?.response?.result ?? {};
  for (const result of step_results ?? []) {
    usage.rows_read += result?.rows_read ?? 0;
    usage.rows_written += result?.rows_written ?? 0;
  }
  const error = results?.[0]?.error ?? step_errors?.find(Boolean);
  if (error) throw refusal(200, `${error.code ?? ''} ${error.message}`.trim());
  if (!step_results?.[statements.length - 1]) throw notHrana();
  return step_results
    .slice(1, work.length + 1)
    .map((step) => step?.rows.map((row) => row.map(fromWire)) ?? []);
}

export const hranaConnection = (options: Options): Connection => ({
  read: (statements) => transact(options, 'BEGIN', statements),
  write: (statements) => transact(options, 'BEGIN IMMEDIATE', statements),
});

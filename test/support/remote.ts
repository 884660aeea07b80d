import { once } from 'node:events';
import { cpSync, rmSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished, TestRunner } from 'vitest';
import { tempFolder } from './home';
import { lacksTursoServer, querySql, startTursoServer } from './turso-server';

export function skipWithoutServer(): void {
  TestRunner.getCurrentTest()?.context.skip(
    lacksTursoServer(),
    'Turso’s server has no build for Windows here.',
  );
}

/** What the proxy does with a request instead of passing it on. */
export type Fault =
  'drop' | 'drop-reply' | 'hang' | { status: number; body?: string; headers?: Record<string, string> };

/** `sqld`'s defaults: for one value, argument or row, and for an answer. */
const MAX_VALUE_BYTES = 5_000_000;
const MAX_ANSWER_BYTES = 10_000_000;

export const errorInside = (message: string, code?: string) => ({
  status: 200,
  body: JSON.stringify({ results: [{ type: 'error', error: { message, code } }] }),
});

const statementsOf = (body: string): { sql: string; args: { value?: string }[] }[] =>
  JSON.parse(body).requests[0].batch.steps.map(({ stmt }) => stmt);

/** Every row is made of one statement's arguments, so none is larger than those are together. */
const isTooBig = (body: string): boolean =>
  statementsOf(body).some(
    ({ args }) => Buffer.byteLength(args.map(({ value }) => value).join('')) > MAX_VALUE_BYTES,
  );

/** As `sqld` sorts batches: `BEGIN IMMEDIATE` alone stays on a replica. */
export const mayWrite = (body: string): boolean =>
  statementsOf(body).some(({ sql }) => !/^\s*(SELECT|BEGIN|COMMIT|ROLLBACK)/.test(sql));

export interface ProxiedRequest {
  body: string;
  writes: boolean;
  token: string | undefined;
}

/**
 * Turso's server behind a proxy that checks the token, keeps `sqld`'s limits and makes faults. Give `variables` to a core or a
 * process. Set `fault` to decide on each request; it may wait first, to delay it or to act meanwhile.
 */
export async function startRemote({ token }: { token?: string } = {}) {
  skipWithoutServer();
  const folder = tempFolder();
  let server = await startTursoServer(folder);

  let replica: typeof server | undefined;

  async function answer(request: ProxiedRequest, response: ServerResponse): Promise<unknown> {
    remote.requests.push(request);
    const refusal =
      remote.token !== undefined && request.token !== remote.token ? { status: 401 } : undefined;
    const fault: Fault | void = refusal ?? (await remote.fault?.(request));
    if (fault === 'hang') return;
    if (fault === 'drop') return response.destroy();
    if (typeof fault === 'object') return response.writeHead(fault.status, fault.headers).end(fault.body);
    const headers = { 'Content-Type': 'application/json' };
    if (isTooBig(request.body))
      return response.end(errorInside('SQLite error: string or blob too big', 'SQLITE_UNKNOWN').body);
    const { url } = replica && !mayWrite(request.body) ? replica : server;
    const reply = await fetch(`${url}/v2/pipeline`, { method: 'POST', headers, body: request.body });
    const body = await reply.text();
    if (Buffer.byteLength(body) > MAX_ANSWER_BYTES)
      return response.end(errorInside('Response is too large', 'RESPONSE_TOO_LARGE').body);
    return fault === 'drop-reply' ? response.destroy() : response.writeHead(reply.status, headers).end(body);
  }

  const proxy = createServer((request, response) => {
    const bearer = request.headers.authorization?.replace('Bearer ', '');
    text(request)
      .then((body) => answer({ body, writes: body.includes('BEGIN IMMEDIATE'), token: bearer }, response))
      .catch(() => response.destroy());
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  onTestFinished(async () => {
    proxy.close().closeAllConnections();
    await replica?.stop();
    await server.stop();
  });

  async function whileStopped(work: () => void): Promise<void> {
    await server.stop();
    work();
    server = await startTursoServer(folder);
  }

  const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  const remote = {
    url,
    token,
    /** Automatic sync is off, so that a test decides when a sync runs. */
    variables: {
      TURSO_DATABASE_URL: url,
      TURSO_AUTH_TOKEN: token ?? '',
      MEMORY_TURSO_AUTO_SYNC: 'false',
      LOCI_KEYCHAIN: 'off',
    },
    requests: [] as ProxiedRequest[],
    fault: undefined as ((request: ProxiedRequest) => Fault | void | Promise<Fault | void>) | undefined,
    sql: (sql: string, args?: string[]) => querySql(server.url, sql, args),
    /** All that the remote's records hold, as one text. */
    contents: async () => JSON.stringify(await querySql(server.url, 'SELECT * FROM loci_records')),
    /** Every byte of the server's files, its log and free pages too. */
    bytes: () =>
      readdirSync(folder, { recursive: true, withFileTypes: true })
        .flatMap((file) => (file.isFile() ? readFileSync(join(file.parentPath, file.name), 'latin1') : []))
        .join(),
    async snapshot(): Promise<string> {
      const copy = tempFolder();
      await whileStopped(() => cpSync(folder, copy, { recursive: true }));
      return copy;
    },
    /** From now on reads see only what the database holds at this moment, until `catchUp`. */
    async lag(): Promise<void> {
      replica = await startTursoServer(await remote.snapshot());
    },
    async catchUp(): Promise<void> {
      await replica?.stop();
      replica = undefined;
    },
    /** Puts a snapshot in the database's place, or else an empty database. */
    restore: (snapshot?: string) =>
      whileStopped(() => {
        rmSync(folder, { recursive: true });
        if (snapshot) cpSync(snapshot, folder, { recursive: true });
        else mkdirSync(folder);
      }),
  };
  return remote;
}

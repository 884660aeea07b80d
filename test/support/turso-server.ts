/** Turso's own server, or `sqld` when SQLD names its binary. Free of vitest, so that benchmarks can use it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const PACKAGES = resolve(import.meta.dirname, '../../node_modules/@tursodatabase');

const installedPackage = (): string | undefined =>
  (existsSync(PACKAGES) ? readdirSync(PACKAGES) : []).find((folder) => folder.startsWith('cli-'));

/** npm may have no build of it for Windows. Anywhere else, tests fail without it. */
export const lacksTursoServer = (): boolean =>
  process.platform === 'win32' && !process.env.SQLD && !installedPackage();

/** The package's launcher would leave the server running when it is killed, so the binary is started directly. */
function tursoBinary(): string {
  const name = installedPackage()!;
  return join(PACKAGES, name, process.platform === 'win32' ? 'tursodb.exe' : 'tursodb');
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Runs one statement, as a person would in `turso db shell`. */
export async function querySql(url: string, sql: string, args: string[] = []): Promise<(string | null)[][]> {
  const stmt = { sql, args: args.map((value) => ({ type: 'text', value })), want_rows: true };
  const response = await fetch(`${url}/v2/pipeline`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ requests: [{ type: 'execute', stmt }] }),
  });
  const [result] = JSON.parse(await response.text()).results;
  if (result.type !== 'ok') throw new Error(result.error.message);
  return result.response.result.rows.map((row: { value?: string }[]) =>
    row.map(({ value }) => value ?? null),
  );
}

/** Serves the database that lies in `folder`. */
export async function startTursoServer(folder: string): Promise<{ url: string; stop: () => Promise<void> }> {
  const address = `127.0.0.1:${await freePort()}`;
  const { SQLD } = process.env;
  const child = SQLD
    ? spawn(SQLD, ['--db-path', join(folder, 'sqld'), '--http-listen-addr', address, '--no-welcome'])
    : spawn(tursoBinary(), [join(folder, 'remote.db'), '--sync-server', address]);
  let lastLine = '';
  for (const stream of [child.stdout, child.stderr])
    createInterface(stream).on('line', (line) => (lastLine = line));
  const exited = once(child, 'exit');
  const url = `http://${address}`;
  while (!(await querySql(url, 'SELECT 1').catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error(`The server did not start: ${lastLine}`);
    await sleep(20);
  }
  return {
    url,
    async stop() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}

/** The statements that make the same remote again. */
export async function dumpTables(url: string): Promise<string[]> {
  const schema = await querySql(
    url,
    "SELECT sql, type, name FROM sqlite_schema WHERE name LIKE 'loci%' AND sql NOT NULL",
  );
  const statements = schema.map(([sql]) => sql!);
  const literal = (value: string | null) => (value === null ? 'NULL' : `'${value.replaceAll("'", "''")}'`);
  for (const [, , name] of schema.filter(([, type]) => type === 'table'))
    for (const row of await querySql(url, `SELECT * FROM ${name}`))
      statements.push(`INSERT INTO ${name} VALUES (${row.map(literal).join()})`);
  return statements;
}

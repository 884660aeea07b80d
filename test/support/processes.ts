import { execFile, spawn } from 'node:child_process';
import { once, setMaxListeners } from 'node:events';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { onTestFinished } from 'vitest';
import { variablesFor } from './home';

/** The built command: run `npm run build:cli` after changing the source. */
export const LOCI = resolve(import.meta.dirname, '../../out/cli/loci.js');

// The SDK's client adds a listener for each request that waits for the pipe.
setMaxListeners(0);

interface Options {
  env?: Record<string, string>;
  cwd?: string;
}

export function runCli(
  home: string,
  args: string[],
  { env, cwd = home, input = '' }: Options & { input?: string } = {},
) {
  return new Promise<{ status: number; stdout: string; stderr: string }>((done) => {
    const options = { env: variablesFor(home, env), cwd, maxBuffer: 2 ** 30 };
    const child = execFile(process.execPath, [LOCI, ...args], options, (_error, stdout, stderr) =>
      done({ status: child.exitCode ?? -1, stdout, stderr }),
    );
    child.stdin!.on('error', () => {}).end(input);
  });
}

/** Runs a command with `--json`, and returns what it printed. */
export async function runJson(home: string, args: string[], options?: Options) {
  return JSON.parse((await runCli(home, ['--json', ...args], options)).stdout);
}

/** A real helper process behind the SDK's client. `call` returns `structuredContent` with `text` and `isError`. */
export async function startHelper(
  home: string,
  {
    args = [],
    env,
    cwd = home,
    name = 'test-client',
    roots,
    capabilities,
    protocol,
  }: Options & {
    protocol?: string;
    args?: string[];
    name?: string;
    roots?: string[];
    capabilities?: object;
  } = {},
) {
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [LOCI, 'mcp', ...args],
    env: variablesFor(home, env),
    cwd,
  });
  const client = new Client(
    { name, version: '1.0.0' },
    {
      capabilities: { ...capabilities, ...(roots && { roots: {} }) },
      ...(protocol && { versionNegotiation: { mode: { pin: protocol } } }),
    },
  );
  if (roots) client.setRequestHandler('roots/list', () => ({ roots: roots.map((uri) => ({ uri })) }));
  await client.connect(transport);
  onTestFinished(() => client.close());
  // Listing makes the client check every later answer against the tool's output schema.
  const { tools } = await client.listTools();

  async function call(tool: string, input?: Record<string, unknown>) {
    const {
      content,
      structuredContent,
      isError = false,
    } = await client.callTool({ name: tool, arguments: input });
    const text = content.map((block) => (block.type === 'text' ? block.text : '')).join('\n');
    return { ...JSON.parse(JSON.stringify(structuredContent ?? {})), text, isError };
  }
  return { client, tools, call, pid: transport.pid! };
}

/** `loci serve` on a free port. Returns the page's URL, with its token. */
export async function startServe(
  home: string,
  { args = [], env, cwd = home }: Options & { args?: string[] } = {},
) {
  const child = spawn(process.execPath, [LOCI, 'serve', ...args], {
    env: variablesFor(home, env),
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exited;
  };
  onTestFinished(stop);
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  return { url: /http:\S+/.exec(line)![0], stop };
}

import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';

export const OFFICIAL_SERVER = createRequire(import.meta.url).resolve(
  '@modelcontextprotocol/server-memory/dist/index.js',
);

export interface Connected {
  /** Throws if the tool reports a failure. */
  call: (name: string, input: Record<string, unknown>) => Promise<unknown>;
  /** With its child processes, unless `alone`. */
  residentMb: (options?: { alone: boolean }) => number;
  pid: number;
  close: () => Promise<void>;
}

function residentMb(pid: number | null, alone = false): number {
  return execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter(([own, parent]) => own === pid || (!alone && parent === pid))
    .reduce((sum, [, , kilobytes = 0]) => sum + kilobytes / 1024, 0);
}

/** Starts a server over stdio, and returns once it has answered `tools/list`. */
export async function connect(args: string[], env: Record<string, string>, cwd: string): Promise<Connected> {
  const transport = new StdioClientTransport({
    command: process.execPath,
    args,
    env,
    cwd,
    stderr: 'ignore',
    maxBufferSize: 2 ** 30,
  });
  const client = new Client({ name: 'bench', version: '1.0.0' });
  await client.connect(transport);
  await client.listTools();
  return {
    async call(name, input) {
      const { isError, content, structuredContent } = await client.callTool({ name, arguments: input });
      if (isError) throw new Error(`${name} failed: ${JSON.stringify(content)}`);
      return structuredContent ?? content;
    },
    residentMb: (options) => residentMb(transport.pid, options?.alone),
    pid: transport.pid ?? 0,
    close: () => client.close(),
  };
}
